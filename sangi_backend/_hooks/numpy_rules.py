"""Transforms by the rules of numpy.fft. Each gives None for a call that NumPy is to answer.

That is an invalid call, which NumPy words the error for, and one that overflows or meets an
infinity, where NumPy's warnings and values depend on its own order of operations.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy import ndarray

from .._core.arguments import Array, scaling, working_dtype
from .._core.layout import FROM_REALS, TO_REALS, Call, Shape
from .._core.library import lib
from .._core.native import Handle, execute, repeat, shared_calls
from .._core.out import check_out, unmask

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


class _DeclinedError(ValueError):
    """The call is left to NumPy."""


def _call_for(a: Array, kind: int, lengths: Shape, axes: Shape, norm: Any) -> Call:
    if not a.size or a.dtype.kind not in ("biuf" if kind in FROM_REALS else "biufc"):
        raise _DeclinedError
    if not axes or min(lengths) < 1 or not all(-a.ndim <= axis < a.ndim for axis in axes):
        raise _DeclinedError
    axes = tuple(axis % a.ndim for axis in axes)
    if len(set(axes)) < len(axes) or max(lengths) > lib.SANGI_MAX_LENGTH:
        raise _DeclinedError
    options = _OPTIONS | scaling(norm, kind in _INVERSES)
    return Call(kind, options, lengths, axes, a.shape, working_dtype(a.dtype))


def _unless_flagged(answer: Any) -> Array:
    """A watched call that raised floating-point flags also says whether it only underflowed."""
    if type(answer) is not tuple:
        return answer  # type: ignore[no-any-return]
    if answer[1] and np.geterr()["under"] == "ignore":
        return answer[0]  # type: ignore[no-any-return]
    raise _DeclinedError


class _Converted(NamedTuple):
    """A call whose input NumPy has to convert first."""

    call: Call
    factor: Any = None  # for float16, whose scale NumPy rounds to float16 too


class Rules:
    """`keeps_order`: whether results have their input's memory order, as after NumPy 2.0."""

    def __init__(self, keeps_order: bool) -> None:
        self._keeps_order = keeps_order  # it also stands for the function in the keys of calls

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
            if out is None:
                return self._new(a, settings, is_natural)
            return self._into(out, a, settings)
        except (ValueError, FloatingPointError):
            return None

    def _strides(self, a: Array, call: Call) -> Shape | None:
        """NumPy takes the axes one by one, and lays out each result like the one before."""
        if not self._keeps_order or a.ndim == 1 or a.flags.c_contiguous:
            return None
        for axis in call.axes if call.kind in TO_REALS else reversed(call.axes):
            shape = (*a.shape[:axis], call.shape[axis], *a.shape[axis + 1 :])
            a = np.empty_like(a, call.dtype, shape=shape)
        return a.strides

    def _new(self, a: Array, settings: Settings, is_natural: bool = False) -> Array:
        kind, lengths, axes, norm = settings
        arguments = a, kind, None if is_natural else lengths, axes, norm
        answer = repeat(self._keeps_order, arguments, _NO_KEYWORDS)
        if type(answer) is ndarray:
            return answer
        if type(answer) is tuple:
            return _unless_flagged(answer)
        key = self._keeps_order, a.shape, a.strides, a.dtype, settings
        converted: _Converted | None = shared_calls.get(key)
        if converted is None:
            call = _call_for(a, *settings)
            if call.can_load(a.dtype):
                call.make_plan(a.shape, a.strides, a.dtype, self._strides(a, call))
                if answer is not None:
                    call.remember(answer, None, None, is_natural)
                return _unless_flagged(execute(call.handle, a, None, None))
            converted = _unscaled(a, settings) if a.dtype.char == "e" else _Converted(call)
            call, copy = converted.call, np.empty_like(a, call.input_dtype)
            call.make_plan(a.shape, copy.strides, copy.dtype, self._strides(a, call))
            shared_calls.remember(key, converted)
        call, factor = converted
        copy = np.empty_like(a, call.input_dtype)
        copy[...] = a
        result = _unless_flagged(execute(call.handle, copy, None, None))
        return result if factor is None else _finish_half(result, factor)

    def _into(self, out: Any, a: Array, settings: Settings) -> Array:
        is_plain = type(out) is ndarray
        if not is_plain and not _leaves_ufuncs_alone(out):
            raise _DeclinedError
        key = a.shape, a.strides, a.dtype, settings, out.shape, out.strides, out.dtype
        known: tuple[Handle | None, Any] | None = shared_calls.get(key)
        if known is None:
            known = _plan_into(out, a, settings)
            shared_calls.remember(key, known)
        handle, wider = known
        if not out.flags.writeable:
            raise _DeclinedError
        if handle is not None and a is not out and not np.may_share_memory(a, out):
            _unless_flagged(execute(handle, a, out, None))
        else:  # should the call be declined after all, NumPy needs the input whole
            result = self._new(a if wider is None else a.astype(wider), settings)
            ndarray.__setitem__(out, ..., result)
        if not is_plain:
            unmask(out)
        return out  # type: ignore[no-any-return]


def _unscaled(a: Array, settings: Settings) -> _Converted:
    kind, lengths, axes, norm = settings
    if len(axes) != 1:  # only the first axis has float16's rules
        raise _DeclinedError
    option, n = scaling(norm, kind in _INVERSES), lengths[0]
    with np.errstate(over="raise"):
        divisor = np.sqrt(n, dtype="e") if option == lib.SANGI_DIVIDE_BY_SQRT_N else n
        factor = np.float32(np.reciprocal(divisor if option else 1, dtype="e"))
    call = _call_for(a, kind, lengths, axes, "forward" if kind in _INVERSES else None)
    return _Converted(call, factor if option or kind in TO_REALS else None)


@np.errstate(over="raise", invalid="raise")
def _finish_half(result: Array, factor: Any) -> Array:
    result *= factor
    return result if result.dtype.kind == "c" else result.astype("e")


def _leaves_ufuncs_alone(out: Any) -> bool:
    return isinstance(out, ndarray) and type(out).__array_ufunc__ is ndarray.__array_ufunc__


def _plan_into(out: Array, a: Array, settings: Settings) -> tuple[Handle | None, Any]:
    """A plan, if one can write straight to `out`, and a dtype for the input if `out` is finer."""
    call, is_half = _call_for(a, *settings), a.dtype.char == "e"
    if not np.can_cast(call.dtype, out.dtype, "same_kind") or out.dtype.kind not in "fc":
        raise _DeclinedError
    if is_half and call.kind in TO_REALS and out.dtype.char != "e":
        raise _DeclinedError  # the result is not to be rounded to float16
    # Over several axes NumPy gives each the same `out`, so only the first may change the shape.
    if len(call.axes) > 1 and call.kind not in TO_REALS:
        is_resized = any(a.shape[axis] != call.shape[axis] for axis in call.axes[:-1])
        if is_resized or out.dtype != call.dtype:
            raise _DeclinedError
    check_out(out, call.shape, out.dtype)
    if call.can_load(a.dtype) and out.dtype == call.dtype:
        call.make_plan(a.shape, a.strides, a.dtype, out.strides)
    is_finer = not is_half and np.promote_types(call.dtype, out.real.dtype) != call.dtype
    return call.handle, np.promote_types(a.dtype, out.real.dtype) if is_finer else None
