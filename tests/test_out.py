"""`out=` and `overwrite_x`."""

import numpy as np
import pytest
from support import FOURIER, TRIGONOMETRIC, assert_accurate, input_for, noise

import sangi_backend as sangi

every_function = pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)


@every_function
def test_strided_out(name):
    x = input_for(name, (9, 300), "d")
    result = getattr(sangi, name)(x)
    room = np.zeros((2 * result.shape[1], 9), result.dtype)
    out = room[::-2].T
    assert getattr(sangi, name)(x, out=out) is out
    assert_accurate(out, name, x)
    assert not room[::2].any()


@pytest.mark.parametrize("name", ["fft", "ifft2", "fftn", *TRIGONOMETRIC])
@pytest.mark.parametrize("shape", [(1, 4096), (1, 1019), (40, 36)])
def test_in_place(name, shape):
    x = input_for(name, shape, "d")
    for options in (lambda z: {"out": z}), (lambda z: {"overwrite_x": True}):
        z = x.copy()
        assert_accurate(getattr(sangi, name)(z, **options(z)), name, x)


@every_function
@pytest.mark.parametrize("offset", [0, 16, 800])
def test_any_overlap(name, offset):
    values = input_for(name, (20, 20), "d")
    result, memory = getattr(sangi, name)(values), bytearray(20000)
    x = np.ndarray(values.shape, values.dtype, memory)
    x[...] = values
    out = np.ndarray(result.shape, result.dtype, memory, offset, order="F")
    assert_accurate(getattr(sangi, name)(x, out=out), name, values)


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (np.zeros(5, complex), ValueError, r"shape \(5,\), but the result has shape \(4,\)"),
        (np.zeros(4, "F"), TypeError, "dtype complex64"),
        (np.zeros(4, ">c16"), TypeError, "dtype >c16"),
        (np.frombuffer(bytes(64), complex), ValueError, "read-only"),
        (np.ndarray(4, complex, bytearray(16), strides=0), ValueError, "overlap"),
        ([0] * 4, TypeError, "list"),
    ],
)
def test_unfit_out(out, error, message):
    with pytest.raises(error, match=message):
        sangi.fft(noise(4), out=out)
    assert not np.any(out)


def test_results_are_ordinary_arrays():
    for shape in (3, 4), (300, 4000):
        result = sangi.fft2(noise(shape, complex).T)
        assert result.flags.c_contiguous
        assert result.flags.owndata
        start = result.ravel()[:6].copy()
        result.resize(2 * result.size, refcheck=False)
        assert np.array_equal(result[:6], start)
