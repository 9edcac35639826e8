"""Dtypes and arrays of other packages."""

import warnings

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from support import assert_accurate, only_sangi, python

import sangi_backend as sangi

ml_dtypes = pytest.importorskip("ml_dtypes")
DTYPES = [
    np.dtype(item)
    for item in vars(ml_dtypes).values()
    if isinstance(item, type) and issubclass(item, np.generic)
]
every_dtype = pytest.mark.parametrize("dtype", DTYPES, ids=str)


def samples(dtype):
    with np.errstate(invalid="ignore"):  # some cannot hold a 1
        return np.array([1j, 2j, 3j, 4j] if dtype.kind == "c" else [1, 1, 2, 1, 0.5]).astype(dtype)


def answer(function, x):
    try:
        with warnings.catch_warnings(action="ignore"):
            return function(x)
    except (TypeError, RuntimeError):
        return None


@every_dtype
@pytest.mark.parametrize("name", ["fft", "rfft", "irfft", "fftn", "dct", "dstn"])
def test_values_are_read_as_numbers(name, dtype):
    x = samples(dtype)
    if dtype.kind == "c" and name == "rfft":
        with pytest.raises(TypeError, match="real"):
            sangi.rfft(x)
        return
    expected = answer(getattr(scipy.fft, name), x)  # None where SciPy has no use for the dtype
    for way in only_sangi, sangi.patch, only_sangi:
        with way(), warnings.catch_warnings(action="ignore"):
            result = getattr(scipy.fft, name)(x)
            assert_accurate(result, name, x.astype("D" if dtype.kind == "c" else "d"))
        assert expected is None or dtype.kind == "f" or result.dtype == expected.dtype


@every_dtype
@pytest.mark.parametrize("name", ["fft", "rfft", "irfft", "fftn", "rfftn"])
def test_patched_numpy(name, dtype):
    expected = answer(getattr(np.fft, name), samples(dtype))
    with sangi.patch():
        result = answer(getattr(np.fft, name), samples(dtype))
    np.testing.assert_array_equal(result, expected, strict=True)


@every_dtype
def test_an_engine_needs_numpys_own(dtype):
    for engine in sangi.FFTEngine, sangi.RealFFT:
        with pytest.raises(TypeError, match="dtype must be"):
            engine(8, dtype)


@pytest.mark.parametrize("dtype", [object, "U3", "m8[s]", "?", ml_dtypes.bfloat16])
@pytest.mark.parametrize("name", ["dct", "dstn", "rfft", "fft"])
def test_converted_input_keeps_its_order(name, dtype):
    x = np.arange(12).reshape(3, 4).astype(dtype).T
    expected = getattr(scipy.fftpack, name)(x)
    with sangi.patch():
        result = getattr(scipy.fftpack, name)(x)
    assert result.strides == expected.strides
    np.testing.assert_allclose(result, expected, atol=1e-12)


@pytest.mark.parametrize("mode", ["1", ""])
def test_scipy_and_not_the_environment_has_the_array_api_mode(mode):
    source = """
import os, array_api_strict as xp, numpy as np, scipy.fft
os.environ["SCIPY_ARRAY_API"] = "" if os.environ["SCIPY_ARRAY_API"] else "1"
import sangi_backend as sangi
def outcome(x):
    try:
        return type(scipy.fft.rfft(x))
    except TypeError:
        return TypeError
inputs = xp.ones(4), np.ma.ones(4), np.ones(4, object), [1, 2]
expected = list(map(outcome, inputs))
with scipy.fft.set_backend(sangi):
    print(list(map(outcome, inputs)) == expected, len(set(expected)))
"""
    assert python("-c", source, SCIPY_ARRAY_API=mode).stdout == f"True {3 if mode else 1}\n"
