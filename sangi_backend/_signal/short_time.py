"""The methods of `scipy.signal.ShortTimeFFT`, which compute in double.

Each takes SciPy's arguments, and gives None for a call left to SciPy. All that is known of the
object comes from its public attributes, and is read anew at each call.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from .._core.aliases import Array, Function, Values
from .._core.library import lib
from .._core.store import remembered
from .averages import expect_pair
from .declining import DeclinedError, attempt, expect
from .framer import DOUBLE, Framing, analysis, expect_to_win, moving, run_frames, synthesis
from .settings import count_of, expect_signal, fitted_by, layout_of, real_window

_EXTENSIONS = {"zeros": lib._ZEROS, "edge": lib._EDGE, "even": lib._EVEN, "odd": lib._ODD}


def _ask(function: Function, *args: Any) -> Any:
    try:
        return function(*args)
    except ValueError:  # SciPy's own code will raise it again
        raise DeclinedError from None


def _framing(transform: Any, first: int, frames: int) -> tuple[Framing, float]:
    """The frames, and the gain of a one-sided bin that also stands for its conjugate."""
    mode, length, shift = transform.fft_mode, transform.m_num, transform.phase_shift
    padded, hop = count_of(transform.mfft, 0, truncates=False), count_of(transform.hop, 0)
    expect(transform.win.shape == (length,) and length <= padded)
    framing = Framing(
        first, length, hop, frames, padded, transform.onesided_fft,
        rotation=0 if shift is None else (shift + transform.m_num_mid) % length,
        shift=padded // 2 if mode == "centered" else 0,
    )  # fmt: skip
    return framing, 1 if mode != "onesided2X" else math.sqrt(2) if transform.scaling == "psd" else 2


def _analyse(
    transform: Any, outcome: int, signals: Values, detr: Any, p0: Any, p1: Any,
    k_offset: Any, padding: Any, axis: Any,
) -> Array:  # fmt: skip
    expect(all(type(x) in (np.ndarray, np.memmap) for x in signals) and detr is not False)
    expect(type(padding) is str and padding in _EXTENSIONS and k_offset is not None)
    expect_signal(layout_of(signals[0]), axis)
    n, rank = signals[0].shape[axis], max(x.ndim for x in signals)
    expect_to_win(signals[0].size // n, n // transform.hop, transform.mfft, True)  # decline early
    layouts, extension = tuple(map(layout_of, signals)), _EXTENSIONS[padding]
    for layout in layouts:
        expect_signal(layout, axis)
        expect(extension != lib._ODD or layout[2].kind in "fc")  # integers might wrap round
    expect_pair(layouts, axis)
    p0, p1 = (None if p is None else count_of(p, 0, truncates=False) for p in (p0, p1))
    p0, p1 = _ask(transform.p_range, n, p0, p1)
    first = p0 * transform.hop - transform.m_num_mid + count_of(k_offset, 0, truncates=False)
    framing, gain = _framing(transform, first, p1 - p0)
    expect(
        signals[-1].shape[axis] == n and not (framing.is_onesided and signals[0].dtype.kind == "c")
    )
    is_rotated_and_padded = transform.phase_shift is not None and framing.padded > framing.length
    expect(rank < 3 or not is_rotated_and_padded)  # SciPy pads along the wrong axis, and fails

    # SciPy cuts out a hop more than it needs, and reflects only that part, perhaps repeatedly.
    end = first + framing.frames * framing.hop + framing.length
    inside, extended = min(end, n) - max(first, 0), max(0, -first, end - framing.hop - n)
    expect(inside > (extended if extension in (lib._EVEN, lib._ODD) else 0))
    framing = framing._replace(
        fitted=fitted_by(detr),
        edge_gain=1 / gain,
        extension=extension,
        extended=extended * (extension != lib._ZEROS),
        is_piece=True,
        negates_zeros=not framing.is_onesided and signals[0].dtype.kind != "c",
    )
    dtype = np.dtype(float if outcome == lib._POWERS else complex)
    handle = remembered[analysis, framing, outcome, layouts, axis, DOUBLE, dtype, True]
    window = np.multiply(real_window(transform.win), gain, dtype=float)
    return run_frames(handle, window, signals).transpose(moving(rank + 1, -2, axis % rank))


def stft_detrend(transform: Any, x: Any, detr: Any, p0: Any, p1: Any, **named: Any) -> Any:
    return attempt(partial(_analyse, **named), transform, lib._BINS, (x,), detr, p0, p1)


def stft(transform: Any, x: Any, p0: Any, p1: Any, **named: Any) -> Any:
    return stft_detrend(transform, x, None, p0, p1, **named)


def spectrogram(transform: Any, x: Any, y: Any, detr: Any, **named: Any) -> Any:
    outcome, signals = (lib._POWERS, (x,)) if y is None or y is x else (lib._CROSS_PRODUCTS, (y, x))
    return attempt(partial(_analyse, **named), transform, outcome, signals, detr)


def istft(transform: Any, spectra: Any, k0: Any, k1: Any, *, f_axis: Any, t_axis: Any) -> Any:
    return attempt(_synthesise, transform, spectra, k0, k1, f_axis, t_axis)


def _synthesise(transform: Any, spectra: Any, k0: Any, k1: Any, f_axis: Any, t_axis: Any) -> Array:
    expect(
        type(spectra) in (np.ndarray, np.memmap) and spectra.dtype.kind == "c" and k0 is not None
    )
    for axis in f_axis, t_axis:
        expect_signal(layout_of(spectra), axis)
    rank, hop, least = spectra.ndim, transform.hop, transform.p_min
    f_axis, t_axis, half = f_axis % rank, t_axis % rank, transform.m_num - transform.m_num_mid
    expect(f_axis != t_axis)
    expect(spectra.shape[t_axis] >= _ask(transform.p_num, half))
    most = spectra.shape[t_axis] + least
    end = (most - 1) * hop + half
    k0, k1 = count_of(k0, 0, truncates=False), count_of(k1, end, truncates=False)
    expect(transform.k_min <= k0 and k0 + half <= k1 <= end)

    # These are the frames that SciPy adds up. They must cover the samples, with no gaps.
    p0, p1 = k0 // hop + (least if k0 >= 0 else 0), min(_ask(transform.p_max, k1), most)
    framing, gain = _framing(transform, p0 * hop - transform.m_num_mid - k0, p1 - p0)
    expect(least <= p0 < p1 and hop <= framing.length and -framing.length <= framing.first <= 0)
    expect(k1 <= (p1 - 1) * hop + half)
    window = np.divide(
        real_window(_ask(getattr, transform, "dual_win")), gain * framing.padded, dtype=float
    )
    expect(len(window) == framing.length and spectra.shape[f_axis] == framing.bins)
    spectra = spectra[(slice(None),) * t_axis + (slice(p0 - least, p1 - least),)]
    framing, axes = framing._replace(edge_gain=gain), (f_axis, t_axis)
    handle = remembered[synthesis, framing, layout_of(spectra), axes, k1 - k0, DOUBLE]
    order = moving(rank - 1, -1, f_axis if f_axis < rank - 1 else t_axis)
    return run_frames(handle, window, (spectra,)).transpose(order)
