"""Transforms by the rules of numpy.fft. Each gives None for a call that NumPy is to answer.

That is an invalid call, which NumPy words the error for, and one that overflows or meets an
infinity, where NumPy's warnings and values depend on its own order of operations.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy import ndarray

from .._core.arguments import Array, code_of, scaling
from .._core.calls import Operation, Settings, Shortcut
from .._core.layout import TO_REALS, Call, Shape
from .._core.library import lib
from .._core.native import execute, repeat, with_room
from .._core.out import check_out, unmask
from .._core.refusals import is_refusal, refusal
from .numpy_habits import INVERSES, KINDS, Habits

_NO_KEYWORDS: dict[str, Any] = {}
_INTEGERS = {int, *(np.dtype(code).type for code in np.typecodes["Integer"])}


class _Transform(Operation):
    """Of one kind, and in the input's precision unless the code of a finer one is given."""

    def __init__(self, habits: Habits, kind: int, precision: str) -> None:
        super().__init__(kind, kind in INVERSES, True, lib._WATCHED | lib._UNIFORM)
        self._habits, self._precision = habits, precision

    def check(self, shape: Shape, dtype: np.dtype[Any], settings: Settings) -> Call:
        lengths, axes, *_ = settings
        if 0 in shape or code_of(dtype) == " " or not axes or min(lengths or (1,)) < 1:
            raise refusal(ValueError, "the call is empty, or not of numbers")
        if self._precision:
            dtype = np.promote_types(dtype, self._precision)
        call = super().check(shape, dtype, settings)
        assert call is not None
        if self._habits.is_in_double(call, code_of(dtype)):
            call.options |= lib._WIDENED
        return call


_transform = cache(_Transform)


class _InOrder(Shortcut):
    """NumPy takes the axes one by one, and lays out each result like the one before."""

    __slots__ = ()

    def strides(self, call: Call, x: Array) -> Shape | None:
        if x.ndim == 1 or x.flags.c_contiguous:
            return None
        for axis in call.axes if call.kind in TO_REALS else reversed(call.axes):
            shape = (*x.shape[:axis], call.shape[axis], *x.shape[axis + 1 :])
            x = with_room(np.empty_like, x, call.dtype, "K", True, shape)
        return x.strides


def _unless_flagged(answer: Any, a: Array) -> Array | None:
    """A watched call that met a fault gives its result together with the kinds of fault."""
    if type(answer) is not tuple:
        return answer  # type: ignore[no-any-return]
    result, faults = answer
    is_for_numpy = (
        faults & lib._OVERFLOWED_OR_INVALID
        or (faults & lib._UNDERFLOWED and np.geterr()["under"] != "ignore")
        or (faults & lib._NOT_FINITE and np.isinf(a).any())  # NumPy says nothing of a NaN
    )
    return None if is_for_numpy else result


def _leaves_ufuncs_alone(out: Any) -> bool:
    return isinstance(out, ndarray) and type(out).__array_ufunc__ is ndarray.__array_ufunc__


class Rules:
    """It also stands for the function in the keys of remembered calls, so it is never freed."""

    def __init__(self, habits: Habits) -> None:
        self._habits = habits

    def one_axis(
        self, a: Array, n: Any, axis: Any, is_real: bool, is_forward: bool, norm: Any, out: Any
    ) -> Array | None:
        kind = KINDS[is_real, is_forward]
        if type(n) is not int or type(axis) is not int or not (norm is None or type(norm) is str):
            return self.many_axes(a, kind, (n,), (axis,), norm, out)
        had = a.shape[axis] if -a.ndim <= axis < a.ndim else 0
        is_natural = 0 < n == (2 * (had - 1) if kind == lib.SANGI_IRFFT else had)
        return self._attempt(a, kind, None if is_natural else (n,), (axis,), norm, out)

    def many_axes(
        self, a: Array, kind: int, lengths: Any, axes: Any, norm: Any, out: Any
    ) -> Array | None:
        if not _INTEGERS.issuperset(map(type, (*lengths, *axes))):
            return None
        if norm is not None and not isinstance(norm, str):
            return None
        return self._attempt(a, kind, tuple(map(int, lengths)), tuple(map(int, axes)), norm, out)

    def _attempt(
        self, a: Array, kind: int, lengths: Shape | None, axes: Shape, norm: Any, out: Any
    ) -> Array | None:
        """Without lengths, one remembered call serves every shape."""
        answer = repeat(self, (a, kind, lengths, axes, norm), _NO_KEYWORDS) if out is None else None
        if type(answer) is ndarray:
            return answer
        if type(answer) is tuple:
            return _unless_flagged(answer, a)
        settings = lengths, axes, norm, None, None
        try:
            if out is not None:
                return self._into(out, a, kind, settings)
            return self._new(_transform(self._habits, kind, ""), a, settings, answer)
        except (ValueError, TypeError) as error:
            if is_refusal(error):
                return None
            raise

    def _new(
        self, operation: _Transform, a: Array, settings: Settings, key: bytes | None
    ) -> Array | None:
        if code_of(a.dtype) == "e":
            return self._of_float16(a, operation.kind, settings)
        shortcut = (_InOrder if self._habits.keeps_order else Shortcut)(key or b"")
        return _unless_flagged(operation.run(a, settings, False, None, None, shortcut), a)

    def _of_float16(self, a: Array, kind: int, settings: Settings) -> Array | None:
        """NumPy rounds the scale to float16 too, though only for the first axis."""
        lengths, axes, norm, *_ = settings
        option, unscaled = scaling(norm, kind in INVERSES), "forward" if kind in INVERSES else None
        if len(axes) != 1:
            return None
        result = self._attempt(with_room(a.astype, "f"), kind, lengths, axes, unscaled, None)
        if result is None:
            return None
        n = lengths[0] if lengths else (result if kind in TO_REALS else a).shape[axes[0]]
        try:
            with np.errstate(over="raise", invalid="raise"):
                divisor = np.sqrt(n, dtype="e") if option == lib.SANGI_DIVIDE_BY_SQRT_N else n
                if option:
                    result *= np.reciprocal(divisor, dtype="e")
                return result.astype("e") if kind in TO_REALS else result
        except FloatingPointError:
            return None

    def _into(self, out: Any, a: Array, kind: int, settings: Settings) -> Array | None:
        """In the finer precision of the two arrays."""
        is_plain = type(out) is ndarray
        if not (is_plain or _leaves_ufuncs_alone(out)) or out.ndim != a.ndim:
            return None
        operation = _transform(self._habits, kind, "")
        call: Any = operation.find(a, settings, out.strides)
        if out.dtype != call.dtype or call.handle is None or len(call.axes) > 1:
            if not self._may_fill(out, a, call):
                return None
            if a.dtype.char != "e" and not np.can_cast(out.real.dtype, call.dtype):
                operation = _transform(self._habits, kind, out.dtype.char.lower())
                call = operation.find(a, settings, out.strides)
        check_out(out, call.shape, out.dtype)
        if call.handle is not None and out.dtype == call.dtype and not np.may_share_memory(a, out):
            result = _unless_flagged(execute(call.handle, a, out, None), a)
        elif (result := self._new(operation, a, settings, None)) is not None:
            ndarray.__setitem__(out, ..., result)  # only now, since NumPy might have needed `a`
        if result is not None and not is_plain:
            unmask(out)
        return None if result is None else out

    def _may_fill(self, out: Any, a: Array, call: Call) -> bool:
        if a.dtype.char == "e" and call.kind in TO_REALS:
            return code_of(out.dtype) == "e"  # any other is not to be rounded to float16
        if len(call.axes) > 1 and call.kind not in TO_REALS:  # `out` holds what lies between, too
            is_resized = any(a.shape[axis] != call.shape[axis] for axis in call.axes[:-1])
            return out.dtype == call.dtype and (not is_resized or self._habits.resizes_into_out)
        return code_of(out.dtype) in ("FDG" if call.dtype.kind == "c" else "efdgFDG")
