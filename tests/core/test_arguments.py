"""Arguments are read once, and nothing that is remembered outlives its meaning."""

import enum
from fractions import Fraction

import numpy as np
import pytest
import scipy.fft
import scipy.sparse
from support import FOURIER, TRIGONOMETRIC, Index, input_for, noise, only_sangi

import sangi_backend as sangi

every_function = pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)
MANY_AXES = [name for name in FOURIER + TRIGONOMETRIC if name[-1] in "2n"]


class Changing:
    """Has its next value each time that it is read."""

    def __init__(self, *values):
        self.values = list(values)

    def __index__(self):
        return self.values.pop(0)

    def __bool__(self):
        return bool(self.values.pop(0))


@pytest.mark.parametrize("name", MANY_AXES)
@pytest.mark.parametrize("key", ["s", "axes"])
def test_bad_iterator(name, key):
    for values in iter([0.5]), iter([0.5, 1, 0]), (1 + item for item in [None, 1]):
        with pytest.raises(ValueError, match=f"{key} must be a scalar or iterable of integers"):
            getattr(sangi, name)(noise((4, 6)), **{key: values})


@every_function
def test_each_argument_is_read_once_in_each_call(name):
    function = getattr(sangi, name)
    cases = {"workers": (1, 2), "overwrite_x": (False, False)}
    cases |= {"s": (4, 8), "axes": (0, 1)} if name in MANY_AXES else {"n": (4, 8), "axis": (0, 1)}
    cases |= {"type": (1, 4), "orthogonalize": (False, True)} if name in TRIGONOMETRIC else {}
    for x in input_for(name, (4, 6), "d"), np.arange(24).reshape(4, 6):  # the last is converted
        for key, values in cases.items():
            changing = Changing(*values)
            for value in values:
                given, plain = ([changing], [value]) if key in ("s", "axes") else (changing, value)
                others = {"axes": [1]} if key == "s" else {}
                expected = function(x, **{key: plain}, **others)
                assert np.array_equal(function(x, **{key: given}, **others), expected), key


@pytest.mark.parametrize("engine", [sangi.FFTEngine(6), sangi.RealFFT(6)])
def test_engines_read_the_axis_once(engine):
    x, axis = noise((6, 6)), Changing(0, 1)
    for value in 0, 1:
        assert np.array_equal(engine.fft(x, axis), engine.fft(x, value))


def test_norm_is_known_by_its_value():
    class Norm:
        def __hash__(self):
            return hash(self.name)

        def __eq__(self, other):
            return self.name == other

    x, norm = noise((4, 2)), Norm()
    for function in sangi.fft, sangi.dctn, sangi.FFTEngine(2).fft, sangi.stereo_fft:
        for norm.name in "ortho", "forward":
            expected = function(x, norm=norm.name)
            for given in norm, np.str_(norm.name), enum.StrEnum("Norm", [norm.name])(norm.name):
                assert np.array_equal(function(x, norm=given), expected)


def test_workers_may_be_any_integer():
    with pytest.raises(ValueError, match="workers must not be zero"):
        sangi.fft([1], workers=Index(0))
    with scipy.fft.set_workers(10**30):
        assert sangi.fft(np.ones(5000))[0] == 5000


@pytest.mark.parametrize("name", [*FOURIER, *TRIGONOMETRIC, "fht", "ifht"])
def test_not_an_array(name):
    arguments = (0.1, 0) if "fht" in name else ()
    sparse = scipy.sparse.csr_array, scipy.sparse.dok_array, scipy.sparse.coo_matrix
    with only_sangi():
        for x in [*(kind(np.eye(4)) for kind in sparse), scipy.sparse.coo_array(np.ones(4))]:
            with pytest.raises(ValueError, match="sparse arrays are not supported"):
                getattr(scipy.fft, name)(x, *arguments)
        for x in None, {1: 2}, {1, 2}, iter([1, 2]), "12", object():
            with pytest.raises(ValueError, match="not an array"):
                getattr(scipy.fft, name)(x, *arguments)


def test_what_counts_as_an_array():
    for function in sangi.FFTEngine(2).fft, sangi.RealFFT(2).ifft, sangi.stereo_fft:
        with pytest.raises(ValueError, match="sparse"):
            function(scipy.sparse.csr_array(np.eye(2)))
    assert np.array_equal(sangi.fft([Fraction(1, 2), 1]), [1.5, -0.5])
