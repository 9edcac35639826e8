"""SciPy's rules for each argument, with the exception types that SciPy raises."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Iterable
from numbers import Number
from typing import Any, Literal, SupportsIndex, TypeAlias

import numpy as np

from ._library import lib

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Norm: TypeAlias = Literal["backward", "ortho", "forward"] | None
Integers: TypeAlias = SupportsIndex | Iterable[SupportsIndex] | None

ARRAY_API = bool(os.environ.get("SCIPY_ARRAY_API"))  # SciPy too reads it once, on import
CPUS = os.cpu_count() or 1
# SciPy knows these libraries' arrays by their class, for not all declare a namespace.
_ARRAY_LIBRARIES = {"cupy", "dask", "jax", "jaxlib", "torch"}
_SCALINGS = {  # of the forward and the inverse transform
    None: (0, lib.SANGI_DIVIDE_BY_N),
    "backward": (0, lib.SANGI_DIVIDE_BY_N),
    "ortho": (lib.SANGI_DIVIDE_BY_SQRT_N, lib.SANGI_DIVIDE_BY_SQRT_N),
    "forward": (lib.SANGI_DIVIDE_BY_N, 0),
}


class ForeignArrayError(TypeError):
    """The array belongs to another library, and SciPy would keep it there."""


def as_array(x: Any) -> Array:
    if not ARRAY_API:
        return np.asarray(x)
    name = f"{type(x).__module__}.{type(x).__qualname__}"
    if isinstance(x, np.ma.MaskedArray | np.matrix):
        raise TypeError(f"x is a {name}, which is not supported with SCIPY_ARRAY_API set")
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(x):
        raise ValueError(f"x is a {name}; sparse arrays are not supported")
    libraries = {base.__module__.partition(".")[0] for base in type(x).__mro__}
    if not isinstance(x, np.ndarray | np.generic) and (
        hasattr(x, "__array_namespace__") or libraries & _ARRAY_LIBRARIES
    ):
        raise ForeignArrayError(
            f"x is a {name}, which stays in its own library while SCIPY_ARRAY_API is set; "
            "convert it with numpy.asarray to have sangi transform it"
        )
    return np.asarray(x)


def working_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind not in "fc":
        if ARRAY_API and dtype.kind not in "iub":
            raise TypeError(f"x has dtype {dtype}; only boolean and numerical ones are supported")
        return np.dtype(np.float64)
    return np.dtype("f" if dtype.char == "e" else dtype.char)


def check_real(dtype: np.dtype[Any]) -> None:
    if dtype.kind == "c":
        raise TypeError(f"x must be a real sequence, not {dtype}")


def integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None


def as_key(values: Any) -> Any:
    """`s` or `axes` in a form to look up, in which nothing invalid equals something valid."""
    try:
        return values if values is None else tuple(map(operator.index, values))
    except TypeError:
        return list(values) if isinstance(values, tuple) else values


def _integers(name: str, values: Any) -> tuple[int, ...] | None:
    try:
        sequence = (values,) if isinstance(values, Number) else values
        return None if values is None else tuple(map(operator.index, sequence))
    except TypeError:
        raise ValueError(
            f"{name} must be a scalar or iterable of integers, not {values!r}"
        ) from None


def scaling(norm: Any, inverse: bool) -> int:
    if norm not in _SCALINGS:
        raise ValueError(f'Invalid norm value {norm!r}, should be "backward", "ortho" or "forward"')
    return int(_SCALINGS[norm][inverse])


def forward_type(variety: Any, inverse: bool) -> int:
    """The type of the forward cosine or sine transform that does the work."""
    number = integer("type", variety)
    if not 1 <= number <= 4:
        raise ValueError(f"invalid type {number}; the types are 1, 2, 3 and 4")
    return 5 - number if inverse and number in (2, 3) else number


def is_orthogonal(orthogonalize: Any, norm: Norm, dtype: np.dtype[Any]) -> bool:
    if orthogonalize is None or dtype.kind == "c":  # SciPy ignores it for complex input
        return norm == "ortho"
    return bool(orthogonalize)


def worker_count(workers: Any) -> int:
    if workers == 0:
        raise ValueError("workers must not be zero")
    workers = integer("workers", workers)
    if workers < -CPUS:
        raise ValueError(
            f"workers value out of range; got {workers}, must not be less than {-CPUS}"
        )
    return int(min(workers, CPUS) if workers > 0 else workers + 1 + CPUS)


def checked_length(name: str, length: Any, least: int = 1) -> int:
    if isinstance(length, int | float | np.number) and length < least:
        raise ValueError(f"invalid number of data points ({length}) specified by {name}")
    points = integer(name, length)
    if not least <= points <= lib.SANGI_MAX_LENGTH:
        raise ValueError(f"{name} gives {points} data points; the range is {least} to 2**40")
    return points


def checked_axis(axis: Any, rank: int) -> int:
    index = integer("axis", axis)
    if not -rank <= index < rank:
        raise IndexError(f"axis {index} is out of range for an array of dimension {rank}")
    return index % rank


def one_axis(
    shape: tuple[int, ...], n: Any, axis: Any, to_reals: bool
) -> tuple[list[int], list[int]]:
    """The length and the axis, each in a list, that `n` and `axis` stand for."""
    if n is not None:  # to reals, SciPy reads 0 as 1
        n = checked_length("n", n, least=0 if to_reals else 1) or 1
    axis = checked_axis(axis, len(shape))
    if n is None:
        n = checked_length("the shape of x", 2 * (shape[axis] - 1) if to_reals else shape[axis])
    return [n], [axis]


def many_axes(
    shape: tuple[int, ...], s: Any, axes: Any, to_reals: bool
) -> tuple[list[int], list[int]]:
    """The lengths and the axes that `s` and `axes` stand for."""
    rank, s, axes = len(shape), _integers("s", s), _integers("axes", axes)
    if axes is None:
        if s is not None and len(s) > rank:
            raise ValueError(f"shape requires more axes than are present: s={s}, x is {rank}-D")
        axes = tuple(range(0 if s is None else rank - len(s), rank))
    if not all(-rank <= axis < rank for axis in axes):
        raise ValueError(f"axes exceeds dimensionality of input: axes={axes}, x is {rank}-D")
    chosen = [axis % rank for axis in axes]
    if len(set(chosen)) < len(chosen):
        raise ValueError(f"all axes must be unique: axes={axes}")
    if s is not None and axes and len(s) != len(axes):
        raise ValueError(f"axes and shape arguments have to be of the same length: {axes=}, {s=}")
    lengths = [
        checked_length("the shape of x", shape[axis])
        if s is None or s[i] == -1
        else checked_length("s", s[i])
        for i, axis in enumerate(chosen)
    ]
    if to_reals and s is None and lengths:
        lengths[-1] = 2 * (lengths[-1] - 1) or 1
    return lengths, chosen
