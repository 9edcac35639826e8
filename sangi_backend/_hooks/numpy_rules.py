"""Transforms by the rules of numpy.fft. Each gives None for a call that NumPy is to answer.

That is an invalid call, which NumPy words the error for, and one that overflows or meets an
infinity, where NumPy's warnings and values depend on its own order of operations.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy import ndarray

from .._core.arguments import Array, code_of, scaling, working_dtype
from .._core.layout import FROM_REALS, TO_REALS, Call, Shape
from .._core.library import lib
from .._core.native import execute, repeat, shared_calls, with_room
from .._core.out import check_out, unmask
from .._core.refusals import is_refusal

Settings: TypeAlias = tuple[int, Shape, Shape, Any]  # the kind, lengths, axes and norm

KINDS = {  # by whether it is real, and whether it is forward
    (False, True): lib.SANGI_FFT,
    (False, False): lib.SANGI_IFFT,
    (True, True): lib.SANGI_RFFT,
    (True, False): lib.SANGI_IRFFT,
}
_INVERSES = lib.SANGI_IFFT, lib.SANGI_IRFFT
_OPTIONS = lib.SANGI_BORROW_TABLES | lib._WATCHED | lib._UNIFORM
_NO_KEYWORDS: dict[str, Any] = {}
_INTEGERS = {int, *(np.dtype(code).type for code in np.typecodes["Integer"])}


class _DeclinedError(Exception):
    """The call is left to NumPy."""


def _unless_flagged(answer: Any, a: Array) -> Array:
    """A watched call that met a fault gives its result together with the kinds of fault."""
    if type(answer) is not tuple:
        return answer  # type: ignore[no-any-return]
    result, faults = answer
    if (
        faults & lib._OVERFLOWED_OR_INVALID
        or (faults & lib._UNDERFLOWED and np.geterr()["under"] != "ignore")
        or (faults & lib._NOT_FINITE and np.isinf(a).any())  # NumPy says nothing of a NaN
    ):
        raise _DeclinedError
    return result  # type: ignore[no-any-return]


class _Converted(NamedTuple):
    """A call whose input NumPy has to convert first."""

    call: Call
    factor: Any = None  # for float16, whose scale NumPy rounds to float16 too


class Habits(NamedTuple):
    """What differs between versions of NumPy."""

    keeps_order: bool  # results have their input's memory order
    resizes_into_out: bool  # with `out`, any axis may change its length, and not only the first
    in_double: frozenset[tuple[int, str, bool]]  # each kind, input of floats, and whether scaled


class Rules:
    """It also stands for the function in the keys of remembered calls, so it is never freed."""

    def __init__(self, habits: Habits) -> None:
        self._habits = habits

    def one_axis(
        self, a: Array, n: Any, axis: Any, is_real: bool, is_forward: bool, norm: Any, out: Any
    ) -> Array | None:
        kind = KINDS[is_real, is_forward]
        if type(n) is not int or type(axis) is not int or not (norm is None or type(norm) is str):
            return self.transform(a, kind, (n,), (axis,), norm, out)
        had = a.shape[axis] if -a.ndim <= axis < a.ndim else 0
        is_natural = n == (2 * (had - 1) if kind == lib.SANGI_IRFFT else had)
        return self._attempt(a, (kind, (n,), (axis,), norm), out, is_natural)

    def transform(
        self, a: Array, kind: int, lengths: Any, axes: Any, norm: Any, out: Any
    ) -> Array | None:
        if not _INTEGERS.issuperset(map(type, (*lengths, *axes))):
            return None
        if norm is not None and not isinstance(norm, str):
            return None
        settings = kind, tuple(map(int, lengths)), tuple(map(int, axes)), norm
        return self._attempt(a, settings, out, False)

    def _attempt(self, a: Array, settings: Settings, out: Any, is_natural: bool) -> Array | None:
        """`is_natural`: whether the lengths are those that the shape gives by default."""
        try:
            if out is not None:
                return self._into(out, a, settings)
            kind, lengths, axes, norm = settings
            answer = repeat(
                self, (a, kind, None if is_natural else lengths, axes, norm), _NO_KEYWORDS
            )
            if type(answer) is ndarray:
                return answer
            if type(answer) is tuple:
                return _unless_flagged(answer, a)
            return self._new(a, settings, answer, is_natural)
        except _DeclinedError:
            return None
        except ValueError as error:
            if is_refusal(error):
                return None
            raise

    def _call_for(self, a: Array, settings: Settings, dtype: np.dtype[Any] | None = None) -> Call:
        """`dtype` has the precision to work in, unless that is the input's."""
        kind, lengths, axes, norm = settings
        code = code_of(a.dtype)
        if not a.size or code == " " or (kind in FROM_REALS and a.dtype.kind == "c"):
            raise _DeclinedError
        if not axes or min(lengths) < 1 or not all(-a.ndim <= axis < a.ndim for axis in axes):
            raise _DeclinedError
        axes = tuple(axis % a.ndim for axis in axes)
        if len(set(axes)) < len(axes) or max(lengths) > lib.SANGI_MAX_LENGTH:
            raise _DeclinedError
        scale = scaling(norm, kind in _INVERSES)
        widens = dtype is None and self._is_in_double(kind, code, bool(scale), len(axes))
        options = _OPTIONS | scale | (lib._WIDENED if widens else 0)
        return Call(kind, options, lengths, axes, a.shape, working_dtype(dtype or a.dtype))

    def _is_in_double(self, kind: int, code: str, is_scaled: bool, rank: int) -> bool:
        """Whether NumPy computes any of the axes in double, for a result of floats."""
        if code not in "fF":
            return code == "e"
        other = lib.SANGI_IFFT if kind in _INVERSES else lib.SANGI_FFT
        kinds = [other] * (rank - 1)
        kinds.insert(rank if kind in TO_REALS else 0, kind)
        steps = zip(kinds, code + "F" * (rank - 1), [is_scaled] * rank, strict=True)
        return not self._habits.in_double.isdisjoint(steps)

    def _strides(self, a: Array, call: Call) -> Shape | None:
        """NumPy takes the axes one by one, and lays out each result like the one before."""
        if not self._habits.keeps_order or a.ndim == 1 or a.flags.c_contiguous:
            return None
        for axis in call.axes if call.kind in TO_REALS else reversed(call.axes):
            shape = (*a.shape[:axis], call.shape[axis], *a.shape[axis + 1 :])
            a = with_room(np.empty_like, a, call.dtype, "K", True, shape)
        return a.strides

    def _new(self, a: Array, settings: Settings, shortcut: bytes | None, is_natural: bool) -> Array:
        """`shortcut` is the key under which `repeat` is to find the call from now on."""
        key = self, a.shape, a.strides, a.dtype, settings
        converted: _Converted | None = shared_calls.get(key)
        if converted is None:
            call = self._call_for(a, settings)
            if call.can_load(a.dtype):
                call.make_plan(a.shape, a.strides, a.dtype, self._strides(a, call))
                if shortcut is not None:
                    call.remember(shortcut, None, None, is_natural)
                return _unless_flagged(execute(call.handle, a, None, None), a)
            converted = self._unscaled(a, settings) if a.dtype.char == "e" else _Converted(call)
            call, copy = converted.call, with_room(np.empty_like, a, call.input_dtype)
            call.make_plan(a.shape, copy.strides, copy.dtype, self._strides(a, call))
            shared_calls.remember(key, converted, call.size)
        call, factor = converted
        copy = with_room(np.empty_like, a, call.input_dtype)
        copy[...] = a
        result = _unless_flagged(execute(call.handle, copy, None, None), a)
        return result if factor is None else _finish_half(result, factor)

    def _unscaled(self, a: Array, settings: Settings) -> _Converted:
        kind, lengths, axes, norm = settings
        if len(axes) != 1:  # only the first axis has float16's rules
            raise _DeclinedError
        option, n = scaling(norm, kind in _INVERSES), lengths[0]
        with _declining_faults():
            divisor = np.sqrt(n, dtype="e") if option == lib.SANGI_DIVIDE_BY_SQRT_N else n
            factor = np.float32(np.reciprocal(divisor if option else 1, dtype="e"))
        call = self._call_for(a, (kind, lengths, axes, "forward" if kind in _INVERSES else None))
        return _Converted(call, factor if option or kind in TO_REALS else None)

    def _into(self, out: Any, a: Array, settings: Settings) -> Array:
        is_plain = type(out) is ndarray
        if not is_plain and not _leaves_ufuncs_alone(out):
            raise _DeclinedError
        key = self, a.shape, a.strides, a.dtype, settings, out.shape, out.strides, out.dtype
        call: Call | None = shared_calls.get(key)
        if call is None:
            call = self._plan_into(out, a, settings)
            shared_calls.remember(key, call, call.size)
        if not out.flags.writeable:
            raise _DeclinedError
        if call.handle is not None and a is not out and not np.may_share_memory(a, out):
            _unless_flagged(execute(call.handle, a, out, None), a)
        else:  # should the call be declined after all, NumPy needs the input whole
            is_finer = call.dtype.char.lower() != working_dtype(a.dtype).char.lower()
            source = with_room(a.astype, call.input_dtype) if is_finer else a
            if (result := self._attempt(source, settings, None, False)) is None:
                raise _DeclinedError
            ndarray.__setitem__(out, ..., result)
        if not is_plain:
            unmask(out)
        return out  # type: ignore[no-any-return]

    def _plan_into(self, out: Array, a: Array, settings: Settings) -> Call:
        """In the finer precision of the two arrays. It has a plan if it can write straight to
        `out`."""
        call, is_half = self._call_for(a, settings), a.dtype.char == "e"
        if code_of(out.dtype) not in "efdgFDG" or not np.can_cast(
            call.dtype, out.dtype, "same_kind"
        ):
            raise _DeclinedError
        if is_half and call.kind in TO_REALS and out.dtype.char != "e":
            raise _DeclinedError  # the result is not to be rounded to float16
        if len(call.axes) > 1 and call.kind not in TO_REALS:  # `out` holds what lies between, too
            is_resized = any(a.shape[axis] != call.shape[axis] for axis in call.axes[:-1])
            if (is_resized and not self._habits.resizes_into_out) or out.dtype != call.dtype:
                raise _DeclinedError
        check_out(out, call.shape, out.dtype)
        if not is_half and np.promote_types(call.dtype, out.real.dtype) != call.dtype:
            call = self._call_for(a, settings, np.promote_types(a.dtype, out.real.dtype))
        if call.can_load(a.dtype) and out.dtype == call.dtype:
            call.make_plan(a.shape, a.strides, a.dtype, out.strides)
        return call


@contextmanager
def _declining_faults() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="raise"):
            yield
    except FloatingPointError:
        raise _DeclinedError from None


def _finish_half(result: Array, factor: Any) -> Array:
    with _declining_faults():
        result *= factor
        return result if result.dtype.kind == "c" else result.astype("e")


def _leaves_ufuncs_alone(out: Any) -> bool:
    return isinstance(out, ndarray) and type(out).__array_ufunc__ is ndarray.__array_ufunc__
