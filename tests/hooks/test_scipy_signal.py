"""When anything is unusual, SciPy's own code answers, with its own NaNs, warnings and errors."""

import warnings
from functools import partial
from unittest import mock

import numpy as np
import pytest
import scipy.fft
import scipy.signal as S
from signal_support import served
from support import needs_posix, noise, python, script

import sangi_backend as sangi
from sangi_backend._hooks.scipy_signal import is_admitted

pytestmark = pytest.mark.skipif(not is_admitted(), reason="no whole function is replaced")
FRAMES = S.ShortTimeFFT(np.hanning(64), 16, 1)
CALLS = {
    "fftconvolve": lambda x: S.fftconvolve(x, x[:300]),
    "oaconvolve": lambda x: S.oaconvolve(x, x[:9]),
    "same": lambda x: S.fftconvolve(x[:9], x, "same"),
    "convolve": lambda x: S.convolve(x, x, method="fft"),
    "correlate": lambda x: S.correlate(x, x[:2500], method="fft"),
    "welch": lambda x: S.welch(x)[1],
    "median": lambda x: S.welch(x, average="median")[1],
    "csd": lambda x: S.csd(x, x[::-1])[1],
    "coherence": lambda x: S.coherence(x, x[::-1])[1],
    "periodogram": lambda x: S.periodogram(x)[1],
    "spectrogram": lambda x: S.spectrogram(x)[2],
    "stft": lambda x: S.stft(x)[2],
    "istft": lambda x: S.istft(1j * x[:2580].reshape(129, -1) + 1)[1],
    "class": FRAMES.spectrogram,
    "class inverse": lambda x: FRAMES.istft(x[:2640].reshape(33, -1).astype("D")),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def heard(call):
    """Where the result is finite, or else the error; and each warning with its place."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call()
            answer = np.isfinite(result[-1] if type(result) is tuple else result).tolist()
        except FloatingPointError as error:
            answer = str(error)
    return answer, [(w.category, str(w.message), w.filename, w.lineno) for w in caught]


def assert_heard_alike(call):
    """SciPy's code runs on our transforms on both sides, since they decide where a NaN lands."""
    with sangi.patch(signal=False):
        expected = heard(call)
    with sangi.patch():
        assert [heard(call) for _ in range(3)] == [expected] * 3


@every_call
@pytest.mark.parametrize("errors", ["warn", "raise"])
@pytest.mark.parametrize(
    ("dtype", "bad"), [("d", np.nan), ("d", np.inf), ("f", 1e30), ("d", 1e300)]
)
def test_what_is_not_finite(call, errors, dtype, bad):
    x = noise(3000, dtype)
    x[5], x[1234] = abs(bad) if np.isfinite(bad) else 1, bad
    with np.errstate(over=errors, invalid=errors, divide=errors):
        with sangi.patch():
            answer, _ = heard(partial(call, x))
        # SciPy can overflow on the way to a result that sangi finds.
        if not np.isfinite(bad) or type(answer) is str or not np.all(answer):
            assert_heard_alike(partial(call, x))


def test_overflow_and_underflow_are_heard_of():
    loud, quiet = np.full(1000, 1e30, "f"), np.full(1000, 1e-30, "f")
    with sangi.patch():
        with pytest.warns(RuntimeWarning, match="overflow|invalid"):
            S.fftconvolve(loud, loud)
        with np.errstate(under="raise"), pytest.raises(FloatingPointError, match="underflow"):
            S.fftconvolve(quiet, quiet)
    assert served(S.fftconvolve, quiet, quiet)[1]


def test_a_nan_spreads_no_further_than_in_scipy():
    image, taps = noise((500, 500)), noise((9, 9))
    image[200, 300] = np.nan
    spoiled = np.isnan(served(S.oaconvolve, image, taps)[0])
    assert np.array_equal(spoiled, np.isnan(S.oaconvolve(image, taps)))


def test_a_silent_channel_has_scipys_coherence():
    assert_heard_alike(partial(S.coherence, np.zeros(2000), noise(2000)))


@pytest.mark.parametrize(
    "call",
    [
        lambda: S.welch(np.arange(62.0), detrend=lambda frame: frame),
        lambda: S.welch(noise(62)),
        lambda: S.csd(noise(62), noise(60)),
        lambda: S.coherence(noise(62), noise(62, seed=1)),
        lambda: S.spectrogram(noise(62)),
        lambda: S.stft(noise(62)),
        lambda: S.stft(noise(620, "D")),
        lambda: S.spectrogram(noise(620, "G")),
        lambda: S.istft(noise((9, 30), "D"), boundary=False),
        lambda: S.welch(noise(900), window=("chebwin", 30)),
    ],
)
def test_a_warning_names_the_line_that_scipy_names(call):
    assert heard(call)[1]
    assert_heard_alike(call)


@pytest.mark.parametrize("place", ["scipy.signal", "scipy.signal._spectral_py"])
def test_a_mocked_window_counts_only_where_scipy_would_use_it(place):
    x = noise(900)
    real = S.welch(x)[1]
    sangi.clear_cache()
    for _ in range(2):
        with mock.patch(f"{place}.get_window", lambda window, n: np.ones(n)):
            expected = S.welch(x)[1]
            with sangi.patch():
                assert np.allclose(S.welch(x)[1], expected)
        with sangi.patch():
            assert np.allclose(S.welch(x)[1], real)


class Other:
    __ua_domain__ = "numpy.scipy.fft"

    def __init__(self):
        self.calls = []

    def __ua_function__(self, method, args, kwargs):
        self.calls.append((method.__name__, np.shape(args[0] if args else kwargs["x"])))
        return NotImplemented


@every_call
def test_another_backend_gets_scipys_calls(call):
    x, backends = noise(3000), (Other(), Other())
    with scipy.fft.set_backend(backends[0]):
        call(x)
    with scipy.fft.set_backend(backends[1]), sangi.patch():
        call(x)
    assert backends[0].calls == backends[1].calls != []
    with scipy.fft.set_backend(sangi):
        assert served(call, x)[1]


@pytest.mark.parametrize("choose", ["register_backend", "set_global_backend"])
def test_a_backend_of_the_whole_process_gets_them_too(choose):
    script(f"""
        import scipy.signal
        from hooks.test_scipy_signal import Other
        sangi.patch()
        scipy.signal.welch(np.ones(999))
        scipy.fft.{choose}(other := Other())
        scipy.fft.register_backend("scipy")
        scipy.signal.welch(np.ones(999))
        assert other.calls
    """)


CHANGE_SCIPY = """
import scipy, scipy.signal as S
scipy.__version__ = {version!r}
S._spectral_py.csd.__code__ = (lambda x, y, **options: (0, x[:1] + 128)).__code__
"""


@pytest.mark.parametrize("version", ["1.19.0", "1.18.0.dev0+git20261201", "2.0.0rc1"])
def test_a_scipy_that_is_not_admitted_runs_its_own_code(version):
    source = f"""{CHANGE_SCIPY.format(version=version)}
from signal_support import served
from sangi_backend._commands.enabling import status
sangi.patch()
assert S.welch(np.ones(999))[1] == [129]
assert served(S.convolve2d, np.ones((99, 99)), np.ones((3, 3)))[1]
assert served(S.convolve, np.ones((99, 99)), np.ones((3, 3)), method="direct")[1]
assert not served(S.fftconvolve, np.ones(999), np.ones(99))[1] and sangi.cache_info().tables
status()
"""
    done = script(source)
    assert not done.stderr
    assert (
        "serving numpy.fft, scipy.fft, scipy.fftpack\n"
        "and np.convolve, np.correlate, and the linear filters of scipy.ndimage\n"
        "scipy.signal runs its own"
    ) in done.stdout
    assert version in done.stdout


def test_many_dimensions():
    x = noise((1,) * 33 + (600,))
    for call in partial(S.welch, x), partial(S.spectrogram, x), partial(S.stft, x):
        result, was_ours = served(call)
        assert was_ours
        assert np.allclose(result[-1], call()[-1])


def test_other_containers_and_scalars_are_served():
    class Series:
        shape = (900,)

        def to_numpy(self):
            return noise(900)

        def __array__(self, dtype=None, copy=None):
            return self.to_numpy()

    for call in (
        lambda: S.fftconvolve(Series(), Series()),
        lambda: S.spectrogram(Series())[2],
        lambda: S.convolve2d(noise((50, 50)), noise((3, 3)), fillvalue=np.float32(0)),
    ):
        result, was_ours = served(call)
        assert was_ours
        assert np.allclose(result, call())


def test_a_scipy_without_backends():
    start = "import scipy.fft, sangi_backend as sangi; del scipy.fft.set_backend; "
    python("-c", start + "sangi.signal.welch(sangi.dct(range(999)), detrend=lambda frame: frame)")
    bench = "from sangi_backend._commands import bench, parser; del bench._CASES[1:]; "
    assert "geometric mean" in python("-c", f"{start}{bench}parser.obey(['bench'])").stdout


@needs_posix
@pytest.mark.parametrize(
    "call",
    [
        "S.welch(x, nperseg=4096, noverlap=4095)",
        "sangi.signal.coherence(x, -x, nperseg=4096, noverlap=4095, workers=2)",
        "S.csd(*np.broadcast_arrays(x[:, None], np.ones(30))[:1] * 2, axis=0)",
    ],
)
def test_ctrl_c_ends_a_long_call(call):
    """Each would take hours, and SciPy's loop over the frames would notice."""
    source = f"""
        import signal, scipy.signal as S
        sangi.patch()
        x = np.broadcast_to(1.0, 1 << 32) if "-x" not in {call!r} else np.ones(1 << 26, "b")
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        try:
            {call}
        except KeyboardInterrupt:
            print(S.welch(np.arange(999.0))[1].shape)
    """
    assert script(source).stdout == "(129,)\n"
