"""Spectra that are averaged over frames. SciPy computes these in double, whatever the input.

Each function takes SciPy's arguments in order, and gives None for a call left to SciPy.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.aliases import Array, Layout, Values
from .._core.library import lib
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
    rate_of,
    serve,
    total,
    window_of,
)


def expect_pair(layouts: tuple[Layout, ...], axis: int) -> None:
    """Declines two signals unless their channels broadcast, and the axis is the same in both."""
    first, second = (without(layouts[i][0], axis) for i in (0, -1))
    expect(axis < 0 or len(first) == len(second))
    expect(all(m == n or 1 in (m, n) for m, n in zip(first[::-1], second[::-1], strict=False)))
    expect((layouts[0][2].kind == "c") == (layouts[-1][2].kind == "c"))


def _scaled(window: Array, scaling: Any, rate: float) -> Array:
    expect(scaling in ("density", "spectrum"))
    size = np.sqrt(total(window**2) * rate) if scaling == "density" else abs(total(window))
    expect_positive(size)
    return (window * (1 / size)).astype(float, copy=False)  # type: ignore[no-any-return]


def _median(terms: Array) -> Array:
    """The median along the last axis, which it reorders. `np.median` is much slower."""
    if terms.dtype.kind == "c":
        return _median(terms.real.copy()) + _median(terms.imag.copy()) * 1j
    middle = terms.shape[-1] // 2
    terms.partition(middle)
    upper = terms[..., middle]
    return upper if terms.shape[-1] % 2 else (terms[..., :middle].max(-1) + upper) / 2


def _median_bias(count: int) -> float:
    """The expected median of that many exponential variables, divided by their mean."""
    terms = np.arange(1.0, (count - 1) // 2 * 2 + 2)
    terms[1::2] *= -1
    return float(np.sum(1 / terms))


def _from_sums(outcome: int, gains: Array, room: int, sums: Array) -> Array:
    sums, bins = sums[0] if len(sums) == 1 else sums.sum(0), len(gains)
    if outcome == lib._POWERS:
        return sums[..., :bins] * gains
    cross = sums.view(complex)[..., :bins]
    if outcome == lib._CROSS_PRODUCTS:
        return cross * gains
    return abs(cross) ** 2 / sums[..., 2 * room :][..., :bins] / sums[..., 3 * room :][..., :bins]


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
    length = frame_length(window, nperseg)
    if min(shape[axis] for shape in shapes) < n:  # SciPy pads with zeros of the other's shape
        expect(outcome != lib._COHERENCES and without(shapes[0], axis) == without(shapes[1], axis))
    overlap, padded = count_of(noverlap, length // 2), count_of(nfft, length)
    expect(overlap < length <= min(n, padded) and length > 0)
    hop, is_onesided = length - overlap, bool(return_onesided) and layouts[0][2].kind != "c"
    framing = Framing(0, length, hop, (n - overlap) // hop, padded, is_onesided, fitted_by(detrend))
    taper = _scaled(window_of(window, length), scaling, rate)
    gains = np.ones(framing.bins)
    gains[1 : (padded + 1) // 2] += is_onesided
    expect(average in ("mean", "median"))
    is_median = average == "median" and framing.frames > 2
    gains /= _median_bias(framing.frames) if is_median else framing.frames
    each_frame = np.dtype(float if outcome == lib._POWERS else complex) if is_median else None
    handle = remembered[analysis, framing, outcome, layouts, axis, DOUBLE, each_frame, True]
    room = summed_bins(framing)
    dtype = np.result_type(*(given for *_, given in layouts), np.complex64)
    dtype = dtype if outcome == lib._CROSS_PRODUCTS else np.finfo(dtype).dtype
    bins, order = frequencies(padded, rate, is_onesided), moving(max(map(len, shapes)), -1, axis)

    def run(signals: Values, workers: int | None) -> Any:
        terms = run_frames(handle, taper, signals, workers)
        result = _median(terms) * gains if is_median else _from_sums(outcome, gains, room, terms)
        return bins.copy(), result.astype(dtype, copy=False).transpose(order)

    return Planned(run, taper.nbytes + 2 * bins.nbytes)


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
