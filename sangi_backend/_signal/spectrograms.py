"""The functions `stft`, `spectrogram` and `istft`.

Each takes SciPy's arguments in order, and gives None for a call left to SciPy.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.arguments import Array, code_of
from .._core.library import lib
from .declining import expect
from .framer import DOUBLE, SINGLE, Analysis, Framing, Layout, Synthesis, framer, moving
from .settings import (
    Planned,
    as_array,
    count_of,
    expect_positive,
    expect_signal,
    fitted_by,
    frequencies,
    is_named,
    rate_of,
    real_window,
    serve,
    total,
    window_of,
)  # fmt: skip

_EXTENSIONS = {
    None: lib._ZEROS,
    "zeros": lib._ZEROS,
    "constant": lib._EDGE,
    "even": lib._EVEN,
    "odd": lib._ODD,
}
_OUTCOMES = {"psd": lib._POWERS, "magnitude": lib._MAGNITUDES}
_OUTCOMES |= dict.fromkeys(("complex", "angle", "phase"), lib._BINS)
_LONGEST_SINGLE = 1 << 22  # frame whose times a float holds exactly
_LEAST_WEIGHT = 1e-10  # of the overlapping windows; SciPy does not divide by less


def _is_flag(value: Any) -> bool:
    return value is None or isinstance(value, int | np.bool_)


def _scaled(window: Array, dtype: np.dtype[Any], scaling: Any, rate: float) -> Array:
    """SciPy rounds the window to the precision of the result, even where it computes in double."""
    expect(scaling in ("density", "spectrum"))
    window = window.astype(np.finfo(dtype).dtype).astype(float)
    size = np.sqrt(rate * np.sum(window**2)) if scaling == "density" else abs(window.sum())
    expect_positive(size)
    return window / size  # type: ignore[no-any-return]


def _plan(
    layouts: tuple[Layout], fs: Any, window: Any, nperseg: Any, noverlap: Any, nfft: Any,
    detrend: Any, return_onesided: Any, scaling: Any, axis: Any, mode: Any,
    boundary: Any = None, pads: Any = False, share: int = 8,
) -> Planned:  # fmt: skip
    """The frames overlap by the `share`th part of themselves, unless the caller says otherwise."""
    expect_signal(layouts[0], axis)
    expect(type(scaling) is type(mode) is str and _is_flag(return_onesided) and _is_flag(pads))
    expect(
        mode in _OUTCOMES
        and (boundary is None or type(boundary) is str)
        and boundary in _EXTENSIONS
    )
    (shape, _, given), rate, outcome, extension = (
        layouts[0],
        rate_of(fs),
        _OUTCOMES[mode],
        _EXTENSIONS[boundary],
    )
    length = count_of(nperseg, 256 if is_named(window) else len(real_window(window)))
    hop, padded = length - count_of(noverlap, length // share), count_of(nfft, length)
    expect(hop > 0 and 0 < length <= min(shape[axis], padded))
    expect(extension != lib._ODD or given.kind in "fc")  # integers might wrap round
    is_onesided, margin = (
        bool(return_onesided) and given.kind != "c",
        length // 2 if boundary else 0,
    )
    n = shape[axis] + 2 * margin
    n += -(n - length) % hop % length if pads else 0

    # A one-sided power counts its mirror image too, unless it is its own.
    gain = np.sqrt(2) if is_onesided and mode == "psd" else 1
    framing = Framing(
        -margin, length, hop, (n - length) // hop + 1, padded, is_onesided, fitted_by(detrend),
        edge_gain=1 / gain, extension=extension, extended=margin if extension != lib._ZEROS else 0,
    )  # fmt: skip
    dtype, taper = np.result_type(given, np.complex64), window_of(window, length)
    # SciPy makes a window of another precision complex, and then its frames are not real.
    is_mirrored = given.kind != "c" and not is_onesided and np.result_type(taper, "F") == dtype
    framing = framing._replace(negates_zeros=is_mirrored)
    is_single = code_of(given) in "fF" and not pads  # SciPy pads with doubles
    work = SINGLE if is_single and length <= _LONGEST_SINGLE else DOUBLE
    taper = (gain * _scaled(taper, dtype, scaling, rate)).astype(work)
    dtype = dtype if outcome == lib._BINS else np.finfo(dtype).dtype
    analysis = framer(Analysis, framing, outcome, layouts, axis, work, dtype, False, bool(pads))
    bins, place = frequencies(padded, rate, is_onesided), axis % len(shape)
    times = np.arange(length / 2, n - length / 2 + 1, hop) / rate - (
        length / 2 / rate if boundary else 0
    )
    order = moving(len(shape) + 1, -1, place)

    def run(signals: tuple[Array, ...], workers: int | None) -> Any:
        result = analysis.run(taper, signals, workers)
        if result is None:
            return None
        result = result.transpose(order)
        result = np.angle(result) if mode in ("angle", "phase") else result
        result = np.unwrap(result, axis=place) if mode == "phase" else result
        return bins.copy(), times.copy(), result

    warning = "Input data is complex, switching to return_onesided=False"  # SciPy's words
    size = taper.nbytes + bins.nbytes + times.nbytes
    return Planned(run, size, warning if return_onesided and not is_onesided else "")


def spectrogram(
    x: Any, fs: Any, window: Any, nperseg: Any, *rest: Any, workers: int | None = None
) -> Any:
    if not hasattr(x, "shape") or isinstance(nperseg, float) or (x := as_array(x)) is None:
        return None  # unlike the others, it converts neither
    return serve(_plan, (x,), (fs, window, nperseg, *rest), workers)


def stft(x: Any, *settings: Any, workers: int | None = None) -> Any:
    x, (*cutting, boundary, pads, axis, scaling) = as_array(x), settings
    if x is None or type(scaling) is not str or scaling == "density":
        return None
    scaling = "density" if scaling == "psd" else scaling
    return serve(_plan, (x,), (*cutting, scaling, axis, "complex", boundary, pads, 2), workers)


def _overlap_weights(window: Array, hop: int) -> tuple[Array, Array, Array]:
    """The sums of the squares of overlapping windows: from the start of the first frame until all
    overlap, for one hop from then on, and after the last frame's first hop."""
    squares = np.zeros((-(-len(window) // hop), hop))
    squares.flat[: len(window)] = window**2
    rising, falling = squares.cumsum(0), squares[::-1].cumsum(0)[::-1]
    return rising[:-1].ravel(), rising[-1], falling[1:].ravel()[: len(window) - hop]


def _plan_inverse(
    layouts: tuple[Layout], fs: Any, window: Any, nperseg: Any, noverlap: Any, nfft: Any,
    input_onesided: Any, boundary: Any, time_axis: Any, freq_axis: Any, scaling: Any,
) -> Planned:  # fmt: skip
    """The steady weights go into the window, so only the two ends need a pass of their own.

    SciPy's tests want float32 within two last bits of `ShortTimeFFT`, so this too works in double.
    """
    (shape, _, given), rate = layouts[0], rate_of(fs)
    for axis in time_axis, freq_axis:
        expect_signal(layouts[0], axis)
    time_axis, freq_axis = time_axis % len(shape), freq_axis % len(shape)
    expect(
        given.kind == "c"
        and time_axis != freq_axis
        and _is_flag(input_onesided)
        and _is_flag(boundary)
    )
    expect(type(scaling) is str and scaling in ("spectrum", "psd"))
    frames, implied = (
        shape[time_axis],
        2 * (shape[freq_axis] - 1) if input_onesided else shape[freq_axis],
    )
    length = count_of(nperseg, implied)
    padded = count_of(nfft, length if input_onesided and length == implied + 1 else implied)
    hop, margin = length - count_of(noverlap, length // 2), length // 2 if boundary else 0
    expect(0 < hop <= length <= padded and length > 1)
    framing = Framing(-margin, length, hop, frames, padded, bool(input_onesided))
    count = length + (frames - 1) * hop - 2 * margin
    taper = window_of(window, length)
    head, steady, tail = _overlap_weights(taper, hop)
    expect(framing.bins == shape[freq_axis] and np.isfinite(steady).all())
    expect(min(frames * hop, count + margin) - max(len(head), margin) >= hop)

    end = max(0, len(tail) - margin)  # SciPy warns of weights that are too small to divide by
    expect(
        min(head[margin:].min(initial=1), steady.min(), tail[:end].min(initial=1)) > _LEAST_WEIGHT
    )
    head, tail = (
        np.resize(steady, len(head))[margin:] / head[margin:],
        np.resize(steady, end) / tail[:end],
    )
    gain = taper.sum() if scaling == "spectrum" else np.sqrt(rate * total(taper**2))
    taper = taper / np.resize(steady, length) * (float(gain) / padded)
    synthesis = framer(
        Synthesis, framing, layouts[0], (freq_axis, time_axis), count, np.finfo(given).dtype
    )
    order = moving(len(shape) - 1, -1, time_axis - (freq_axis < time_axis))

    def run(spectra: tuple[Array, ...], workers: int | None) -> Any:
        x = synthesis.run(taper, spectra[0], workers)
        if x is None:
            return None
        x[..., : len(head)] *= head
        x[..., count - len(tail) :] *= tail
        x = x.transpose(order)
        times = np.arange(float(len(x)))  # of the first axis, as in SciPy, even if that is not time
        return np.divide(times, rate, out=times), x

    return Planned(run, 3 * taper.nbytes)


def istft(spectra: Any, *settings: Any, workers: int | None = None) -> Any:
    spectra = as_array(spectra)
    return None if spectra is None else serve(_plan_inverse, (spectra,), settings, workers)
