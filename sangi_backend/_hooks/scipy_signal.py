"""What `patch` replaces in scipy.signal: two compiled loops in any SciPy, and whole functions only
in the releases whose code they are known to follow."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Any

from .._core.aliases import Function
from .._core.library import lib
from .._core.modules import imported
from .._core.trials import is_off
from .._core.warning import Warnings
from .._signal import averages, convolutions, direct_sums, short_time, spectrograms
from .._signal.settings import window_maker
from .dispatch import has_only_known_backends
from .points import Finder, Point, UnexpectedError, stand_in, wrapper

ADMITTED = "1.16", "1.17", "1.18"  # `make versions` runs the tests on each

_FUNCTIONS: dict[str, Function] = {
    "_signaltools.fftconvolve": convolutions.by_transforms,
    "_signaltools.oaconvolve": convolutions.by_transforms,
    "_signaltools.convolve": partial(convolutions.by_method, 0),
    "_signaltools.correlate": partial(convolutions.by_method, lib.SANGI_CORRELATE),
    "_spectral_py.welch": averages.welch,
    "_spectral_py.csd": averages.csd,
    "_spectral_py.coherence": averages.coherence,
    "_spectral_py.periodogram": averages.periodogram,
    "_spectral_py.spectrogram": spectrograms.spectrogram,
    "_spectral_py.stft": spectrograms.stft,
    "_spectral_py.istft": spectrograms.istft,
}
_METHODS = {  # of ShortTimeFFT, each with the methods that ours bypasses, so none may be overridden
    "stft": "stft_detrend _x_slices _fft_func",
    "stft_detrend": "_x_slices _fft_func",
    "spectrogram": "stft_detrend _x_slices _fft_func",
    "istft": "_ifft_func",
}


def is_admitted() -> bool:
    """A development build may be anywhere between two releases."""
    version = imported("scipy").__version__
    return ".".join(version.split(".")[:2]) in ADMITTED and "dev" not in version


def _function(place: str, ours: Function, package: Any, subject: int = 0) -> Point | None:
    if not is_admitted():
        return None
    module, function = getattr(package, place.partition(".")[0]), attrgetter(place)(package)
    if function.__globals__ is not vars(module):
        raise UnexpectedError("it is not SciPy's own")
    names, maker = vars(imported(module.__name__)), window_maker()
    has_only_known_backends()  # this and the line above import all that a later call needs

    def serve(*args: Any, **named: Any) -> Any:
        is_usual = names.get("get_window", maker) is maker and has_only_known_backends()
        return ours(*args, **named) if is_usual and not is_off.get() else None

    return stand_in(function, serve, subject=subject)


def _method(name: str, package: Any) -> Point | None:
    ours = getattr(short_time, name)
    originals = [
        (other, getattr(package.ShortTimeFFT, other, None)) for other in _METHODS[name].split()
    ]

    def unless_overridden(self: Any, *args: Any, **named: Any) -> Any:
        for other, original in originals:
            if getattr(getattr(self, other), "__func__", None) is not original:
                return None
        return ours(self, *args, **named)

    return _function(f"_short_time_fft.ShortTimeFFT.{name}", unless_overridden, package, subject=1)


def _warnings(name: str, package: Any) -> Point | None:
    """SciPy counts frames to find its caller, and a stand-in that declines adds one."""
    point = Point(owner=getattr(package, name), attribute="warnings", replacement=Warnings())
    return point if is_admitted() else None


def _loop(name: str, ours: Function, package: Any) -> Point | None:
    """It has no check here, since it compares its bits with the original's at its first use."""
    if not hasattr(getattr(package, "_sigtools", None), name):
        return None
    return wrapper(imported("scipy.signal._sigtools"), name, ours)


def _finders() -> Iterator[tuple[str, Finder]]:
    yield "_sigtools._convolve2d", partial(_loop, "_convolve2d", direct_sums.convolve2d)
    yield "_sigtools._correlateND", partial(_loop, "_correlateND", direct_sums.correlate_nd)
    for name in "_signaltools", "_spectral_py":
        yield f"{name}.warnings", partial(_warnings, name)
    for place, ours in _FUNCTIONS.items():
        yield place.partition(".")[2], partial(_function, place, ours)
    for name in _METHODS:
        yield f"ShortTimeFFT.{name}", partial(_method, name)


FINDERS = {f"scipy.signal.{name}": finder for name, finder in _finders()}
