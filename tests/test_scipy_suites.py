"""SciPy's installed tests, with sangi as the only backend."""

import re

import pytest
from support import python

SIGNAL = "fftconvolve or oaconvolve or resample or hilbert or czt or welch or short_time_fft"


def run_suite(folder, record_property, *selection):
    options = (
        "-p",
        "only_sangi",
        "-p",
        "no:cacheprovider",
        "-q",
        "-W",
        "ignore::pytest.PytestWarning",
    )
    output = python("-m", "pytest", *options, "--pyargs", *selection, cwd=folder).stdout
    calls, passed = (int(re.findall(p, output)[-1]) for p in (r"served (\d+)", r"(\d+) passed"))
    record_property("summary", f"{selection[0]}: {passed} of SciPy's tests, {calls} calls to sangi")
    return passed, calls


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
