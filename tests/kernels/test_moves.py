"""However the input lies and is stored, the result is that of a plain array of the same values."""

import tracemalloc

import numpy as np
import pytest
from plans import views
from support import assert_accurate, noise

import sangi_backend as sangi

INTEGERS = [
    order + code for code in ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8") for order in "<>"
]


SHAPES = [((301,), 0), ((37, 2), 0), ((3, 700), 1), ((45, 19), 0), ((45, 19), 1), ((9, 26, 3), 1)]


@pytest.mark.parametrize("dtype", ["f", "d", "F", "D", "u1", "i2", "i4"])
def test_every_other_column(dtype):
    """The array ends with a wanted column, and the gaps would spoil any lane that took them."""
    for columns in 16, 32, 37:
        whole = (40 * abs(noise((30, 2 * columns - 1), "d"))).astype(dtype)
        whole[:, 1::2] = np.nan if whole.dtype.kind in "fc" else 255
        assert_accurate(sangi.fft(whole[:, ::2], axis=0), "fft", whole[:, ::2], axis=0)


@pytest.mark.parametrize("dtype", ["f", "d", "u1", "i2", "i4"])
def test_every_other_sample_of_many_rows(dtype):
    for n in 3, 8, 17, 18, 36, 47:
        whole = (40 * abs(noise((35, 2 * n - 1), "d"))).astype(dtype)
        whole[:, 1::2] = np.nan if whole.dtype.kind == "f" else 255
        assert_accurate(sangi.dct(whole[:, ::2]), "dct", whole[:, ::2])


@pytest.mark.parametrize("dtype", INTEGERS)
def test_integers_over_their_whole_range(dtype):
    limits, random = np.iinfo(dtype), np.random.default_rng(0)
    for shape, axis in SHAPES:
        x = random.integers(limits.min, limits.max, shape, dtype[1:], endpoint=True).astype(dtype)
        x.flat[:2] = limits.min, limits.max
        for function in sangi.fft, sangi.rfft, sangi.irfft, sangi.dst:
            expected = function(x.astype(float), axis=axis)
            assert all(np.array_equal(function(view, axis=axis), expected) for view in views(x))


@pytest.mark.parametrize("code", "efdgFDG")
def test_the_other_byte_order(code):
    for shape, axis in SHAPES:
        x = noise(shape, code)
        for function in sangi.fft, sangi.irfft, sangi.dct:
            expected = function(x, axis=axis)
            for view in views(x.astype(x.dtype.newbyteorder())):
                result = function(view, axis=axis)
                assert result.dtype == expected.dtype
                assert np.array_equal(result, expected)


@pytest.mark.parametrize("dtype", ["i2", "u1", ">i4", ">f8"])
def test_conversion_makes_no_copy(dtype):
    x = np.ones((500, 500), dtype)
    tracemalloc.start()
    result = sangi.dctn(x)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.nbytes <= peak < 1.2 * result.nbytes


def test_converted_input_may_share_memory_with_out():
    out = np.zeros((40, 40))
    for x in out.view("i8"), out.view(">f8"), out.view("i2")[:, :40]:
        x[...] = np.arange(1600).reshape(40, 40)
        expected = sangi.dctn(x.astype(float))
        assert np.array_equal(sangi.dctn(x, out=out), expected)
