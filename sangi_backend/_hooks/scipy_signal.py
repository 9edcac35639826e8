"""The functions of scipy.signal. They have no inner point in common, so their code is exchanged."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from .._core.library import lib
from .._signal import averages, convolutions, short_time, spectrograms
from .points import Finder, Function, Library, Point, UnexpectedError, sample, stand_in

_REASON = "SciPy answers what is invalid, empty or unusual; see docs/signal.md"
_CUTTING = "fs window nperseg noverlap nfft"
_SCALING = "detrend return_onesided scaling axis"
_PLACING = "k_offset padding axis"

Trial = tuple[tuple[Any, ...], dict[str, Any]]  # every argument of a call


def _expect_answers(theirs: Function, ours: Function, trials: Callable[[], list[Trial]]) -> None:
    for args, named in trials():
        answers = (function(*args, **named) for function in (theirs, ours))
        for expected, result in zip(
            *(a if type(a) is tuple else (a,) for a in answers), strict=True
        ):
            is_alike = result is not None and (result.dtype, result.shape) == (
                expected.dtype,
                expected.shape,
            )
            if not (is_alike and abs(result - expected).max() < 1e-3):
                raise UnexpectedError("it gives other answers than sangi expects")


def _point(
    place: str, parameters: str, ours: Function, trials: Callable[[], list[Trial]], package: Any
) -> Point:
    check = partial(_expect_answers, ours=ours, trials=trials)
    return stand_in(attrgetter(place)(package), parameters, ours, check, _REASON)


def _images(*choices: tuple[Any, ...]) -> list[Trial]:
    """Odd and even numbers of taps, in each mode, with the choices for later arguments in turn."""
    images = zip(map(sample, "dfD"), ("full", "same", "valid"), choices * 3, strict=False)
    return [((x[0], x[1, :2, :3], mode, *rest), {}) for x, mode, rest in images]


def _convolutions() -> Iterator[tuple[str, str, Function, Callable[[], list[Trial]]]]:
    for name in "fftconvolve", "oaconvolve":
        yield name, "in1 in2 mode axes", convolutions.by_transforms, partial(_images, (None,))
    for name, options in ("convolve", 0), ("correlate", lib.SANGI_CORRELATE):
        ours = partial(convolutions.by_method, options)
        yield name, "in1 in2 mode method", ours, partial(_images, ("fft",), ("auto",))
        ours, trials = (
            partial(convolutions.with_boundary, options),
            partial(_images, ("symm", 0), ("fill", 0)),
        )
        yield name + "2d", "in1 in2 mode boundary fillvalue", ours, trials


def _signals(count: int, *settings: tuple[Any, ...]) -> list[Trial]:
    """Of that many signals: one of floats, and then two channels of doubles."""
    arrays = sample("f").reshape(2, 30), sample("d").reshape(2, 15, 2)
    return [((*own[:count], *rest), {}) for own, rest in zip(arrays, settings, strict=True)]


def _spectra() -> Iterator[tuple[str, str, Function, Callable[[], list[Trial]]]]:
    first, second = (2.0, "hann", 12, None, None), (1.0, "hamming", 7, 3, 8)
    scalings = ("constant", True, "density", -1), (False, False, "spectrum", 0)
    welch = (*first, *scalings[0], "mean"), (*second, *scalings[1], "median")
    yield "welch", f"x {_CUTTING} {_SCALING} average", averages.welch, partial(_signals, 1, *welch)
    yield "csd", f"x y {_CUTTING} {_SCALING} average", averages.csd, partial(_signals, 2, *welch)
    trials = partial(_signals, 2, (*first, "constant", -1), (*second, False, 0))
    yield "coherence", f"x y {_CUTTING} detrend axis", averages.coherence, trials
    trials = partial(_signals, 1, (2.0, None, None, *scalings[0]), (1.0, "hann", 9, *scalings[1]))
    yield "periodogram", f"x fs window nfft {_SCALING}", averages.periodogram, trials
    trials = partial(_signals, 1, (*first, *scalings[0], "psd"), (*second, *scalings[1], "complex"))
    yield "spectrogram", f"x {_CUTTING} {_SCALING} mode", spectrograms.spectrogram, trials
    trials = partial(
        _signals,
        1,
        (*first, False, True, "zeros", True, -1, "spectrum"),
        (*second, "constant", False, "odd", False, 0, "psd"),
    )
    yield (
        "stft",
        f"x {_CUTTING} detrend return_onesided boundary padded axis scaling",
        spectrograms.stft,
        trials,
    )
    parameters = f"Zxx {_CUTTING} input_onesided boundary time_axis freq_axis scaling"
    yield "istft", parameters, spectrograms.istft, lambda: [
        ((sample("F"), 2.0, "hann", None, None, None, True, True, -1, -2, "spectrum"), {}),
        ((sample("D"), 1.0, "hamming", 4, 1, 5, False, False, 0, 2, "psd"), {}),
    ]  # fmt: skip


def _method_trials(name: str, cls: type) -> list[Trial]:
    window, x = np.arange(1.0, 7), sample("d").reshape(2, 30)[:, :9]
    placing: dict[str, Any] = {"k_offset": 1, "padding": "even", "axis": -1}
    transforms = (
        cls(window, 4, 2.0),
        cls(window, 3, 1.0, fft_mode="centered", mfft=7, phase_shift=1),
    )
    calls: dict[str, Trial] = {
        "stft": ((x, None, None), placing),
        "stft_detrend": ((x, "constant", 0, 2), placing),
        "spectrogram": ((x, x[::-1], None), {"p0": None, "p1": 2, **placing}),
        "istft": ((0, None), {"f_axis": -2, "t_axis": -1}),
    }
    args, named = calls[name]
    spectra = [
        (sample("D").reshape(15, 4)[: t.f_pts],) if name == "istft" else () for t in transforms
    ]
    return [((t, *own, *args), named) for t, own in zip(transforms, spectra, strict=True)]


def _method(name: str, parameters: str, skipped: str, package: Any) -> Point:
    """`skipped` are the methods that SciPy's code would call and ours does not."""
    cls, ours = package.ShortTimeFFT, getattr(short_time, name)
    originals = [(other, getattr(cls, other)) for other in skipped.split()]

    def unless_overridden(self: Any, *args: Any, **named: Any) -> Any:
        for other, original in originals:
            if getattr(getattr(self, other), "__func__", None) is not original:
                return None
        return ours(self, *args, **named)

    point = _point(
        f"ShortTimeFFT.{name}",
        f"self {parameters}",
        unless_overridden,
        partial(_method_trials, name, cls),
        package,
    )
    return point._replace(subject=1)


def _finders() -> Iterator[tuple[str, Finder]]:
    for module, functions in ("_signaltools", _convolutions), ("_spectral_py", _spectra):
        for name, parameters, ours, trials in functions():
            yield name, partial(_point, f"{module}.{name}", parameters, ours, trials)
    for name, parameters, skipped in (
        ("stft", f"x p0 p1 {_PLACING}", "stft_detrend _x_slices _fft_func"),
        ("stft_detrend", f"x detr p0 p1 {_PLACING}", "_x_slices _fft_func"),
        ("spectrogram", f"x y detr p0 p1 {_PLACING}", "stft_detrend _x_slices _fft_func"),
        ("istft", "S k0 k1 f_axis t_axis", "_ifft_func"),
    ):
        yield f"ShortTimeFFT.{name}", partial(_method, name, parameters, skipped)


LIBRARY = Library("SciPy", {f"scipy.signal.{name}": finder for name, finder in _finders()})
