"""`out=` and `overwrite_x`."""

import functools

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


def test_out_is_refused_exactly_when_it_overlaps_itself():
    generator, outcomes = np.random.default_rng(0), set()
    for _ in range(1500):
        shape = tuple(generator.integers(1, 5, generator.integers(1, 4)))
        strides = generator.integers(-24, 25, len(shape)) * 8
        out = np.ndarray(shape, complex, bytearray(4096), 2048, tuple(strides))
        starts = np.sort(strides @ np.indices(shape).reshape(len(shape), -1))
        overlaps, x = bool((np.diff(starts) < 16).any()), noise(shape, complex)
        name = generator.choice(["fft", "fftn", "dctn"])
        if overlaps:
            with pytest.raises(ValueError, match="overlap"):
                getattr(sangi, name)(x, out=out)
        else:
            assert_accurate(getattr(sangi, name)(x, out=out), name, x)
        outcomes.add(overlaps)
    assert outcomes == {False, True}


@pytest.mark.parametrize("hard", [False, True])
@pytest.mark.parametrize(
    "function",
    [sangi.fft, sangi.dctn, sangi.FFTEngine(4).ifft, functools.partial(sangi.fftn, axes=())],
)
def test_masked_out_ends_as_numpy_leaves_it(function, hard):
    x = noise(4, complex)
    ours, numpys = (
        np.ma.masked_array(np.zeros(6, complex), [0, 1] * 3, hard_mask=hard) for _ in range(2)
    )
    out, numpys_out = ours[:4], np.fft.fft(x, out=numpys[:4])
    assert function(x, out=out) is out
    assert out.tolist() == function(x).tolist()
    assert np.array_equal(out.mask, numpys_out.mask)
    assert np.array_equal(ours.mask, numpys.mask)
