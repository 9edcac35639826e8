"""What differs between versions of numpy.fft. Each is found by a trial, when it first matters.

`raw_fft` and `raw_fftnd` are copies of NumPy's inner functions, from before any patch.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from .._core.aliases import Function
from .._core.layout import INVERSES, TO_REALS, Call
from .._core.library import lib
from .._core.trials import sample, trying


@cache
def keeps_order(raw_fft: Function) -> bool:
    """Whether results have their input's memory order."""
    return bool(raw_fft(np.zeros((2, 2)).T, 2, 1, False, True, None).flags.f_contiguous)


@cache
def resizes_into_out(raw_fftnd: Function) -> bool:
    """Whether, with `out`, any axis may change its length, and not only the first."""
    try:
        with trying():
            raw_fftnd(np.zeros((2, 2)), (3, 2), (0, 1), out=np.zeros((3, 2), complex))
    except ValueError:
        return False
    return True


@cache
def _widens(raw_fft: Function, kind: int, code: str, is_scaled: bool) -> bool:
    """Whether floats give exactly what doubles round to. The scale, 1/16, is exact."""
    x, is_forward = sample(code).ravel(), kind not in INVERSES
    is_real = kind in (lib.SANGI_RFFT, lib.SANGI_IRFFT)
    norm = "forward" if is_scaled == is_forward else None
    result, finer = (raw_fft(a, 16, 0, is_real, is_forward, norm) for a in (x, x * np.ones(1)))
    return np.array_equal(result, finer.astype(result.dtype))


def computes_in_double(raw_fft: Function, call: Call, code: str) -> bool:
    """Whether NumPy computes any axis of that call in double, for input of the dtype `code`."""
    kinds = [lib.SANGI_IFFT if call.kind in INVERSES else lib.SANGI_FFT] * (len(call.axes) - 1)
    kinds.insert(len(kinds) if call.kind in TO_REALS else 0, call.kind)
    is_scaled = bool(call.options & (lib.SANGI_DIVIDE_BY_N | lib.SANGI_DIVIDE_BY_SQRT_N))
    return code in "fF" and any(
        _widens(raw_fft, kind, "F" if place else code, is_scaled)
        for place, kind in enumerate(kinds)
    )
