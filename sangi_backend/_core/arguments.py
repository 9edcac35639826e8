"""SciPy's rules for each argument, with the exception types that SciPy raises."""

from __future__ import annotations

import operator
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np

from . import array_api
from .aliases import Array, Dtype, Norm, Shape, Values
from .library import lib
from .modules import attribute_if_loaded
from .refusals import refusal
from .workers import checked as checked_workers

_MAX_LENGTH: int = lib.SANGI_MAX_LENGTH
_SCALINGS: dict[Any, tuple[int, int]] = {  # of the forward and the inverse transform
    None: (0, lib.SANGI_DIVIDE_BY_N),
    "backward": (0, lib.SANGI_DIVIDE_BY_N),
    "ortho": (lib.SANGI_DIVIDE_BY_SQRT_N, lib.SANGI_DIVIDE_BY_SQRT_N),
    "forward": (lib.SANGI_DIVIDE_BY_N, 0),
}
_FLOATING = {code: np.dtype("f" if code == "e" else code) for code in "efdgFDG"}
INTEGER_CODES = np.typecodes["AllInteger"]
_NUMBERS = {np.dtype(code).type for code in "?" + INTEGER_CODES + "".join(_FLOATING)}
_NORMS = {norm: norm for norm in _SCALINGS}


class Unusable:
    """An argument that could not be converted to a plain value: an int, a str or a tuple of ints.

    It raises no error yet, but fails its own check later, so that errors come in SciPy's order.
    """

    def __init__(self, value: Any) -> None:
        self.value = value

    def __repr__(self) -> str:
        return repr(self.value)


def _as_given(value: Any) -> Any:
    return value.value if type(value) is Unusable else value


def as_array(x: Any) -> Array:
    array_api.check_class(x)
    array = np.asarray(x)
    # NumPy wraps whatever it cannot read as an array in one of no dimensions.
    if not array.ndim and array.dtype.kind in "OSUV" and not isinstance(x, Number | np.ndarray):
        name = array_api.class_name(x)
        if (is_sparse := attribute_if_loaded("scipy.sparse", "issparse")) and is_sparse(x):
            raise refusal(
                ValueError, f"x is a {name}; sparse arrays are not supported, so pass x.toarray()"
            )
        raise refusal(ValueError, f"x is a {name}, not an array or a sequence of numbers")
    return array


def code_of(dtype: Dtype) -> str:
    """`dtype.char` for NumPy's own numeric types, and " " for any other. Another package's dtype
    may reuse any character and any kind."""
    return dtype.char if dtype.type in _NUMBERS else " "


def working_dtype(dtype: Dtype) -> Dtype:
    if (floating := _FLOATING.get(code_of(dtype))) is not None:
        return floating
    array_api.check_dtype(dtype)
    return _FLOATING["D" if dtype.kind == "c" else "d"]


def check_real(dtype: Dtype) -> None:
    if dtype.kind == "c":
        raise refusal(TypeError, f"x must be a real sequence, not {dtype}")


def integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise refusal(TypeError, f"{name} must be an integer, not {value!r}") from None


def _is_inexact(value: Any) -> bool:
    """Whether it is a NumPy number that has no `__index__`."""
    is_scalar = isinstance(value, np.generic | np.ndarray) and value.ndim == 0
    return is_scalar and value.dtype.kind in "bfcm"


def _truncated(value: Any) -> Any:
    """For `type` and `workers`, SciPy truncates any NumPy number that is not a Python float."""
    if _is_inexact(value) and not isinstance(value, float):
        with suppress(TypeError, ValueError, OverflowError):
            return int(value)
    return value


def _plain_integer(value: Any) -> int | Unusable | None:
    try:
        return None if value is None else operator.index(value)
    except TypeError:
        return Unusable(value)


def plain_integers(values: Any) -> Shape | Unusable | None:
    """`s` or `axes` as a tuple. It may be an iterator, so it is read only once."""
    if values is None:
        return None
    try:
        is_one = type(values) is not tuple and isinstance(values, Number)
        return tuple(map(operator.index, (values,) if is_one else values))
    except TypeError:
        return Unusable(values)


def plain_settings(settings: Values, many_axes: bool, inverse: bool) -> Values:
    """Reads each setting once, into an immutable value that can be part of a key.

    With `many_axes`, the first two have already been through `plain_integers`.
    """
    n, axis, norm, variety, orthogonalize = settings
    if not many_axes:
        n, axis = _plain_integer(n), _plain_integer(axis)
    try:
        norm = _NORMS[norm]
    except (KeyError, TypeError):
        norm = Unusable(norm)
    if variety is not None:
        variety = _plain_type(variety, inverse)
    return n, axis, norm, variety, None if orthogonalize is None else bool(orthogonalize)


def _plain_type(variety: Any, inverse: bool) -> int | Unusable | None:
    if inverse and (isinstance(variety, float) or _is_inexact(variety)) and variety in (2, 3):
        return 2 if variety == 2 else 3  # SciPy only compares these, to swap them
    return _plain_integer(_truncated(variety))


def _integers(name: str, values: Any) -> Shape | None:
    integers = plain_integers(values)
    if isinstance(integers, Unusable):
        raise refusal(
            ValueError, f"{name} must be a scalar or iterable of integers, not {values!r}"
        )
    return integers


def scaling(norm: Any, inverse: bool) -> int:
    try:
        return _SCALINGS[None if norm is None else _as_given(norm)][inverse]
    except KeyError:
        raise refusal(
            ValueError, f'Invalid norm value {norm!r}, should be "backward", "ortho" or "forward"'
        ) from None


def forward_type(variety: Any, inverse: bool) -> int:
    """The type of the forward cosine or sine transform that does the work."""
    number = integer("type", _plain_type(variety, inverse))
    if not 1 <= number <= 4:
        raise refusal(ValueError, f"invalid type {number}; the types are 1, 2, 3 and 4")
    return 5 - number if inverse and number in (2, 3) else number


def is_orthogonal(orthogonalize: Any, norm: Norm, dtype: Dtype) -> bool:
    if orthogonalize is None or dtype.kind == "c":  # SciPy ignores it for complex input
        return norm == "ortho"
    return bool(orthogonalize)


def worker_count(workers: Any) -> int:
    if type(workers) is not int:
        is_zero = isinstance(workers, float) and not workers
        workers = 0 if is_zero else integer("workers", _truncated(workers))
    return checked_workers(workers)


def checked_length(name: str, length: Any, least: int = 1) -> int:
    if type(length) is int and least <= length <= _MAX_LENGTH:
        return length
    given = _as_given(length)
    if isinstance(given, int | float | np.number) and given < least:
        raise refusal(ValueError, f"invalid number of data points ({given}) specified by {name}")
    points = integer(name, length)
    if not least <= points <= _MAX_LENGTH:
        raise refusal(
            ValueError, f"{name} gives {points} data points; the range is {least} to 2**40"
        )
    return points


def checked_axis(axis: Any, rank: int) -> int:
    index = axis if type(axis) is int else integer("axis", axis)
    if not -rank <= index < rank:
        raise refusal(IndexError, f"axis {index} is out of range for an array of dimension {rank}")
    return index % rank


def one_axis(shape: Shape, n: Any, axis: Any, to_reals: bool) -> tuple[Shape, Shape]:
    """The length and the axis, each in a tuple, that `n` and `axis` stand for."""
    if n is not None:  # for irfft and hfft, SciPy reads 0 as 1
        n = checked_length("n", n, least=0 if to_reals else 1) or 1
    axis = checked_axis(axis, len(shape))
    if n is None:
        n = checked_length("the shape of x", 2 * (shape[axis] - 1) if to_reals else shape[axis])
    return (n,), (axis,)


def many_axes(shape: Shape, s: Any, axes: Any, to_reals: bool) -> tuple[Shape, Shape]:
    """The lengths and the axes that `s` and `axes` stand for."""
    rank, s, axes = len(shape), _integers("s", s), _integers("axes", axes)
    if axes is None:
        if s is not None and len(s) > rank:
            raise refusal(
                ValueError, f"shape requires more axes than are present: s={s}, x is {rank}-D"
            )
        axes = tuple(range(0 if s is None else rank - len(s), rank))
    if not all(-rank <= axis < rank for axis in axes):
        raise refusal(
            ValueError, f"axes exceeds dimensionality of input: axes={axes}, x is {rank}-D"
        )
    chosen = [axis % rank for axis in axes]
    if len(set(chosen)) < len(chosen):
        raise refusal(ValueError, f"all axes must be unique: axes={axes}")
    if s is not None and axes and len(s) != len(axes):
        raise refusal(
            ValueError, f"axes and shape arguments have to be of the same length: {axes=}, {s=}"
        )
    lengths = [
        checked_length("the shape of x", shape[axis])
        if s is None or s[i] == -1
        else checked_length("s", s[i])
        for i, axis in enumerate(chosen)
    ]
    if to_reals and s is None and lengths:
        lengths[-1] = 2 * (lengths[-1] - 1) or 1
    return tuple(lengths), tuple(chosen)
