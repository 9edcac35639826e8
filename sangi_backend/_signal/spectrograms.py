"""The functions `stft`, `spectrogram` and `istft`.

Each takes SciPy's arguments in order, and gives None for a call left to SciPy.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.aliases import Array, Dtype, Layout, Values
from .._core.arguments import code_of
from .._core.library import lib
from .._core.pieces import PIECE
from .._core.store import remembered
from .declining import expect
from .framer import DOUBLE, SINGLE, Framing, analysis, moving, run_frames, synthesis, without
from .settings import (
    Planned,
    count_of,
    expect_positive,
    expect_signal,
    fitted_by,
    frame_length,
    frequencies,
    ramp,
    rate_of,
    serve,
    total,
    window_of,
)

_EXTENSIONS = {
    None: lib._ZEROS,
    "zeros": lib._ZEROS,
    "constant": lib._EDGE,
    "even": lib._EVEN,
    "odd": lib._ODD,
}
_OUTCOMES = {"psd": lib._POWERS, "magnitude": lib._MAGNITUDES}
_OUTCOMES |= dict.fromkeys(("complex", "angle", "phase"), lib._BINS)
_LONGEST_SINGLE = 1 << 22  # points in a frame; beyond, float32 cannot hold their times exactly
_LEAST_WEIGHT = 1e-10  # of the overlapping windows; SciPy does not divide by less


def _is_flag(value: Any) -> bool:
    return value is None or isinstance(value, int | np.bool_)


def _scaled(window: Array, dtype: Dtype, scaling: Any, rate: float) -> Array:
    """SciPy rounds the window to the precision of the result, even where it computes in double."""
    expect(scaling in ("density", "spectrum"))
    window = window.astype(np.finfo(dtype).dtype).astype(float)
    size = np.sqrt(rate * np.sum(window**2)) if scaling == "density" else abs(window.sum())
    expect_positive(size)
    return window / size  # type: ignore[no-any-return]


def _plan(
    layouts: tuple[Layout], fs: Any, window: Any, nperseg: Any, noverlap: Any, nfft: Any,
    detrend: Any, return_onesided: Any, scaling: Any, axis: Any, mode: Any,
    boundary: Any = None, pads: Any = False, overlap_divisor: int = 8,
) -> Planned:  # fmt: skip
    """Plans `spectrogram` or `stft`. The default overlap is `nperseg // overlap_divisor`."""
    expect_signal(layouts[0], axis)
    expect(type(scaling) is type(mode) is str and _is_flag(return_onesided) and _is_flag(pads))
    expect(mode in _OUTCOMES and isinstance(boundary, str | None) and boundary in _EXTENSIONS)
    (shape, _, given), rate = layouts[0], rate_of(fs)
    outcome, extension = _OUTCOMES[mode], _EXTENSIONS[boundary]
    length = frame_length(window, nperseg)
    hop, padded = length - count_of(noverlap, length // overlap_divisor), count_of(nfft, length)
    expect(hop > 0 and 0 < length <= min(shape[axis], padded))
    expect(extension != lib._ODD or given.kind in "fc")  # integers might wrap round
    is_onesided = bool(return_onesided) and given.kind != "c"
    margin = length // 2 if boundary else 0
    n = shape[axis] + 2 * margin
    n += -(n - length) % hop % length if pads else 0

    # A one-sided power includes that of the conjugate bin, except at DC and Nyquist.
    gain = np.sqrt(2) if is_onesided and mode == "psd" else 1
    framing = Framing(
        -margin, length, hop, (n - length) // hop + 1, padded, is_onesided, fitted_by(detrend),
        edge_gain=1 / gain, extension=extension, extended=margin if extension != lib._ZEROS else 0,
    )  # fmt: skip
    dtype, taper = np.result_type(given, np.complex64), window_of(window, length)
    # SciPy makes a window of another precision complex, and then its frames are not real.
    is_hermitian = given.kind != "c" and not is_onesided and np.result_type(taper, "F") == dtype
    framing = framing._replace(negates_zeros=is_hermitian)
    is_single = code_of(given) in "fF" and not pads  # SciPy pads with doubles
    work = SINGLE if is_single and length <= _LONGEST_SINGLE else DOUBLE
    taper = (gain * _scaled(taper, dtype, scaling, rate)).astype(work)
    dtype = dtype if outcome == lib._BINS else np.finfo(dtype).dtype
    handle = remembered[analysis, framing, outcome, layouts, axis, work, dtype, False, bool(pads)]
    bins, place = frequencies(padded, rate, is_onesided), axis % len(shape)
    times = np.arange(length / 2, n - length / 2 + 1, hop) / rate
    times -= length / 2 / rate if boundary else 0
    order = moving(len(shape) + 1, -1, place)

    def run(signals: Values, workers: int | None) -> Any:
        result = run_frames(handle, taper, signals, workers).transpose(order)
        result = np.angle(result) if mode in ("angle", "phase") else result
        result = np.unwrap(result, axis=place) if mode == "phase" else result
        return bins(workers), times.copy(), result

    warning = "Input data is complex, switching to return_onesided=False"  # SciPy's words
    size = taper.nbytes + 8 * framing.bins + times.nbytes
    return Planned(run, size, warning if return_onesided and not is_onesided else "")


def spectrogram(
    x: Any, fs: Any, window: Any, nperseg: Any, *rest: Any, workers: int | None = None
) -> Any:
    if not hasattr(x, "shape") or isinstance(nperseg, float):
        return None  # SciPy's `spectrogram` accepts neither a list nor a float there
    return serve(_plan, (x,), (fs, window, nperseg, *rest), workers)


def stft(x: Any, *settings: Any, workers: int | None = None) -> Any:
    *cutting, boundary, pads, axis, scaling = settings
    if type(scaling) is not str or scaling == "density":
        return None
    scaling = "density" if scaling == "psd" else scaling
    return serve(_plan, (x,), (*cutting, scaling, axis, "complex", boundary, pads, 2), workers)


def _overlap_weights(window: Array, hop: int) -> tuple[Array, Array, Array]:
    """The sums of the squares of overlapping windows, in three parts: the rise at the start, one
    hop of the steady state, and the fall at the end."""
    squares = np.zeros((-(-len(window) // hop), hop))
    squares.flat[: len(window)] = window**2
    rising, falling = squares.cumsum(0), squares[::-1].cumsum(0)[::-1]
    return rising[:-1].ravel(), rising[-1], falling[1:].ravel()[: len(window) - hop]


def _plan_inverse(
    layouts: tuple[Layout], fs: Any, window: Any, nperseg: Any, noverlap: Any, nfft: Any,
    input_onesided: Any, boundary: Any, time_axis: Any, freq_axis: Any, scaling: Any,
) -> Planned:  # fmt: skip
    """The steady weights go into the window, so only the two ends need a pass of their own.

    It computes in double, since SciPy's tests want float32 within two ulps of `ShortTimeFFT`.
    """
    (shape, _, given), rate = layouts[0], rate_of(fs)
    for axis in time_axis, freq_axis:
        expect_signal(layouts[0], axis)
    time_axis, freq_axis = time_axis % len(shape), freq_axis % len(shape)
    expect(given.kind == "c" and time_axis != freq_axis)
    expect(_is_flag(input_onesided) and _is_flag(boundary))
    expect(type(scaling) is str and scaling in ("spectrum", "psd"))
    frames, bins = shape[time_axis], shape[freq_axis]
    implied = 2 * (bins - 1) if input_onesided else bins
    length = count_of(nperseg, implied)
    padded = count_of(nfft, length if input_onesided and length == implied + 1 else implied)
    hop, margin = length - count_of(noverlap, length // 2), length // 2 if boundary else 0
    expect(0 < hop <= length <= padded and length > 1)
    framing = Framing(-margin, length, hop, frames, padded, bool(input_onesided))
    count = length + (frames - 1) * hop - 2 * margin
    taper = window_of(window, length)
    head, steady, tail = _overlap_weights(taper, hop)
    expect(framing.bins == bins and np.isfinite(steady).all())
    expect(min(frames * hop, count + margin) - max(len(head), margin) >= hop)

    end = max(0, len(tail) - margin)  # SciPy warns of weights that are too small to divide by
    weights = head[margin:], steady, tail[:end]
    expect(min(part.min(initial=1) for part in weights) > _LEAST_WEIGHT)
    head = np.resize(steady, len(head))[margin:] / head[margin:]
    tail = np.resize(steady, end) / tail[:end]
    gain = taper.sum() if scaling == "spectrum" else np.sqrt(rate * total(taper**2))
    taper = taper / np.resize(steady, length) * (float(gain) / padded)
    real = np.finfo(given).dtype
    handle = remembered[synthesis, framing, layouts[0], (freq_axis, time_axis), count, real]
    order = moving(len(shape) - 1, -1, time_axis - (freq_axis < time_axis))
    # SciPy gives the times of the first axis, even if that is not time.
    first_length = (*without(shape, freq_axis, time_axis), count)[order[0]]
    times = ramp(first_length, lambda k: np.divide(k, rate, k))

    def run(spectra: Values, workers: int | None) -> Any:
        x = run_frames(handle, taper, spectra, workers)
        x[..., : len(head)] *= head
        x[..., count - len(tail) :] *= tail
        return times(workers), x.transpose(order)

    return Planned(run, 3 * taper.nbytes + 8 * min(first_length, PIECE))


def istft(spectra: Any, *settings: Any, workers: int | None = None) -> Any:
    return serve(_plan_inverse, (spectra,), settings, workers)
