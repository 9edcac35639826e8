"""Calls that were seen before."""

import re
import tracemalloc

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from support import FOURIER, TRIGONOMETRIC, input_for, noise, only_sangi

import sangi_backend as sangi


def test_a_repeated_call_is_told_from_its_neighbours():
    x, axes = noise((6, 8), complex), [0]
    calls = [
        (scipy.fft.fft, (4,), {}),
        (scipy.fft.fft, (), {"axis": 0}),
        (scipy.fft.fft, (), {"n": 1}),
        (scipy.fft.fft, (), {"axis": 1, "n": 3}),
        (scipy.fft.fft, (), {"n": 1, "axis": 0}),
        (scipy.fft.fft, (), {"norm": "ortho"}),
        (scipy.fft.fft, (), {"norm": "forward"}),
        (scipy.fft.fftn, ((4, 1),), {}),
        (scipy.fft.fftn, ((4,), (1,)), {}),
        (scipy.fft.fftn, (), {"axes": ()}),
        (scipy.fft.dct, (4,), {"workers": 2}),
    ]
    expected = [function(x, *args, **kwargs) for function, args, kwargs in calls]
    with only_sangi():
        for (function, args, kwargs), result in 2 * list(zip(calls, expected, strict=True)):
            np.testing.assert_allclose(function(x, *args, **kwargs), result, atol=1e-13)
        for axes[0] in 0, 1, 0:
            assert np.array_equal(scipy.fft.fftn(x, axes=axes), sangi.fft(x, axis=axes[0]))
        with pytest.raises(TypeError):
            scipy.fft.fft(x, 4.0)
        with pytest.raises(ValueError, match="norm"):
            scipy.fft.fft(x, norm="ortho\0")


@pytest.mark.parametrize("name", [*FOURIER, *TRIGONOMETRIC])
def test_a_call_that_is_new_only_in_shape(name):
    """C plans these without Python, by the pattern of the first."""
    function = getattr(scipy.fft, name)
    options = {"axis": -2} if name.endswith("t") else {"axes": (2, 0)}
    options |= {"norm": "ortho"} | ({} if "fft" in name else {"type": 1})
    for shape in (4, 5, 6), (7, 2, 3), (1, 1, 1), (3, 0, 2), (2, 33, 1), (1, 9, 40), (6, 6, 6):
        for x in input_for(name, shape, "f"), input_for(name, shape, "f").T, noise(shape, "i2"):
            try:
                expected = getattr(sangi, name)(x, **options)
            except (ValueError, RuntimeError) as error:
                with only_sangi(), pytest.raises(type(error), match=re.escape(str(error))):
                    function(x, **options)
                continue
            with only_sangi():
                result = function(x, **options)
            assert (result.dtype, result.strides) == (expected.dtype, expected.strides)
            assert np.array_equal(result, expected)


def test_a_read_only_array_does_not_decide_for_a_writeable_one():
    locked, free = noise((4, 8), complex), noise((4, 8), complex)
    locked.flags.writeable = False
    with only_sangi():
        results = [scipy.fft.fft(x, overwrite_x=True) for x in (locked, free, locked)]
    assert results[1] is free
    assert np.array_equal(locked, noise((4, 8), complex))


def test_hankel_kernels_are_remembered_apart_and_within_bounds():
    x = noise(64)
    for _ in range(2):
        for parameters in (0.1, 0), (0.1, 1), (0.2, 0), (0.1, 0, 0.5), (0.1, 0, 0, 0.5):
            for name in "fht", "ifht":
                expected = getattr(scipy.fft, name)(x, *parameters)
                np.testing.assert_allclose(
                    getattr(sangi, name)(x, *parameters), expected, atol=1e-12
                )
        with pytest.warns(UserWarning, match="singular transform"):
            sangi.fht(x, 0.1, -1, bias=-2)
        with pytest.warns(RuntimeWarning, match="overflow"), np.errstate(invalid="ignore"):
            sangi.fht(x[:8], 300.0, 0.5, bias=1.0)
    x = noise(40000)
    tracemalloc.start()
    for mu in range(40):
        sangi.fht(x, 1e-4, mu)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 5 << 20
