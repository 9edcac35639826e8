"""Running a served call again on the library's own code, and measuring the difference."""

from __future__ import annotations

import math
from time import perf_counter
from typing import Any

import numpy as np

from .._core.aliases import Array, Function, Values
from .._core.trials import is_off, setting, trying

_ROUNDING = 1000  # times the epsilon of the coarsest array in the call


def arrays_in(values: Any) -> list[Array]:
    listed = values if type(values) is tuple else [values]
    return [np.asarray(x) for x in listed if isinstance(x, np.ndarray)]


def copies_of(args: Values, kwargs: dict[str, Any]) -> tuple[Values, dict[str, Any]]:
    """A call may write to its arrays. One that is given twice gets the same copy."""
    copies = {
        id(x): x.copy("K")
        for x in (*args, *kwargs.values())
        if isinstance(x, np.ndarray) and x.flags.writeable
    }
    return tuple(copies.get(id(x), x) for x in args), {
        k: copies.get(id(x), x) for k, x in kwargs.items()
    }


def _difference(ours: Array, theirs: Array) -> float:
    """The largest, over the largest finite result. The two must be finite in the same places."""
    is_finite = np.isfinite(theirs)
    if (ours.shape, ours.dtype) != (theirs.shape, theirs.dtype) or (
        np.isfinite(ours) != is_finite
    ).any():
        return math.inf
    gap, peak = (abs(x).max(initial=0, where=is_finite) for x in (ours * 1.0 - theirs, theirs))
    return float(gap and gap / peak)


def compare(
    original: Function, args: Values, kwargs: dict[str, Any], given: Values, result: Any
) -> tuple[float, bool, float]:
    """The library's seconds, whether the results differ by more than rounding, and by how much.

    `given` is what sangi was given, and has its results if the library's loop returns none.
    """
    with trying(), setting(is_off):
        start = perf_counter()
        try:
            expected = original(*args, **kwargs)
        except Exception:  # an iterator of axes has been spent, or there is no room for the copies
            return 0, False, 0
        seconds = perf_counter() - start
        ours, theirs = map(arrays_in, (given, args) if expected is None else (result, expected))
        worst = max(map(_difference, ours, theirs), default=0)
    floats = [x.dtype.char for x in ours + arrays_in(given) if x.dtype.char in "fdFD"]
    return (
        seconds,
        worst > _ROUNDING * max(float(np.finfo(code).eps) for code in ("d", *floats)),
        worst,
    )
