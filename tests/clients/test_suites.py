"""SciPy's and NumPy's installed tests, with sangi as the only backend, and with the patch on."""

import re

import pytest
from support import python

SIGNAL = "fftconvolve or oaconvolve or resample or hilbert or czt or welch or short_time_fft"


def run_suite(folder, record_property, *selection, plugin="only_sangi"):
    plugins = "-p", f"clients.{plugin}", "-p", "no:cacheprovider"
    options = *plugins, "-q", "-W", "ignore::pytest.PytestWarning"
    output = python("-m", "pytest", *options, "--pyargs", *selection, cwd=folder).stdout
    served, passed = (re.findall(p, output)[-1] for p in (r"served (\d+ \w+)", r"(\d+) passed"))
    record_property("summary", f"{selection[0]}, {plugin}: {passed} tests, {served} on sangi")
    return int(passed), int(served.split()[0])


@pytest.mark.parametrize(
    ("package", "least"), [("numpy.fft", 100), ("scipy.fftpack", 400), ("scipy.fft", 4000)]
)
def test_patched(tmp_path, record_property, package, least):
    passed, steps = run_suite(tmp_path, record_property, package, plugin="patched")
    assert passed > least
    assert steps > 2 * least


@pytest.mark.parametrize(
    ("module", "chosen", "least"),
    [
        ("signaltools", "onvolve or orrelate", 1000),
        # That one wants zeros which SciPy gets by luck.
        ("spectral", "not test_roundtrip_scaling", 100),
        ("short_time_fft", "", 100),
    ],
)
def test_patched_signal(tmp_path, record_property, module, chosen, least):
    selection = f"scipy.signal.tests.test_{module}", "-k", chosen, "-m", "not slow"
    passed, calls = run_suite(tmp_path, record_property, *selection, plugin="patched_signal")
    assert passed > least
    assert calls > least


@pytest.mark.parametrize(
    ("module", "chosen", "least"),
    [
        ("numpy._core.tests.test_numeric", "Correlate or Convolve", 8),
        (
            "scipy.ndimage.tests.test_filters",
            "orrelate or onvolve or gauss or sobel or prewitt or laplace",
            1000,
        ),
        ("scipy.signal.tests.test_upfirdn", "", 200),
        ("scipy.signal.tests.test_savitzky_golay", "", 8),
        (
            "scipy.signal.tests.test_signaltools",
            "inearFilter or SOSFilt or iltFilt or Decimate or resample_poly",
            200,
        ),
    ],
)
def test_patched_filters(tmp_path, record_property, module, chosen, least):
    selection = module, "-k", chosen, "-m", "not slow"
    passed, calls = run_suite(tmp_path, record_property, *selection, plugin="patched_filters")
    assert min(passed, calls) > least


def test_scipy_fft(tmp_path, record_property):
    # test_backend.py installs backends of its own.
    passed, calls = run_suite(tmp_path, record_property, "scipy.fft", "-k", "not test_backend.py")
    assert passed > 4000
    assert calls > 10000


def test_scipy_signal(tmp_path, record_property):
    pytest.importorskip("mpmath")
    modules = "signaltools", "czt", "spectral", "short_time_fft"
    selection = [f"scipy.signal.tests.test_{name}" for name in modules]
    passed, calls = run_suite(tmp_path, record_property, *selection, "-k", SIGNAL, "-m", "not slow")
    assert passed > 300
    assert calls > 3000
