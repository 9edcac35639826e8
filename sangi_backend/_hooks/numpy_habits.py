"""What differs between versions of numpy.fft. Each is found by trying it, when it first matters."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product, repeat
from typing import Any, TypeVar

import numpy as np

from .._core.layout import TO_REALS, Call
from .._core.library import lib
from .._core.trials import sample, trying
from .points import Function

_Found = TypeVar("_Found")


def _found_once(method: Callable[[Any], _Found]) -> _Found:
    """`cached_property` holds a lock in Python 3.11, which a fork could leave held."""
    return property(cache(method))  # type: ignore[return-value]


KINDS = {  # by whether it is real, and whether it is forward
    (False, True): lib.SANGI_FFT,
    (False, False): lib.SANGI_IFFT,
    (True, True): lib.SANGI_RFFT,
    (True, False): lib.SANGI_IRFFT,
}
INVERSES = lib.SANGI_IFFT, lib.SANGI_IRFFT


class Habits:
    """Of NumPy's own inner functions, as they are before any patch."""

    def __init__(self, one_axis: Function, many_axes: Any) -> None:
        self._one_axis, self._many_axes = one_axis, many_axes

    @_found_once
    def keeps_order(self) -> bool:
        """Whether results have their input's memory order."""
        return bool(self._one_axis(np.zeros((2, 2)).T, 2, 1, False, True, None).flags.f_contiguous)

    @_found_once
    def resizes_into_out(self) -> bool:
        """Whether, with `out`, any axis may change its length, and not only the first."""
        try:
            with trying():
                self._many_axes(np.zeros((2, 2)), (3, 2), (0, 1), out=np.zeros((3, 2), complex))
        except ValueError:
            return False
        return True

    @_found_once
    def _in_double(self) -> set[tuple[int, str, bool]]:
        """Each kind, input and choice of scaling for which floats give the very bits that doubles
        round to. The scale, 1/16, is exact."""
        found = set()
        for (flags, kind), code, is_scaled in product(KINDS.items(), "fF", (False, True)):
            x, norm = sample(code).ravel(), "forward" if is_scaled != (kind in INVERSES) else None
            if (kind, code) != (lib.SANGI_RFFT, "F"):
                result, finer = (
                    self._one_axis(a, 16, 0, *flags, norm) for a in (x, x * np.ones(1))
                )
                if result.tobytes() == finer.astype(result.dtype).tobytes():
                    found.add((kind, code, is_scaled))
        return found

    def is_in_double(self, call: Call, code: str) -> bool:
        """Whether NumPy computes any of the axes in double, for input with the code of a float."""
        if code not in "fF":
            return False
        kinds = [lib.SANGI_IFFT if call.kind in INVERSES else lib.SANGI_FFT] * (len(call.axes) - 1)
        kinds.insert(len(kinds) if call.kind in TO_REALS else 0, call.kind)
        is_scaled = bool(call.options & (lib.SANGI_DIVIDE_BY_N | lib.SANGI_DIVIDE_BY_SQRT_N))
        codes = code + "F" * len(kinds)
        return not self._in_double.isdisjoint(zip(kinds, codes, repeat(is_scaled)))
