"""fftshift and ifftshift, directly and under the patch, against NumPy's."""

import numpy as np
import pytest
import scipy.fft
from numpy._core._multiarray_umath import get_handler_name
from support import examples, noise

import sangi_backend as sangi

both = pytest.mark.parametrize("name", ["fftshift", "ifftshift"])
DTYPES = ["?", "i2", "f", ">f8", "D", "G", "M8[s]", "S3", "U2", "u1, <f8", object, "T"]


def draws(count):
    generator = np.random.default_rng(0)
    for _ in range(count):
        rank = generator.integers(1, 5)
        shape = generator.choice([0, 1, 2, 3, 4, 5, 8, 13], rank, p=[0.02] + [0.14] * 7)
        x = generator.integers(0, 99, 2 * shape).astype(DTYPES[generator.integers(len(DTYPES))])
        x = x[tuple(slice(None, None, generator.choice([1, 1, 2, -1])) for _ in shape)]
        x = x[tuple(map(slice, shape))].transpose(generator.permutation(rank))
        x = [x, x.copy("K"), np.broadcast_to(x[:1], x.shape)][generator.integers(3)]
        some = generator.integers(-rank, rank, generator.integers(4)).tolist()
        yield (
            x,
            [None, int(rank) - 1, some, tuple(some), np.array(some, int)][generator.integers(5)],
        )


@both
def test_any_layout_and_dtype(name):
    theirs = getattr(np.fft, name)
    for x, axes in draws(examples(1500)):
        expected, results = theirs(x, axes), [getattr(sangi, name)(x, axes)]
        with sangi.patch():
            results += [theirs(x, axes), getattr(scipy.fft, name)(x, axes)]
        for result in results:
            assert (result.dtype, result.strides) == (expected.dtype, expected.strides)
            assert result.tolist() == expected.tolist(), (x.shape, x.strides, axes)
            assert result.flags.owndata


@both
def test_it_is_our_copy(name):
    x = noise((64, 65), complex)
    assert get_handler_name(getattr(sangi, name)(x)) == "sangi_aligned"
    with sangi.patch():
        for module in np.fft, scipy.fft:
            assert get_handler_name(getattr(module, name)(x, 0)) == "sangi_aligned"


def outcome(function, *arguments):
    try:
        result = function(*arguments)
    except Exception as error:
        return type(error)
    return type(result), result.tolist()


@both
@pytest.mark.parametrize(
    "x", [3, [], [[1, 2, 3]], (1.5, 2), np.ones(()), np.ma.arange(5)], ids=repr
)
@pytest.mark.parametrize("axes", [None, 0, 2, -3, (), 1.0, "a", [0.0], True, 2**70, range(1)])
def test_odd_and_invalid_calls(name, x, axes):
    expected = outcome(getattr(np.fft, name), x, axes)
    assert outcome(getattr(sangi, name), x, axes) == expected
    with sangi.patch():
        assert outcome(getattr(np.fft, name), x, axes) == expected


@both
@pytest.mark.parametrize("shape", [(3001, 2), (701, 3, 2), (2, 3001), (40, 41, 9), (600, 1, 33)])
@pytest.mark.parametrize("step", [1, -2])
def test_many_rows_long_short_and_strided(name, shape, step):
    x = noise(shape, "f")[..., ::step]
    for axes in None, 0, -1:
        result, expected = getattr(sangi, name)(x, axes), getattr(np.fft, name)(x, axes)
        assert result.strides == expected.strides
        assert np.array_equal(result, expected)
