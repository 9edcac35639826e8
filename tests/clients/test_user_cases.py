"""Faults that users of other FFT libraries have reported, through scipy.fft with sangi alone."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.fft as F
from support import FOURIER, TRIGONOMETRIC, assert_accurate, input_for, noise, only_sangi, script

every_function = pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)


@pytest.fixture(autouse=True)
def backend():
    with only_sangi():
        yield


@pytest.mark.parametrize("axis", range(3))
def test_column_major(axis):
    x = noise((3, 5, 4), complex)
    assert_accurate(F.fft(np.asfortranarray(x), axis=axis), "fft", x, axis=axis)


@every_function
def test_unusual_strides(name):
    x = input_for(name, (3, 4), "d")
    records = np.zeros((3, 4), [("flag", "u1"), ("value", x.dtype)])
    records["value"] = x
    for view in x[None], x[::-1, ::-1], np.broadcast_to(x[0], (3, 4)), records["value"]:
        assert_accurate(getattr(F, name)(view), name, view.copy())


@every_function
def test_layout_does_not_change_a_bit(name):
    for shape in (8, 7, 13), (3, 4000), (4000, 3), (40, 5):
        x = input_for(name, shape, "f")
        for view in np.asfortranarray(x), np.flip(np.flip(x).copy()), np.stack([x, x], -1)[..., 0]:
            assert np.array_equal(getattr(F, name)(view), getattr(F, name)(x))


def test_byte_order():
    result = F.fft2(np.ones((2, 3), ">f4"))
    assert result.dtype == np.dtype("=c8")
    assert np.array_equal(result, [[6, 0, 0], [0, 0, 0]])


@every_function
def test_input_and_earlier_results_are_intact(name):
    x = input_for(name, (5, 6, 4), "d")
    before = x.tobytes()
    first = getattr(F, name)(x)
    second = getattr(F, name)(2 * x)
    assert x.tobytes() == before
    assert not np.shares_memory(first, second)
    assert_accurate(first, name, x)


@pytest.mark.parametrize("shape", [(6,), (2, 3)])
def test_read_only_input(shape):
    assert not F.fft(np.frombuffer(bytes(96), complex), overwrite_x=True).any()
    x = np.frombuffer(np.ones(6, complex).tobytes(), complex).reshape(shape)
    assert F.fft(x, overwrite_x=True).flat[0] == shape[-1]
    assert (x == 1).all()


def test_empty_arrays():
    empty = np.ones((3, 0, 4))
    assert F.fft(empty).shape == (3, 0, 4)
    assert np.array_equal(F.fft(empty, n=2, axis=1), np.zeros((3, 2, 4)))
    with pytest.raises(ValueError, match="invalid number of data points"):
        F.fftn(empty)


@pytest.mark.parametrize("name", ["dct", "idct", "dctn"])
@pytest.mark.parametrize("norm", [None, "ortho"])
def test_no_rows_of_one_point_for_type_1(name, norm):
    function, options = getattr(F, name), {"axes" if name == "dctn" else "axis": 1, "norm": norm}
    assert function(np.ones((0, 1)), 1, **options).shape == (0, 1)
    with pytest.raises(ValueError, match="type 1"):
        function(np.ones((2, 1)), 1, **options)
    x = noise((2, 5), float)  # the empty call has left no pattern of another type
    assert_accurate(function(x, 1, **options), name, x, type=1, **options)


def test_precision():
    assert [F.fft(np.ones(4, code)).dtype for code in "efl?g"] == list("FFDDG")


def test_no_workers():
    with pytest.raises(ValueError, match="workers must not be zero"):
        F.fft(np.ones(4), workers=0)


@pytest.mark.parametrize("varied", [False, True])
def test_shared_plans(varied):
    def transform(x):
        with only_sangi():
            return F.rfft2(x)

    inputs = [noise((90 + varied * i, 120), seed=i) for i in range(64)]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(transform, inputs))
    assert all(np.array_equal(r, F.rfft2(x)) for r, x in zip(results, inputs, strict=True))


def test_global_backend_is_complete():
    source = """
        x = np.arange(8.0)
        expected = scipy.fft.dct(x), scipy.fft.fht(x, 0.1, 0)
        scipy.fft.set_global_backend(sangi)
        print(np.allclose(expected, (scipy.fft.dct(x), scipy.fft.fht(x, 0.1, 0))))
        print(sangi.cache_info().misses)
    """
    assert script(source).stdout.split() == ["True", "2"]
