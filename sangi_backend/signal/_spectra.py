"""Short-time spectra, their averages and their inverse."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from .._core.aliases import Array, ArrayLike, Function, Values
from .._core.arguments import worker_count
from .._core.modules import imported
from .._signal import averages, spectrograms
from ._scipy import by_scipy

Window: TypeAlias = "str | Values | ArrayLike"
Detrend: TypeAlias = str | bool | Callable[[Array], Array] | None
Pair: TypeAlias = tuple[Array, Array]
Triple: TypeAlias = tuple[Array, Array, Array]


@cache
def _knows_suffixes() -> bool:
    return not imported("scipy").__version__.startswith("1.16.")


def _known(window: Any) -> Any:
    """Drops the suffix "_periodic" for SciPy 1.16, which lacks it and is periodic anyway."""
    name = window[0] if type(window) is tuple and window else window
    if type(name) is not str or _knows_suffixes():
        return window
    name = name.removesuffix("_periodic")
    return (name, *window[1:]) if type(window) is tuple else name


def _call(ours: Function, workers: int | None, *args: Any) -> Any:
    workers = None if workers is None else worker_count(workers)
    answer = ours(*args, workers=workers)
    if answer is not None:
        return answer
    # SciPy's means round differently with other strides. The two signals may be one array.
    dense = {id(x): np.asarray(x, order="C") for x in args if type(x) is np.ndarray}
    return by_scipy(ours.__name__, workers, *(dense.get(id(x), x) for x in args))


def periodogram(
    x: ArrayLike, fs: float = 1.0, window: Window | None = "boxcar", nfft: int | None = None,
    detrend: Detrend = "constant", return_onesided: bool = True, scaling: str = "density",
    axis: int = -1, *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """`scipy.signal.periodogram`: the frequencies, and the power of the whole signal at each."""
    settings = fs, _known(window), nfft, detrend, return_onesided, scaling, axis
    result: Pair = _call(averages.periodogram, workers, x, *settings)
    return result


def welch(
    x: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic", nperseg: int | None = None,
    noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
    return_onesided: bool = True, scaling: str = "density", axis: int = -1, average: str = "mean",
    *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """`scipy.signal.welch`: the frequencies, and the average power of the frames at each."""
    cutting = fs, _known(window), nperseg, noverlap, nfft, detrend
    result: Pair = _call(
        averages.welch, workers, x, *cutting, return_onesided, scaling, axis, average
    )
    return result


def csd(
    x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic",
    nperseg: int | None = None, noverlap: int | None = None, nfft: int | None = None,
    detrend: Detrend = "constant", return_onesided: bool = True, scaling: str = "density",
    axis: int = -1, average: str = "mean", *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """`scipy.signal.csd`: the frequencies, and the average cross power of two signals at each."""
    cutting = fs, _known(window), nperseg, noverlap, nfft, detrend
    result: Pair = _call(
        averages.csd, workers, x, y, *cutting, return_onesided, scaling, axis, average
    )
    return result


def coherence(
    x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic",
    nperseg: int | None = None, noverlap: int | None = None, nfft: int | None = None,
    detrend: Detrend = "constant", axis: int = -1, *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """`scipy.signal.coherence`: the frequencies, and the squared coherence of two signals."""
    cutting = fs, _known(window), nperseg, noverlap, nfft, detrend
    result: Pair = _call(averages.coherence, workers, x, y, *cutting, axis)
    return result


def spectrogram(
    x: Array, fs: float = 1.0, window: Window = ("tukey_periodic", 0.25),
    nperseg: int | None = None, noverlap: int | None = None, nfft: int | None = None,
    detrend: Detrend = "constant", return_onesided: bool = True, scaling: str = "density",
    axis: int = -1, mode: str = "psd", *, workers: int | None = None,
) -> Triple:  # fmt: skip
    """`scipy.signal.spectrogram`: the frequencies, the times, and the spectrum of each frame."""
    cutting = fs, _known(window), nperseg, noverlap, nfft, detrend
    result: Triple = _call(
        spectrograms.spectrogram, workers, x, *cutting, return_onesided, scaling, axis, mode
    )
    return result


def stft(
    x: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic", nperseg: int | None = 256,
    noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = False,
    return_onesided: bool = True, boundary: str | None = "zeros", padded: bool = True,
    axis: int = -1, scaling: str = "spectrum", *, workers: int | None = None,
) -> Triple:  # fmt: skip
    """`scipy.signal.stft`: the frequencies, the times, and the bins of each frame."""
    cutting = fs, _known(window), nperseg, noverlap, nfft, detrend
    result: Triple = _call(
        spectrograms.stft, workers, x, *cutting, return_onesided, boundary, padded, axis, scaling
    )
    return result


def istft(
    Zxx: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic", nperseg: int | None = None,
    noverlap: int | None = None, nfft: int | None = None, input_onesided: bool = True,
    boundary: bool = True, time_axis: int = -1, freq_axis: int = -2, scaling: str = "spectrum",
    *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """`scipy.signal.istft`: the times, and the signal whose frames have those bins."""
    cutting = fs, _known(window), nperseg, noverlap, nfft, input_onesided
    result: Pair = _call(
        spectrograms.istft, workers, Zxx, *cutting, boundary, time_axis, freq_axis, scaling
    )
    return result
