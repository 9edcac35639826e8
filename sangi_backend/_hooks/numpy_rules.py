"""Transforms by the rules of numpy.fft. Each gives None for a call that NumPy is to answer.

NumPy words the error of an invalid call. It also gets a call that overflows or meets an infinity,
since its warnings and values then depend on its own order of operations. And it gets float16, and
an `out` of another precision or class, for which it has rules of its own.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy import ndarray

from .._core.aliases import Array, Dtype, Function, Shape, Values
from .._core.arguments import code_of, plain_integers
from .._core.calls import Operation, Settings, Shortcut
from .._core.layout import TO_REALS, Call
from .._core.library import lib
from .._core.native import execute, make_server, unless_unusual, with_room
from .._core.out import check_out
from .._core.refusals import is_refusal, refusal
from .._core.trials import is_off
from .numpy_habits import computes_in_double, keeps_order, resizes_into_out

KINDS = {
    "fft": lib.SANGI_FFT,
    "ifft": lib.SANGI_IFFT,
    "rfft": lib.SANGI_RFFT,
    "irfft": lib.SANGI_IRFFT,
}
_INTEGERS = {int, *(np.dtype(code).type for code in np.typecodes["Integer"])}


class _Transform(Operation):
    def __init__(self, kind: int, raw_fft: Function) -> None:
        super().__init__(kind, many_axes=True, options=lib._WATCHED | lib._UNIFORM)
        self._raw_fft = raw_fft

    def check(self, shape: Shape, dtype: Dtype, settings: Settings) -> Call:
        lengths, axes, *_ = settings
        if 0 in shape or code_of(dtype) in " e" or not axes or min(lengths or (1,)) < 1:
            raise refusal(ValueError, "the call is empty, or of an unusual dtype")
        call = super().check(shape, dtype, settings)
        assert call is not None
        if lengths is None and self.kind in TO_REALS and shape[call.axes[-1]] == 1:
            raise refusal(ValueError, "one bin stands for no samples")
        if computes_in_double(self._raw_fft, call, dtype.char):
            call.options |= lib._WIDENED
        return call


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
    """NumPy warns of an infinity in the input, but says nothing of a NaN."""
    if type(answer) is ndarray:
        return answer
    has_infinity = answer[1] & lib._NOT_FINITE and np.isinf(a).any()
    return None if has_infinity else unless_unusual(answer, lib._NOT_FINITE)


class Rules:
    """For copies of NumPy's two inner functions. It has servers, so it is never freed.

    There are two servers for each kind. They take the arguments of `fft` and of `fftn`.
    """

    def __init__(self, raw_fft: Function, raw_fftnd: Function) -> None:
        self._raw_fft, self._raw_fftnd = raw_fft, raw_fftnd
        transforms = {kind: _Transform(kind, raw_fft) for kind in KINDS.values()}
        self.one_axis, self.many_axes = (
            {kind: make_server(partial(serve, each)) for kind, each in transforms.items()}
            for serve in (self._one_axis, self._many_axes)
        )

    def _one_axis(
        self, transform: Operation, key: Any, args: Values, kwargs: object
    ) -> Array | None:
        a, n, axis, *rest = args
        return self._many_axes(
            transform, key, (a, n if n is None else (n,), (axis,), *rest), kwargs
        )

    def _many_axes(
        self, transform: Operation, key: Any, args: Values, kwargs: object
    ) -> Array | None:
        a, lengths, axes, norm, out = args
        if type(key) is tuple:
            return _unless_flagged(key, a)
        if is_off.get() or not _INTEGERS.issuperset(map(type, (*(lengths or ()), *axes))):
            return None
        if norm is not None and not isinstance(norm, str):
            return None
        settings = plain_integers(lengths), plain_integers(axes), norm, None, None
        try:
            if out is None:
                return self._new(transform, a, settings, key)
            return self._into(transform, a, settings, key, out)
        except (ValueError, TypeError) as error:
            if is_refusal(error):
                return None
            raise

    def _new(self, transform: Operation, a: Array, settings: Settings, key: Any) -> Array | None:
        shortcut = (_InOrder if keeps_order(self._raw_fft) else Shortcut)(key)
        return _unless_flagged(transform.run(a, settings, False, None, None, shortcut), a)

    def _into(
        self, transform: Operation, a: Array, settings: Settings, key: Any, out: Any
    ) -> Array | None:
        if type(out) is not ndarray or out.ndim != a.ndim:
            return None
        call = transform.find(a, settings, out.strides)
        check_out(out, call.shape, call.dtype)
        if len(call.axes) > 1 and call.kind not in TO_REALS:  # NumPy gives `out` to every axis
            is_resized = any(a.shape[axis] != call.shape[axis] for axis in call.axes[:-1])
            if is_resized and not resizes_into_out(self._raw_fftnd):
                return None
        if call.handle and not np.may_share_memory(a, out):
            if key:
                transform.remember(key, call, None, None, out)
            return _unless_flagged(execute(call.handle, out, None, a), a)
        if (result := self._new(transform, a, settings, None)) is None:
            return None
        out[...] = result  # only now, since NumPy would have needed `a` as it was
        return out
