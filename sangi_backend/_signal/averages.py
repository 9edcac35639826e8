"""Spectra that are averaged over frames. SciPy computes these in double, whatever the input.

Each function takes SciPy's arguments in order, and gives None for a call left to SciPy.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.aliases import Array, Layout, Values
from .._core.library import lib
from .._core.pieces import PIECE, in_pieces
from .._core.store import remembered
from .declining import expect
from .framer import DOUBLE, Framing, analysis, moving, run_frames, summed_bins, without
from .settings import (
    Planned,
    count_of,
    expect_positive,
    expect_signal,
    fitted_by,
    frame_length,
    frequencies,
    is_named,
    rate_of,
    serve,
    total,
    window_of,
)

_FEW_FRAMES = 8  # are sorted for all bins at once, since NumPy takes long to start on each bin


def expect_pair(layouts: tuple[Layout, ...], axis: int) -> None:
    """Declines two signals unless their channels broadcast, and the axis is the same in both."""
    first, second = (without(layouts[i][0], axis) for i in (0, -1))
    expect(axis < 0 or len(first) == len(second))
    expect(all(m == n or 1 in (m, n) for m, n in zip(first[::-1], second[::-1], strict=False)))
    expect((layouts[0][2].kind == "c") == (layouts[-1][2].kind == "c"))


def _scaled(window: Array, repeats: int, scaling: Any, rate: float) -> Array:
    """Each sample of the window stands for that many."""
    expect(scaling in ("density", "spectrum"))
    is_density = scaling == "density"
    size = (
        np.sqrt(total(window**2) * repeats * rate) if is_density else abs(total(window)) * repeats
    )
    expect_positive(size)
    return (window * (1 / size)).astype(float, copy=False)  # type: ignore[no-any-return]


def _median(terms: Array) -> Array:
    """The median along the last axis, which it reorders. `np.median` is much slower."""
    if terms.dtype.kind == "c":
        return _median(terms.real.copy()) + _median(terms.imag.copy()) * 1j
    count = terms.shape[-1]
    if count > _FEW_FRAMES:
        terms.partition(middle := count // 2)
        upper = terms[..., middle]
        return upper if count % 2 else (terms[..., :middle].max(-1) + upper) / 2
    rows = [terms[..., i] for i in range(count)]
    for turn in range(count):  # an odd-even transposition sort
        for i in range(turn % 2, count - 1, 2):
            rows[i], rows[i + 1] = np.minimum(*rows[i : i + 2]), np.maximum(*rows[i : i + 2])
    return (rows[count // 2] + rows[~(count // 2)]) / 2  # type: ignore[no-any-return]


def _median_bias(count: int) -> float:
    """The expected median of that many exponential variables, divided by their mean."""
    terms = np.arange(1.0, (count - 1) // 2 * 2 + 2)
    terms[1::2] *= -1
    return float(np.sum(1 / terms))


def _from_sums(outcome: int, room: int, sums: Array, bins: slice) -> Array:
    def summed(row: Array) -> Array:
        return row[0, ..., bins] if len(row) == 1 else row[..., bins].sum(0)

    if outcome == lib._POWERS:
        return summed(sums)
    cross = summed(sums.view(complex))
    if outcome == lib._CROSS_PRODUCTS:
        return cross
    return abs(cross) ** 2 / summed(sums[..., 2 * room :]) / summed(sums[..., 3 * room :])


def _plan(
    layouts: tuple[Layout, ...], outcome: int, fs: Any, window: Any, nperseg: Any, noverlap: Any,
    nfft: Any, detrend: Any, return_onesided: Any, scaling: Any, axis: Any, average: Any,
) -> Planned:  # fmt: skip
    for layout in layouts:
        expect_signal(layout, axis)
    expect_pair(layouts, axis)
    expect(type(scaling) is type(average) is str and isinstance(return_onesided, int | np.bool_))
    shapes, rate = [shape for shape, *_ in layouts], rate_of(fs)
    n = max(shape[axis] for shape in shapes)
    length, warning = frame_length(window, nperseg), ""
    if length > n and outcome == lib._POWERS and is_named(window):
        warning = (
            f"nperseg={length} is greater than signal length max(len(x), len(y)) = {n}, "
            f"using nperseg = {n}"
        )
        length = n
    if min(shape[axis] for shape in shapes) < n:  # SciPy pads with zeros of the other's shape
        expect(outcome != lib._COHERENCES and without(shapes[0], axis) == without(shapes[1], axis))
    overlap, padded = count_of(noverlap, length // 2), count_of(nfft, length)
    expect(overlap < length <= min(n, padded) and length > 0)
    hop, is_onesided = length - overlap, bool(return_onesided) and layouts[0][2].kind != "c"
    # A one-sided power includes that of the conjugate bin, except at DC and Nyquist.
    is_flat, gain = type(window) is str and window == "boxcar", 1.0 + is_onesided
    framing = Framing(
        0, length, hop, (n - overlap) // hop, padded, is_onesided, fitted_by(detrend),
        edge_gain=gain**-0.5, is_flat=is_flat,
    )  # fmt: skip
    taper = window_of(window, 1 if is_flat else length)
    taper = _scaled(taper, length // len(taper), scaling, rate)
    expect(average in ("mean", "median"))
    is_median = average == "median" and framing.frames > 2
    gain /= _median_bias(framing.frames) if is_median else framing.frames
    each_frame = np.dtype(float if outcome == lib._POWERS else complex) if is_median else None
    is_transposed = framing.frames > _FEW_FRAMES
    handle = remembered[
        analysis, framing, outcome, layouts, axis, DOUBLE, each_frame, is_transposed
    ]
    room, count = summed_bins(framing), framing.bins
    scale = np.array(1.0 if outcome == lib._COHERENCES else gain)
    dtype = np.result_type(*(given for *_, given in layouts), np.complex64)
    dtype = dtype if outcome == lib._CROSS_PRODUCTS else np.finfo(dtype).dtype
    bins, order = frequencies(padded, rate, is_onesided), moving(max(map(len, shapes)), -1, axis)

    def run(signals: Values, workers: int | None) -> Any:
        terms = run_frames(handle, taper, signals, workers)
        terms = terms.swapaxes(-1, -2) if is_median and not is_transposed else terms
        channels = terms.shape[:-2] if is_median else terms.shape[1:-1]
        result = np.empty((*channels, count), dtype)

        def average(part: slice) -> None:
            own = (
                _median(terms[..., part, :])
                if is_median
                else _from_sums(outcome, room, terms, part)
            )
            np.multiply(own, scale, result[..., part])

        in_pieces(average, count, terms.size, workers)
        return bins(workers), result.transpose(order)

    return Planned(run, taper.nbytes + 8 * min(count, PIECE), warning)


def welch(x: Any, *settings: Any, workers: int | None = None) -> Any:
    return serve(_plan, (x,), (lib._POWERS, *settings), workers)


def csd(x: Any, y: Any, *settings: Any, workers: int | None = None) -> Any:
    if y is x:
        return welch(x, *settings, workers=workers)
    return serve(_plan, (x, y), (lib._CROSS_PRODUCTS, *settings), workers)


def coherence(x: Any, y: Any, *settings: Any, workers: int | None = None) -> Any:
    *cutting, axis = settings
    return serve(_plan, (x, y), (lib._COHERENCES, *cutting, True, "density", axis, "mean"), workers)


def _plan_periodogram(
    layouts: tuple[Layout], fs: Any, window: Any, nfft: Any, detrend: Any, return_onesided: Any,
    scaling: Any, axis: Any,
) -> Planned:  # fmt: skip
    """It is Welch's method with one frame, which takes the first samples if there are too many."""
    expect_signal(layouts[0], axis)
    shape, strides, dtype = layouts[0]
    length = min(shape[axis], count_of(nfft, shape[axis], truncates=False))
    expect(length > 0)
    shape = tuple(length if i == axis % len(shape) else n for i, n in enumerate(shape))
    return _plan(
        ((shape, strides, dtype),), lib._POWERS, fs, "boxcar" if window is None else window,
        length, 0, nfft, detrend, return_onesided, scaling, axis, "mean",
    )  # fmt: skip


def periodogram(x: Any, *settings: Any, workers: int | None = None) -> Any:
    return serve(_plan_periodogram, (x,), settings, workers)
