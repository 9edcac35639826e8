"""The compiled loop of `upfirdn`.

Results that lie `up` apart have the same taps, so a long channel is cut into segments of whole
periods, and C takes those for channels. It knows nothing of boundaries: the few results that meet
one are computed from an extended copy of that end.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .._core.aliases import Array, Dtype, Function, Values
from .._core.library import lib
from .._core.native import run_channels
from .._core.pieces import in_pieces
from .._core.trials import sample

_SEGMENT = 512  # samples, at the least
_MOST_REACH = 1 << 15  # samples of one result and of the step to the next, which bounds the scratch
_LEAST_TERMS = 2  # for each sample; with fewer, loading them all costs more than we gain


def _margin(x: Array, count: int, mode: int, fill: Any) -> Any:
    """What SciPy's mode of that number puts before the rows, the nearest sample first."""
    end, inside = x[..., :1], x[..., 1 : count + 1]
    if mode in (0, 2):
        return (end if mode else np.full_like(end, fill)).repeat(count, -1)
    if mode in (3, 8):  # "smooth" and "line"; NumPy would divide a complex number otherwise
        gap = 1 if mode == 3 else x.shape[-1] - 1
        slope = ((end - x[..., gap, None]).copy().view(x.real.dtype) / gap).view(x.dtype)
        return end + np.arange(1, count + 1, dtype=x.real.dtype) * slope
    first, last = x[..., :count], x[..., : -count - 1 : -1]
    return {1: first, 4: last, 5: inside, 6: -first, 7: end - (inside - end)}[mode]


def _resample(taps: Array, x: Array, y: Array, down: int, time: int) -> None:
    """Computes the results `y`. The first has the phase `time % up`, and starts at `x[..., 0]`. C
    reads as many samples as the results need, which for a segment is more than its own."""
    up, reach = taps.shape
    periods = max(_SEGMENT, reach) // down | 1  # odd, against set conflicts
    count = y.shape[-1] // (periods * up)

    def segments(rows: Array, step: int) -> Array:
        *strides, stride = rows.strides
        return as_strided(rows, (*rows.shape[:-1], count, step), (*strides, step * stride, stride))

    def run(samples: Array, results: Array) -> None:
        run_channels(lib._RESAMPLER, taps, samples, results, results[..., :0], down, time % up)

    if count:
        run(segments(x, periods * down), segments(y, periods * up))
    if (rest := y[..., count * periods * up :]).size:
        run(x[..., count * periods * down :], rest)


def upfirdn(
    agrees: Function, x: Array, taps: Array, out: Array, up: int, down: int, axis: int, mode: int,
    fill: float,
) -> Array | None:  # fmt: skip
    """`_apply`. The taps are reversed, and listed phase by phase."""
    if not (x.dtype == taps.dtype == out.dtype and x.dtype.char in "fdFD" and 0 <= mode <= 8):
        return None
    n, total, reach = x.shape[axis], out.shape[axis], taps.size // up
    if not (reach < n and _LEAST_TERMS * down <= taps.size and reach + down // up < _MOST_REACH):
        return None
    if (total - 1) * down // up >= n + reach - 1 or not (
        np.isfinite(taps).all() and agrees(x.dtype, mode)
    ):
        return None
    taps = (taps if taps.imag.any() else taps.real.copy()).reshape(up, reach)
    rows, results = (np.atleast_2d(np.moveaxis(each, axis, -1)) for each in (x, out))
    # The results [first, last) meet no boundary.
    first, last = (min(total, -(-edge * up // down)) for edge in (reach - 1, n))

    def ends(part: slice) -> None:
        x, y = rows[part], results[part]
        head = _margin(x, reach - 1, mode, fill)[..., ::-1], x[..., :reach]
        tail = x[..., last * down // up - reach + 1 :], _margin(x[..., ::-1], reach - 1, mode, fill)
        _resample(taps, np.concatenate(head, -1), y[..., :first], down, 0)
        _resample(taps, np.concatenate(tail, -1), y[..., last:], down, last * down)

    with np.errstate(all="ignore"):
        in_pieces(ends, len(rows), x.size // n * reach * 8, None)
        inside = rows[..., first * down // up - reach + 1 :]
        _resample(taps, inside, results[..., first:last], down, first * down)
        # In C's complex product, one part that is not finite spoils the other, even beside a zero.
        if x.dtype.kind == "c" and not np.isfinite(out.sum()):
            out[...] = 0
            return None
    return out


def trials(dtype: Dtype, mode: int) -> Iterator[Values]:
    for taps in sample(dtype, (18,)), sample("f", (18,)).astype(dtype):
        yield sample(dtype, (2, 20)), taps, np.zeros((2, 37), dtype), 3, 2, 1, mode, 0.3
