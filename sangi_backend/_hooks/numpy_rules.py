"""Transforms by the rules of numpy.fft. Each gives None for a call that NumPy is to answer.

That is an invalid call, which NumPy words the error for, and one that overflows or meets an
infinity, where NumPy's warnings and values depend on its own order of operations.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy import ndarray

from .._core.arguments import Array, scaling, working_dtype
from .._core.layout import FROM_REALS, TO_REALS, Call, Shape
from .._core.library import lib
from .._core.native import execute, repeat, shared_calls
from .._core.out import check_out, unmask

KINDS = {  # by whether it is real, and whether it is forward
    (False, True): lib.SANGI_FFT,
    (False, False): lib.SANGI_IFFT,
    (True, True): lib.SANGI_RFFT,
    (True, False): lib.SANGI_IRFFT,
}
_INVERSES = lib.SANGI_IFFT, lib.SANGI_IRFFT
_OPTIONS = lib.SANGI_BORROW_TABLES | lib._WATCHED | lib._AS_IF_PLAIN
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


class Rules:
    """`keeps_order`: whether results have their input's memory order, as after NumPy 2.0."""

    def __init__(self, keeps_order: bool) -> None:
        self._keeps_order = keeps_order  # it also stands for the function in the keys of calls

    def one_axis(
        self, a: Array, n: Any, axis: Any, is_real: bool, is_forward: bool, norm: Any, out: Any
    ) -> Array | None:
        kind = KINDS[is_real, is_forward]
        if out is None:
            answer = repeat(self._keeps_order, (a, kind, (n,), (axis,), norm), _NO_KEYWORDS)
            if type(answer) is ndarray:
                return answer
            if type(answer) is tuple:
                return answer[0] if answer[1] and np.geterr()["under"] == "ignore" else None
        return self.transform(a, kind, (n,), (axis,), norm, out)

    def transform(
        self, a: Array, kind: int, lengths: Any, axes: Any, norm: Any, out: Any
    ) -> Array | None:
        types = {*map(type, lengths), *map(type, axes)}
        if not types <= _INTEGERS or (norm is not None and type(norm) is not str):
            return None
        if len(types) > 1 or int not in types:
            lengths, axes = map(int, lengths), map(int, axes)
        settings = kind, tuple(lengths), tuple(axes), norm
        try:
            return self._new(a, settings) if out is None else self._into(out, a, settings)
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

    def _new(self, a: Array, settings: tuple[Any, ...]) -> Array:
        answer = repeat(self._keeps_order, (a, *settings), _NO_KEYWORDS)
        if answer is not None and type(answer) is not bytes:
            return _unless_flagged(answer)
        if a.dtype.char == "e":
            return self._from_half(a, settings)
        key = self._keeps_order, a.shape, a.strides, a.dtype, settings
        call: Call | None = shared_calls.get(key)
        if call is None:
            call = _call_for(a, *settings)
            strides = self._strides(a, call)
            if call.input_dtype == a.dtype or call.converts(a.dtype):
                call.make_plan(a.shape, a.strides, a.dtype, strides)
                if answer is not None:
                    shared_calls.remember(answer, (call.handle, None))
                return _unless_flagged(execute(call.handle, a, None, None))
            copy = np.empty_like(a, call.input_dtype)
            call.make_plan(a.shape, copy.strides, copy.dtype, strides)
            shared_calls.remember(key, call)
        return _unless_flagged(execute(call.handle, a.astype(call.input_dtype), None, None))

    @np.errstate(over="raise", invalid="raise")
    def _from_half(self, a: Array, settings: tuple[Any, ...]) -> Array:
        """NumPy rounds the first axis's scale to float16, and a real result too."""
        kind, lengths, axes, norm = settings
        if len(axes) != 1:
            raise _DeclinedError
        call, is_inverse = _call_for(a, *settings), kind in _INVERSES
        unscaled = kind, lengths, axes, "forward" if is_inverse else None
        result = self._new(a.astype(np.float32), unscaled)
        if option := scaling(norm, is_inverse):
            n = lengths[0] if option == lib.SANGI_DIVIDE_BY_N else np.sqrt(lengths[0], dtype="e")
            result *= np.reciprocal(n, dtype="e")
        strides = self._strides(a, call)
        if kind not in TO_REALS and strides in (None, result.strides):
            return result
        order: Any = "K" if self._keeps_order else "C"
        final = np.empty_like(a, "e" if kind in TO_REALS else "F", order, shape=result.shape)
        final[...] = result
        return final

    def _into(self, out: Any, a: Array, settings: tuple[Any, ...]) -> Array:
        if type(out) is not ndarray and (
            not isinstance(out, ndarray) or type(out).__array_ufunc__ is not ndarray.__array_ufunc__
        ):
            raise _DeclinedError
        key = self._keeps_order, a.shape, a.strides, a.dtype, settings, out.shape, out.strides, out.dtype  # fmt: skip
        call: Call | None = shared_calls.get(key)
        if call is None:
            call = self._call_into(out, a, settings)
            shared_calls.remember(key, call)
        if not out.flags.writeable:
            raise _DeclinedError
        if call.handle is not None and not np.may_share_memory(a, out):
            _unless_flagged(execute(call.handle, a, out, None))
        else:  # should the call be declined after all, NumPy needs the input whole
            if np.promote_types(call.dtype, out.real.dtype) != call.dtype and a.dtype.char != "e":
                a = a.astype(np.promote_types(a.dtype, out.real.dtype))
            result = self._new(a, settings)
            if result.dtype != out.dtype:
                with np.errstate(over="raise", invalid="raise"):
                    result = result.astype(out.dtype)
            ndarray.__setitem__(out, ..., result)
        if type(out) is not ndarray:
            unmask(out)
        return out  # type: ignore[no-any-return]

    @staticmethod
    def _call_into(out: Array, a: Array, settings: tuple[Any, ...]) -> Call:
        """It has a plan if it can write straight to `out`."""
        call = _call_for(a, *settings)
        if not np.can_cast(call.dtype, out.dtype, "same_kind") or out.dtype.kind not in "fc":
            raise _DeclinedError
        # Over several axes NumPy gives each the same `out`, so only the first may change shape.
        if len(call.axes) > 1 and call.kind not in TO_REALS:
            is_resized = any(a.shape[axis] != call.shape[axis] for axis in call.axes[:-1])
            if is_resized or out.dtype != call.dtype:
                raise _DeclinedError
        check_out(out, call.shape, out.dtype)
        is_loadable = call.input_dtype == a.dtype or call.converts(a.dtype)
        if is_loadable and out.dtype == call.dtype:
            call.make_plan(a.shape, a.strides, a.dtype, out.strides)
        return call
