"""From a call's arguments to its result.

Arguments are checked only when a call is first seen. After that a call is one lookup and one
call of C.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy import ndarray

from . import arguments
from .arguments import Array
from .layout import FROM_REALS, TO_REALS, TRIGONOMETRIC, Call, Shape
from .library import lib
from .native import execute, shared_calls
from .out import apart_from, check_out, copy_into, unmask


class Shortcut(bytes):
    """In place of `out`, the key under which `repeat` is to find the call from now on, if any."""

    __slots__ = ()
    options = 0  # for the plan

    def strides(self, call: Call, x: Array, overwrite_x: Any) -> Shape | None:
        """Those of the new result, unless it is C-contiguous."""
        return None


class Operation:
    """What a public function computes. For cosines and sines, `kind` is that of type 1."""

    def __init__(
        self, kind: int, inverse: bool = False, many_axes: bool = False, options: int = 0
    ) -> None:
        self.kind, self.inverse, self.many_axes = kind, inverse, many_axes
        self.options = options | lib.SANGI_BORROW_TABLES
        self.calls = shared_calls

    def check(self, shape: Shape, dtype: np.dtype[Any], settings: tuple[Any, ...]) -> Call | None:
        """The call that the settings stand for, or None if they leave nothing to transform."""
        n, axis, norm, variety, orthogonalize = settings
        kind, dtype = self.kind, arguments.working_dtype(dtype)
        if not self.many_axes:  # the checks come in SciPy's order
            options = arguments.scaling(norm, self.inverse)
        is_packed = self.options & lib._PACKED
        if kind in FROM_REALS or is_packed:
            arguments.check_real(dtype)
        if self.many_axes:
            lengths, axes = arguments.many_axes(shape, n, axis, kind in TO_REALS)
            if not axes and kind in FROM_REALS + TO_REALS:
                raise ValueError(f"at least 1 axis must be transformed: axes={axis}, s={n}")
            if not axes:
                return None
            options = arguments.scaling(norm, self.inverse)
        else:
            lengths, axes = arguments.one_axis(shape, n, axis, kind in TO_REALS and not is_packed)
        if kind in TRIGONOMETRIC:
            kind += arguments.forward_type(variety, self.inverse) - 1
            if arguments.is_orthogonal(orthogonalize, norm, dtype):
                options |= lib.SANGI_ORTHOGONALIZE
        return Call(kind, options | self.options, lengths, axes, shape, dtype)

    def find(
        self,
        x: Array,
        settings: tuple[Any, ...],
        out_strides: Shape | None = None,
        options: int = 0,
    ) -> Call | None:
        """The settings must be plain values. A call without a plan wants its input converted."""
        shape, strides, dtype = x.shape, x.strides, x.dtype
        key = self, shape, strides, dtype, out_strides, settings, options
        call: Call | None = self.calls.get(key)
        if call is None and (call := self.check(shape, dtype, settings)) is not None:
            if call.can_load(dtype):
                call.options |= options
                call.make_plan(shape, strides, dtype, out_strides)
            self.calls.remember(key, call)
        return call

    def run(
        self,
        x: Any,
        settings: tuple[Any, ...],
        overwrite_x: Any,
        workers: Any,
        plan: Any,
        out: Any,
    ) -> Array:
        """`settings` is (n or s, axis or axes, norm, type, orthogonalize)."""
        shortcut, options = None, 0
        if out is not None and isinstance(out, Shortcut):
            shortcut, options, out = out, out.options, None
        if type(x) is not ndarray:
            x = arguments.as_array(x)
        if plan is not None:
            raise NotImplementedError(f"plan must be None, not {plan!r}; see sangi.FFTEngine")
        n, axis, norm, variety, orthogonalize = settings
        if not (
            (self.many_axes or (type(axis) is int and (n is None or type(n) is int)))
            and (norm is None or type(norm) is str)
            and (variety is None or type(variety) is int)
            and (orthogonalize is None or type(orthogonalize) is bool)
        ):
            settings = arguments.plain_settings(settings, self.many_axes, self.inverse)
        try:
            call: Any = self.find(x, settings, None, options)
        except (TypeError, ValueError, IndexError):
            if isinstance(workers, int | str) and not self.many_axes:  # SciPy checks these first
                arguments.worker_count(workers)
            raise
        if call is None:
            return x if out is None else copy_into(out, x)
        if workers is not None:
            workers = arguments.worker_count(workers)
        strides = None if shortcut is None else shortcut.strides(call, x, overwrite_x)
        new_dtype = call.input_dtype if call.handle is None else None
        if new_dtype is not None:
            shortcut = shortcut if x.flags.c_contiguous and x.dtype.kind in "biufc" else None
            x = _converted(x, new_dtype)
        if new_dtype is not None or strides:
            call = self.find(x, settings, strides, options)
        if out is not None:
            check_out(out, call.shape, call.dtype)
            x = apart_from(out, x)
            call = self.find(x, settings, out.strides)
        elif overwrite_x and not strides and _fits_in_place(x, call):
            out = x if x.flags.writeable and x.flags.c_contiguous else None
        elif shortcut:
            call.remember(shortcut, workers, new_dtype, n is None and new_dtype is None)
        result = execute(call.handle, x, out, workers)
        if type(result) is not ndarray:
            unmask(result)
        return result


def _converted(x: Array, dtype: np.dtype[Any]) -> Array:
    try:
        return x.astype(dtype)
    except ValueError as error:
        raise ValueError(f"x has dtype {x.dtype}, and is not all numbers: {error}") from None


def _fits_in_place(x: Array, call: Call) -> bool:
    """A lone row would be copied to scratch first, which gains nothing over a new array."""
    return x.ndim > 1 and x.shape == call.shape and x.dtype == call.dtype
