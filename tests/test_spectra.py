"""scipy.signal's spectra, patched and from sangi_backend.signal, against SciPy's own."""

import inspect
import re
import tracemalloc
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
import scipy.signal
from machines import MACHINES, planning_for
from scipy.signal import ShortTimeFFT, csd, get_window, istft, periodogram, spectrogram, stft, welch
from signal_support import is_the_same_error, laid_out, outcome, picker, served
from support import examples, needs_long_double, noise, python

import sangi_backend as sangi
from sangi_backend import signal

FUNCTIONS = "welch", "csd", "coherence", "periodogram", "spectrogram", "stft", "istft"
METHODS = "stft", "stft_detrend", "spectrogram", "istft"
REALS, COMPLEXES = ["d", "d", "f", "f", "h", "B", ">f8", ">f4"], ["D", "F", ">c16"]


def patched(call):
    """Its outcome, and how often one pass of ours ran."""
    return served(outcome, call)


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


def assert_agree(found, expected, inputs, name=""):
    """Within the precision of the coarsest number that SciPy worked with."""
    (results, warnings), (wanted, wanted_warnings) = found, expected
    if isinstance(wanted, Exception):
        assert is_the_same_error(results, wanted)
        return
    assert warnings == wanted_warnings
    results, wanted = (each if isinstance(each, tuple) else (each,) for each in (results, wanted))
    assert [(a.dtype, a.shape) for a in results] == [(a.dtype, a.shape) for a in wanted]
    assert all(map(np.array_equal, results[:-1], wanted[:-1]))
    codes = {a.dtype.char for a in (*inputs, wanted[-1]) if isinstance(a, np.ndarray)}
    is_single = codes & {*"fF"} or (name == "coherence" and codes & {*"hB"})  # it rounds each power
    epsilon = np.finfo("f" if is_single else "d").eps
    size = (
        np.nanmax(abs(wanted[-1]), initial=0) + float(abs(inputs[0]).max()) * 1e-2
    )  # a trend may leave nothing
    assert np.allclose(results[-1], wanted[-1], 0, 300 * epsilon * size, equal_nan=True), (
        abs(results[-1] - wanted[-1]).max() / size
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


@pytest.mark.parametrize("mode", ["angle", "phase"])
def test_angles(mode):
    call = partial(spectrogram, noise((3000, 2), "D"), return_onesided=False, axis=0, mode=mode)
    assert np.allclose(patched(call)[0][0][2], call()[2])


@pytest.mark.parametrize("size", [1e-30, 1e30])
def test_magnitudes_neither_vanish_nor_overflow(size):
    call = partial(spectrogram, (size * noise(3000)).astype("f"), mode="magnitude")
    assert np.allclose(patched(call)[0][0][2], call()[2], 0, 1e-5 * size)


def test_a_deep_noise_floor_reads_the_same():
    x = np.sin(0.7 * np.arange(50_000)).astype("f")
    window = get_window(("kaiser", 25), 1024)
    for call in (
        lambda: welch(x, window=window.copy(), detrend=False)[1],
        lambda: abs(stft(x, window=window, nperseg=1024)[2]) ** 2,
        lambda: ShortTimeFFT(window, 300, 1).spectrogram(x),
    ):
        (result, _), passes = patched(call)
        assert passes == 1
        assert np.median(result) < 1e-15 * result.max()
        assert np.allclose(result, call(), 1e-3, 0)


@pytest.mark.parametrize("detrend", ["constant", "linear"])
@pytest.mark.parametrize(("dtype", "offset"), [("f", 2.0**14), ("d", 2.0**40)])
def test_an_offset_drowns_nothing(dtype, offset, detrend):
    x = (noise(9000) * 64).round().astype(dtype) / 64
    for function in signal.welch, signal.spectrogram:
        result, expected = (
            function(own, window="hann", detrend=detrend)[-1] for own in (x + offset, x)
        )
        assert np.allclose(result[2:], expected[2:], 0, 1e3 * np.finfo(dtype).eps)


def by_definition(x, window, hop, detrend):
    """The bins of each frame in long double."""
    frames = np.lib.stride_tricks.sliding_window_view(x, len(window))[::hop].astype("G")
    time = np.arange(len(window)) - np.longdouble(len(window) - 1) / 2
    frames = frames - frames.mean(-1, keepdims=True)
    if detrend == "linear":
        frames = frames - np.outer(frames @ time / (time @ time), time)
    return scipy.fft.fft(frames * window).T / window.sum()


@needs_long_double
@pytest.mark.parametrize("detrend", ["constant", "linear"])
@pytest.mark.parametrize("dtype", "fdFD")
def test_outliers_and_offsets_bin_by_bin(dtype, detrend):
    """No bin is off by more than a few roundings of the frame's mean magnitude."""
    generator = np.random.default_rng(ord(dtype))
    pick = picker(generator)
    for _ in range(examples(100)):
        length = round(2 ** generator.uniform(3, 17))
        x = pick(0.1, 0, 3e4) + pick(0, 1e-3, 1) * noise(2 * length, dtype, length)
        x[length // pick(2, 3) :] += pick(0, 0, 0.7)
        x[:: pick(length, length // 2, 3 * length)] = pick(1, 1e4, 1e8)
        window = 0.5 + get_window("hann", length).astype("f").astype(float)
        window[0] = (
            0  # as in most windows, which then hide the outlier but not its share of the mean
        )
        options = {"window": window, "noverlap": 0, "detrend": detrend, "return_onesided": False}
        result = signal.spectrogram(x, **options, scaling="spectrum", mode="complex")[2]
        exact = by_definition(x, window, length, detrend)
        sizes = abs(x).reshape(2, length).mean(-1, dtype=float)
        assert (abs(result - exact) <= 16 * np.finfo(dtype).eps * sizes).all(), length


def test_one_outlier_does_not_move_the_mean():
    x = np.full(65536, 0.1, "f")
    x[0] = 1
    assert np.isclose(signal.spectrogram(x, nperseg=65536)[2][0, 0], 1.12e-5, 0.01, 0)


@pytest.mark.parametrize("detrend", ["constant", "linear"])
@pytest.mark.parametrize("dtype", "fF")
def test_floats_keep_scipys_floor_at_dc(dtype, detrend):
    call = partial(periodogram, noise((100, 1024), dtype), detrend=detrend)
    result, expected = served(call)[0][1][:, 0], call()[1][:, 0]
    assert result.all()
    assert 1e-3 < np.median(result) / np.median(expected) < 10


@pytest.mark.parametrize("dtype", "fd")
def test_the_angles_of_dc_and_nyquist(dtype):
    x = noise(900, dtype) - 9 - 9 * (np.arange(900) % 2 == 0).astype(dtype)
    two_sided = ShortTimeFFT(np.ones(64), 64, 1, fft_mode="twosided")
    for call in (
        lambda: spectrogram(x, 1, "boxcar", 64, 0, detrend=False, mode="angle")[2],
        lambda: np.angle(stft(x, nperseg=64, return_onesided=False)[2]),
        lambda: np.angle(two_sided.stft(x)),
    ):
        assert np.allclose(served(call)[0][[0, 32], 1:-2], call()[[0, 32], 1:-2])


def test_a_nan_stays_in_its_frames_and_its_channel():
    x = noise((3, 9000))
    x[1, 4000:4100] = np.nan
    for call in (
        lambda: spectrogram(x, nperseg=40)[2],
        lambda: ShortTimeFFT(np.ones(100), 30, 1).stft(x),
        lambda: welch(x)[1],
        lambda: welch(x, average="median")[1],
    ):
        assert np.array_equal(np.isnan(patched(call)[0][0]), np.isnan(call()))
    call = partial(welch, x, detrend="linear")
    assert_agree(patched(call)[0], outcome(call), [x])


def test_a_million_frames_lose_no_accuracy():
    period = noise(8)
    result = signal.welch(np.tile(period, 1_000_001), nperseg=16, workers=2)[1]
    assert np.allclose(result, welch(np.tile(period, 2), nperseg=16)[1], 0, 1e-14 * result.max())


@pytest.mark.parametrize("length", [24, 441, 1024])
def test_pieces_have_the_bits_of_the_whole(length):
    x, transform = noise(20_000), ShortTimeFFT(get_window("hann", length), length // 4, 1)
    cuts = transform.p_min, 0, 1, 6, 43, transform.p_max(len(x))
    with sangi.patch():
        pieces = [transform.stft(x, *limits) for limits in pairwise(cuts)]
        assert np.array_equal(np.hstack(pieces), transform.stft(x))


@pytest.mark.parametrize("average", ["mean", "median"])
@pytest.mark.parametrize("machine", ["Zen 3", "toy"])
def test_all_pairs(machine, average):
    x = noise((5, 3000))
    for first, second in (x[:, None], x[None]), (x[:2, None], x[::-1]), (x[:, None], x[1:3]):
        with planning_for(machine):
            found = [
                outcome(signal.csd, first, second, nperseg=64, average=average, workers=n)
                for n in (1, 8)
            ]
        assert_agree(found[0], outcome(csd, first, second, nperseg=64, average=average), [x])
        assert np.array_equal(found[0][0][1], found[1][0][1])
    assert np.allclose(
        signal.coherence(x[:, None], x[None])[1], scipy.signal.coherence(x[:, None], x[None])[1]
    )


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


@pytest.mark.parametrize("function", [signal.welch, signal.stft])
def test_nothing_large_is_held_but_the_result(function):
    x = np.ones(4_000_000, "f")
    function(x[:999])
    sangi.clear_cache()
    tracemalloc.start()
    arrays = function(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - sum(a.nbytes for a in arrays) + sangi.cache_info().bytes < 0.05 * x.nbytes
