"""numpy.fft's warnings, errors and `out` under the patch."""

import warnings

import numpy as np
import pytest
import scipy
import scipy.fft
import scipy.fftpack
from numpy.fft import _pocketfft as numpy_inside
from support import noise

import sangi_backend as sangi


@pytest.mark.parametrize("name", ["fftn", "rfftn", "irfftn", "rfft2"])
def test_deprecations_name_the_same_line(name):
    def heard():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            getattr(np.fft, name)(noise((4, 6)), s=(4, None), axes=None)
            getattr(np.fft, name)(noise((4, 6)), s=(4, 4), axes=None)
        return [(w.category, str(w.message), w.filename, w.lineno) for w in caught]

    expected = heard()
    with sangi.patch():
        assert heard() == expected
    assert len(expected) == 3


@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn", "irfftn"])
def test_no_axes_at_all(name):
    """NumPy 2.6 warns of that, or refuses it."""

    def outcome():
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                answer = getattr(np.fft, name)(np.ones((2, 3)), axes=()).tolist()
            except (ValueError, IndexError) as error:
                answer = repr(error)
        return answer, [(w.category, str(w.message), w.filename, w.lineno) for w in caught]

    expected = outcome()
    with sangi.patch():
        assert outcome() == expected


@pytest.mark.parametrize("workers", [1, 2])
def test_overflow_in_any_row_follows_errstate(workers):
    x = noise((400, 1024), complex)
    x[-1] = 1e308
    with sangi.patch(), scipy.fft.set_workers(workers):
        for _ in range(5):
            with np.errstate(over="raise"), pytest.raises(FloatingPointError, match="overflow"):
                np.fft.fft(x)
        with np.errstate(under="raise"), pytest.raises(FloatingPointError, match="underflow"):
            np.fft.fft(x[0] * 2.0**-1000 * 2.0**-20, norm="forward")


def complaints(function, x, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(x, **options)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("name", ["fft", "ifft", "rfft", "irfft", "fft2", "rfft2", "irfft2"])
def test_an_infinity_follows_errstate(name):
    function, generator = getattr(np.fft, name), np.random.default_rng(0)
    for _ in range(300):
        shape = generator.choice([2, 3, 4, 5, 8, 16, 30, 64], 2)
        x = np.ones(shape, generator.choice(list("fd" if name[0] == "r" else "fdFDG")))
        numbers = x.view(x.real.dtype).ravel()
        numbers[generator.integers(numbers.size, size=2)] = generator.choice([1, np.nan]), np.inf
        options = {} if name[-1] == "2" else {"axis": int(generator.integers(2))}
        expected = complaints(function, x, **options)
        with sangi.patch(signal=False):
            assert complaints(function, x, **options) == expected, (x, options)
    x = np.ones(16, complex)
    x[1] = np.inf
    with sangi.patch(), np.errstate(invalid="raise"), pytest.raises(FloatingPointError):
        np.fft.fft(x)


def test_a_nan_is_not_left_to_numpy(monkeypatch):
    with sangi.patch(), monkeypatch.context() as context:
        context.setattr(numpy_inside, "pfu", None)
        assert np.isnan(np.fft.rfft([1, np.nan, 3])).all()


@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn"])
def test_out_with_any_lengths_has_the_bits_of_a_new_result(name):
    """Or, before NumPy 2.6, is refused as NumPy refuses it."""
    function, x = getattr(np.fft, name), noise((10, 5, 6))
    for lengths in (12, 8, 3), (3, 5, 6), (10, 5, 9):
        out = np.zeros_like(function(x, lengths, (0, 1, 2)))
        try:
            function(x, lengths, (0, 1, 2), out=out)
        except ValueError:
            with sangi.patch(), pytest.raises(ValueError, match=r"shape|dimension"):
                function(x, lengths, (0, 1, 2), out=out)
        else:
            with sangi.patch():
                assert function(x, lengths, (0, 1, 2), out=out) is out
                assert np.array_equal(out, function(x, lengths, (0, 1, 2)))


def test_finite_input_is_never_left_to_numpy(monkeypatch):
    """Not even when the scratch is full of infinities from an earlier call."""
    with sangi.patch(), monkeypatch.context() as context:
        context.setattr(numpy_inside, "pfu", None)
        for n in [*range(2, 80), 134, 1009, 4757]:
            for x in noise(n, "f"), noise((3, n), "d"), noise((n, 11), "f").T, noise((2, n), "g"):
                for name in "fft", "rfft", "irfft":
                    sangi.fft(np.full((40, 64), np.inf, "F" if x.dtype == "f" else "D"), axis=0)
                    assert np.isfinite(getattr(np.fft, name)(x, n)).all()
