"""scipy.signal's spectra, patched and from sangi_backend.signal, against SciPy's own."""

import inspect
import re
from functools import partial

import numpy as np
import pytest
import scipy.signal
from machines import MACHINES, planning_for
from scipy.signal import ShortTimeFFT, get_window, istft, periodogram, spectrogram, stft, welch
from signal_support import laid_out, outcome, picker
from spectra_support import assert_agree, patched
from support import examples, noise, python

import sangi_backend as sangi
from sangi_backend import signal

FUNCTIONS = "welch", "csd", "coherence", "periodogram", "spectrogram", "stft", "istft"
METHODS = "stft", "stft_detrend", "spectrogram", "istft"
REALS, COMPLEXES = ["d", "d", "f", "f", "h", "B", ">f8", ">f4"], ["D", "F", ">c16"]


def random_window(generator, length):
    own = 0.2 + generator.random(length)
    return picker(generator)("hann", "hamming", ("tukey", 0.3), "boxcar", own, own.astype("f"))


def random_signals(generator, n, dtypes):
    """Two whose channels broadcast, and their axis of time."""
    pick = picker(generator)
    shape = [pick(1, 2, 3, 5) for _ in range(pick(0, 0, 1, 1, 2))]
    axis = int(generator.integers(len(shape) + 1))
    shapes = [[pick(count, count, 1) for count in shape] for _ in range(2)]
    x, y = (laid_out(generator, [*s[:axis], n, *s[axis:]], pick(*dtypes)) for s in shapes)
    return x, y, pick(axis, axis - x.ndim)


def random_spectra(generator, bins, frames):
    """And the axes of those two."""
    pick = picker(generator)
    shape = [*(pick(1, 2, 3) for _ in range(pick(0, 0, 1, 2))), bins, frames]
    spectra = laid_out(generator, shape, pick(*COMPLEXES))
    axes = generator.permutation(len(shape))[:2].tolist()
    return np.moveaxis(spectra, (-2, -1), axes), [pick(i, i - len(shape)) for i in axes]


def random_function(generator, name):
    pick, length = picker(generator), round(600 ** generator.random())
    overlap = pick(None, 0, int(generator.integers(-3, length)), length * 3 // 4)
    nfft = pick(None, None, length + int(generator.integers(40)))
    options = {"fs": pick(1.0, 8000), "window": random_window(generator, length), "nfft": nfft}
    options |= {"nperseg": length, "noverlap": overlap}
    if name == "istft":
        is_onesided, padded = pick(True, True, False), nfft or length
        spectra, axes = random_spectra(
            generator, padded // 2 + 1 if is_onesided else padded, pick(3, 9, 70)
        )
        options |= {"freq_axis": axes[0], "time_axis": axes[1], "input_onesided": is_onesided}
        return (spectra,), options | {
            "boundary": pick(True, False),
            "scaling": pick("spectrum", "psd"),
        }
    n = max(1, round(length * 40 ** generator.uniform(-0.1, 1)))
    x, y, axis = random_signals(generator, n, pick(REALS, REALS, COMPLEXES))
    options |= {"axis": axis, "detrend": pick("constant", "constant", "linear", False)}
    if name != "coherence":
        options |= {
            "return_onesided": pick(True, True, False),
            "scaling": pick("density", "spectrum"),
        }
    if name in ("welch", "csd"):
        options["average"] = pick("mean", "mean", "median")
    if name == "csd" and pick(True, False, False):
        y = y.take(range((n + 1) // 2), axis)
    if name == "periodogram":
        del options["nperseg"], options["noverlap"]
        options |= {"window": pick("hann", None), "nfft": pick(None, length, 2 * n)}
    if name == "spectrogram":
        options["mode"] = pick("psd", "psd", "complex", "magnitude")
    if name == "stft":
        options |= {
            "boundary": pick("zeros", "even", "odd", "constant", None),
            "padded": pick(True, False),
        }
        options["scaling"] = pick("spectrum", "psd")
    if name == "coherence":  # which of a few frames is noise over noise, in the bins of a trend
        options["detrend"] = (
            options["detrend"] if length > 9 and type(options["window"]) is np.ndarray else False
        )
    return (x, y) if name in ("csd", "coherence") else (x,), options


def random_method(generator, name):
    pick, length = picker(generator), round(300 ** generator.random()) + 1
    window = pick(0.2 + generator.random(length), get_window("hann", length))
    mode, hop = (
        pick("onesided", "onesided", "onesided2X", "twosided", "centered"),
        int(generator.integers(1, length + 3)),
    )
    transform = ShortTimeFFT(
        window, hop, 10.0, fft_mode=mode, mfft=length + pick(0, 0, 1, 30),
        phase_shift=pick(0, 0, None, 1, -1),
        scale_to=pick("psd", "magnitude", "psd" if mode == "onesided2X" else None),
    )  # fmt: skip
    if name == "istft":
        frames = transform.p_num(length * pick(1, 3, 9))
        spectra, (f_axis, t_axis) = random_spectra(generator, transform.f_pts, frames)
        limits = pick(0, 0, 0, -1, hop, 3), pick(None, length, length + 7)
        return transform, (spectra, *limits), {"f_axis": f_axis, "t_axis": t_axis}
    n = round(length * 12 ** generator.uniform(-0.1, 1))
    x, y, axis = random_signals(generator, n, pick(REALS, REALS, REALS, COMPLEXES))
    options = {
        "p0": pick(None, None, 0, 1),
        "p1": pick(None, None, 2),
        "k_offset": pick(0, 0, 3, -5),
    }
    options |= {"padding": pick("zeros", "edge", "even", "odd"), "axis": axis}
    detrend = pick(None, "constant", "linear")
    return (
        transform,
        {"stft": (x,), "stft_detrend": (x, detrend)}.get(name, (x, pick(None, y), detrend)),
        options,
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_patched_functions_agree_with_scipy(name):
    generator, count, ours = np.random.default_rng(FUNCTIONS.index(name)), examples(200), 0
    for _ in range(count):
        arrays, options = random_function(generator, name)
        call = partial(getattr(scipy.signal, name), *arrays, **options)
        found, passes = patched(call)
        assert_agree(found, outcome(call), (*arrays, options["window"]), name)
        ours += passes == 1
    assert ours > count // 2


@pytest.mark.parametrize("name", METHODS)
def test_patched_methods_agree_with_scipy(name):
    generator, count, ours = np.random.default_rng(METHODS.index(name)), examples(200), 0
    for _ in range(count):
        transform, arguments, options = random_method(generator, name)
        call = partial(getattr(transform, name), *arguments, **options)
        found, passes = patched(call)
        expected = outcome(call)
        assert_agree(found, expected, arguments)
        if isinstance(found[0], np.ndarray) and name != "istft":
            assert found[0].flags.c_contiguous == expected[0].flags.c_contiguous
        ours += passes == 1
    assert ours > count // 3


@pytest.mark.parametrize("machine", MACHINES)
def test_any_machine_any_workers_and_any_strides(machine):
    generator = np.random.default_rng(list(MACHINES).index(machine))
    with planning_for(machine):
        for name in FUNCTIONS * 5:
            arrays, options = random_function(generator, name)
            ours = partial(outcome, getattr(signal, name), **options)
            found = ours(*arrays)
            assert_agree(
                found,
                outcome(getattr(scipy.signal, name), *arrays, **options),
                (*arrays, options["window"]),
                name,
            )
            for workers, own in (2, arrays), (8, [x.copy() for x in arrays]):
                if not isinstance(found[0], Exception):
                    assert np.array_equal(
                        ours(*own, workers=workers)[0][-1], found[0][-1], equal_nan=True
                    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_our_signatures_are_scipys(name):
    ours, theirs = (inspect.signature(getattr(m, name)).parameters for m in (signal, scipy.signal))
    assert list(ours) == [*theirs, "workers"]
    defaults = [
        [str(own[key].default).replace("_periodic", "") for key in theirs] for own in (ours, theirs)
    ]
    assert defaults[0] == defaults[1]
    arrays = (
        [noise((9, 30), "D")]
        if name == "istft"
        else [noise(999, seed=i) for i in range(1 + ("y" in ours))]
    )
    assert_agree(
        outcome(getattr(signal, name), *arrays),
        outcome(getattr(scipy.signal, name), *arrays),
        arrays,
    )


@pytest.mark.parametrize("order", [1, -1])
def test_the_report_names_every_function(tmp_path, order):
    kinds = "convolve correlate convolve2d correlate2d fftconvolve oaconvolve"
    calls = [f"s.{kind}(image, image[:3])" for kind in kinds.split()]
    calls += [f"s.{name}(x)" for name in ("welch", "periodogram", "spectrogram", "stft")]
    calls += ["s.csd(x, -x)", "s.coherence(x, -x)", "s.istft(image + 0j)", "t.istft(t.stft(x))"]
    calls += ["t.spectrogram(x)", "t.stft_detrend(x, 'linear')"]
    start = [
        "import numpy as np, scipy.signal as s",
        "x, t = np.arange(900.0) % 7, s.ShortTimeFFT(np.ones(8), 4, 1)",
        "image = x.reshape(30, 30)",
    ]
    (program := tmp_path / "program.py").write_text("\n".join(start + calls[::order]))
    report = python("-m", "sangi_backend", "run", "--patch", "--report", program).stderr
    assert re.match(r"sangi \S+ served 17 calls in \S+ s and declined 0", report)
    assert report.count("scipy.signal") == 17


def test_known_values():
    with sangi.patch():
        assert np.allclose(periodogram([4, 1, 1])[1], [0, 6])
        assert welch(np.arange(999, dtype="h"))[1].dtype == "f"
        assert not welch(np.full(5000, 0.1), nperseg=300)[1].any()
        assert len(istft(stft(noise(37), nperseg=8)[2])[1]) == 40
        with pytest.warns(UserWarning, match="using nperseg = 100") as caught:
            assert len(welch(noise(100))[0]) == 51
        assert [warning.filename for warning in caught] == [__file__]


def test_a_window_is_never_known_by_its_address_and_results_are_the_callers():
    x, window = noise(3000), np.ones(100)
    first = signal.stft(x, window=window, nperseg=100)[2]
    window[:50] = 0
    assert not np.allclose(signal.stft(x, window=window, nperseg=100)[2], first)
    for array in signal.spectrogram(x):
        array[...] = 0
    assert all(map(np.allclose, signal.spectrogram(x), spectrogram(x)))


def test_callables_and_overriding_subclasses_are_left_to_scipy():
    class Renamed(ShortTimeFFT):
        pass

    class Doubled(ShortTimeFFT):
        def _fft_func(self, x):
            return 2 * super()._fft_func(x)

    x = noise(500)
    for call, passes in (
        (lambda: Renamed(np.ones(9), 4, 1).spectrogram(x), 1),
        (lambda: Doubled(np.ones(9), 4, 1).spectrogram(x), 0),
        (lambda: welch(x, detrend=lambda frame: 3 * frame)[1], 0),
        (lambda: welch(x.astype("g"))[1], 0),
    ):
        (result, _), found = patched(call)
        assert found == passes
        assert np.allclose(result, call())
