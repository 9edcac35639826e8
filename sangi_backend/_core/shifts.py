"""`numpy.roll` for the shifts of a spectrum, into memory that the cache keeps, on the workers."""

from __future__ import annotations

from itertools import product
from typing import Any

from numpy import ndarray

from .aliases import Array
from .native import empty_like
from .pieces import in_pieces


def roll(x: Any, shift: Any, axis: Any = None) -> Array | None:
    """None unless `x` is an array of numbers, and the others are integers or lists of them."""
    shifts, axes = (each if type(each) in (list, tuple) else [each] for each in (shift, axis))
    if (
        type(x) is not ndarray
        or x.dtype.kind not in "biufc"
        or not x.size * x.ndim
        or len(shifts) != len(axes)
    ):
        return None
    totals = [0] * x.ndim
    for step, place in zip(shifts, axes, strict=True):
        if not (type(step) is type(place) is int and -x.ndim <= place < x.ndim):
            return None
        totals[place] += step
    halves = (
        [(slice(k, n), slice(n - k)), (slice(k), slice(n - k, n))][: 1 + (k > 0)]
        for n, k in zip(x.shape, map(int.__mod__, totals, x.shape), strict=True)
    )
    result, corners = empty_like(x, x.dtype), list(product(*halves))

    def copy(part: slice) -> None:
        for corner in corners[part]:
            to, source = zip(*corner, strict=True)
            result[to] = x[source]

    in_pieces(copy, len(corners), x.size, None)
    return result
