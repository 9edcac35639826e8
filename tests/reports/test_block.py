"""`report` and `off`, within a program."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
import scipy.ndimage as N
import scipy.signal as S
from support import ROOT, noise

import sangi_backend as sangi

X = noise((40, 1000))
CALLS = [
    partial(np.fft.rfft, X[0]), partial(np.fft.fft2, X), partial(scipy.fft.dct, X),
    partial(scipy.fft.fht, X[0], 0.1, 1), partial(scipy.fftpack.rfft, X),
    partial(scipy.fftpack.hilbert, X[0]), partial(S.fftconvolve, X, X), lambda: S.welch(X)[1],
    partial(np.convolve, X[0], X[1]),
]  # fmt: skip


def bits():
    return [call().tobytes() for call in CALLS]


@contextmanager
def installed():
    sangi.install()
    yield
    sangi.uninstall()


@pytest.mark.parametrize(
    "way", [sangi.patch, installed, partial(scipy.fft.set_backend, sangi, only=True)]
)
def test_off_gives_the_libraries_bits(way):
    expected = bits()
    with way():
        ours = bits()
        with sangi.off():
            assert bits() == expected
            assert sangi.status() == ()
        assert sangi.off()(bits)() == expected
        assert bits() == ours != expected


def test_off_leaves_other_threads_on():
    with sangi.patch(), ThreadPoolExecutor(1) as pool:
        ours = pool.submit(bits).result()
        with sangi.off():
            assert pool.submit(bits).result() == ours != bits()


def test_a_report_counts_its_own_block():
    with sangi.patch():
        ours = bits()
        with sangi.report() as outer:
            scipy.fft.dct(X)
            with sangi.report(compare=True) as inner:
                assert bits() == ours
        scipy.fft.dct(X)
    calls = [int(re.search(r"served (\d+) calls", str(each))[1]) for each in (outer, inner)]
    assert calls[0] == calls[1] + 1 > len(CALLS)
    assert "no result differed" in str(inner)
    assert "differed" not in str(outer)
    assert sangi.status() == ()


def test_calls_in_place_stay_right():
    def work():
        a, b, c, sos = X + 0j, X + 0j, X.copy(), S.butter(4, 0.2, output="sos")
        assert np.shares_memory(scipy.fft.fft(a, overwrite_x=True), a)
        assert np.fft.fft(b, out=b) is b
        N.gaussian_filter1d(c, 2, output=c)
        return a, b, c, *S.sosfilt(sos, X, zi=np.ones((2, 40, 2)))

    with sangi.report(compare=True) as report:
        results = work()
    assert all(map(np.allclose, results, work()))
    assert re.search("no result differed.*\n.* served 4 calls", str(report))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("call", "line"),
    [
        (
            partial(S.convolve, X * np.inf, X),
            "scipy.signal.convolve 1 times: an input is not finite",
        ),
        (
            partial(np.fft.fft2, X.astype("e")),
            "numpy.fft.fft2 1 times: an input has the dtype float16",
        ),
        (
            partial(N.correlate1d, X[0], [1, 2]),
            "scipy.ndimage.correlate1d 1 times: it is too small",
        ),
        (partial(S.welch, X, detrend=abs), "scipy.signal.welch 1 times: its options"),
        (
            partial(pytest.raises, ValueError, np.fft.fft, X, 0),
            "numpy.fft.fft 1 times: it raises ValueError",
        ),
    ],
)
def test_a_declined_call_counts_once_with_its_reason(call, line):
    with sangi.report() as report:
        call()
    assert "and declined 1\n" in str(report)
    assert f"declined {line}" in str(report)


def test_in_a_jupyter_kernel():
    manager = pytest.importorskip("jupyter_client.manager")
    pytest.importorskip("ipykernel")
    source = """if True:
        import numpy as np, sangi_backend as sangi
        with sangi.report(compare=True) as report:
            np.fft.rfft(np.ones(100))
            with sangi.off():
                np.fft.fft(np.ones(100))
    """
    messages = []
    with manager.run_kernel(cwd=ROOT) as kernel:
        kernel.execute_interactive(f"{source}\nreport", output_hook=messages.append, timeout=600)
    (shown,) = (each["content"]["data"] for each in messages if "data" in each["content"])
    assert "served 1 calls" in shown["text/plain"]
    assert re.search("<table>.*<th>speed-up</th>.*<td>rfft</td><td>1</td>", shown["text/html"])
