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


def _call(ours: Function, arguments: dict[str, Any]) -> Any:
    """`arguments` are all of a public function's, in order."""
    *args, workers = (arguments | {"window": _known(arguments["window"])}).values()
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
    """The power spectrum of a whole signal, as `scipy.signal.periodogram` gives it.

    {parameters}

    Returns
    -------
    f : ndarray
        The frequencies.
    Pxx : ndarray
        The power at each.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> f, power = sangi.signal.periodogram(tone, fs=2000)
    >>> float(f[power.argmax()])
    250.0
    """
    return _call(averages.periodogram, locals())  # type: ignore[no-any-return]


def welch(
    x: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic", nperseg: int | None = None,
    noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
    return_onesided: bool = True, scaling: str = "density", axis: int = -1, average: str = "mean",
    *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """The average power spectrum of overlapping frames, as `scipy.signal.welch` gives it.

    {parameters}

    Returns
    -------
    f : ndarray
        The frequencies.
    Pxx : ndarray
        The power at each.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> f, power = sangi.signal.welch(tone, fs=2000)
    >>> float(f[power.argmax()])
    250.0
    """
    return _call(averages.welch, locals())  # type: ignore[no-any-return]


def csd(
    x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic",
    nperseg: int | None = None, noverlap: int | None = None, nfft: int | None = None,
    detrend: Detrend = "constant", return_onesided: bool = True, scaling: str = "density",
    axis: int = -1, average: str = "mean", *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """The average cross spectrum of two signals, as `scipy.signal.csd` gives it.

    {parameters}

    Returns
    -------
    f : ndarray
        The frequencies.
    Pxy : ndarray
        The complex cross power at each.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> f, cross = sangi.signal.csd(tone, -tone, fs=2000)
    >>> float(f[abs(cross).argmax()])
    250.0
    """
    return _call(averages.csd, locals())  # type: ignore[no-any-return]


def coherence(
    x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic",
    nperseg: int | None = None, noverlap: int | None = None, nfft: int | None = None,
    detrend: Detrend = "constant", axis: int = -1, *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """The squared coherence of two signals, as `scipy.signal.coherence` gives it.

    {parameters}

    Returns
    -------
    f : ndarray
        The frequencies.
    Cxy : ndarray
        A number from 0 to 1 for each.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> f, squared = sangi.signal.coherence(tone, -tone, fs=2000)
    >>> round(float(squared[f == 250][0]), 6)
    1.0
    """
    return _call(averages.coherence, locals())  # type: ignore[no-any-return]


def spectrogram(
    x: Array, fs: float = 1.0, window: Window = ("tukey_periodic", 0.25),
    nperseg: int | None = None, noverlap: int | None = None, nfft: int | None = None,
    detrend: Detrend = "constant", return_onesided: bool = True, scaling: str = "density",
    axis: int = -1, mode: str = "psd", *, workers: int | None = None,
) -> Triple:  # fmt: skip
    """The spectrum of each frame of a signal, as `scipy.signal.spectrogram` gives it.

    {parameters}

    Returns
    -------
    f : ndarray
        The frequencies.
    t : ndarray
        The time of each frame.
    Sxx : ndarray
        The spectra, with time along the last axis.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> f, t, power = sangi.signal.spectrogram(tone, fs=2000)
    >>> float(f[power[:, 0].argmax()])
    250.0
    """
    return _call(spectrograms.spectrogram, locals())  # type: ignore[no-any-return]


def stft(
    x: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic", nperseg: int | None = 256,
    noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = False,
    return_onesided: bool = True, boundary: str | None = "zeros", padded: bool = True,
    axis: int = -1, scaling: str = "spectrum", *, workers: int | None = None,
) -> Triple:  # fmt: skip
    """The short-time Fourier transform, as `scipy.signal.stft` gives it.

    {parameters}

    Returns
    -------
    f : ndarray
        The frequencies.
    t : ndarray
        The time of each frame.
    Zxx : ndarray
        The complex bins, with time along the last axis.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> f, t, bins = sangi.signal.stft(tone, fs=2000)
    >>> float(f[abs(bins[:, 5]).argmax()])
    250.0
    """
    return _call(spectrograms.stft, locals())  # type: ignore[no-any-return]


def istft(
    Zxx: ArrayLike, fs: float = 1.0, window: Window = "hann_periodic", nperseg: int | None = None,
    noverlap: int | None = None, nfft: int | None = None, input_onesided: bool = True,
    boundary: bool = True, time_axis: int = -1, freq_axis: int = -2, scaling: str = "spectrum",
    *, workers: int | None = None,
) -> Pair:  # fmt: skip
    """The inverse of `stft`, as `scipy.signal.istft` gives it.

    {parameters}

    Returns
    -------
    t : ndarray
        The time of each sample.
    x : ndarray
        The signal.

    Examples
    --------
    >>> tone = np.sin(2 * np.pi * 250 * np.arange(4000) / 2000)
    >>> t, again = sangi.signal.istft(sangi.signal.stft(tone)[2], fs=2000)
    >>> np.allclose(again[:4000], tone)
    True
    """
    return _call(spectrograms.istft, locals())  # type: ignore[no-any-return]
