"""Frames: their accuracy bin by bin, their bits and their memory."""

import tracemalloc
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
import scipy.signal
from machines import planning_for
from scipy.signal import ShortTimeFFT, csd, get_window, periodogram, spectrogram, stft, welch
from signal_support import outcome, picker, served
from spectra_support import assert_agree, patched
from support import examples, needs_long_double, noise

import sangi_backend as sangi
from sangi_backend import signal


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
