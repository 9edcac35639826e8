"""A repeated call stays in C, by every way in."""

import sys
from contextlib import nullcontext

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from support import noise, only_sangi

import sangi_backend as sangi

ENGINE = sangi.FFTEngine(48)
WAYS = {  # the setting, the function, whether it takes `out`, and how many Python functions it runs
    "backend": (only_sangi, scipy.fft.fft, False, 0),
    "patched scipy": (sangi.patch, scipy.fft.fft, False, 0),
    "fftpack": (sangi.patch, scipy.fftpack.fft, False, 2),
    "numpy": (sangi.patch, np.fft.fft, True, 2),
    "direct": (nullcontext, sangi.fft, True, 1),
    "engine": (nullcontext, ENGINE.fft, True, 1),
}
WITH_OUT = [way for way in WAYS if WAYS[way][2]]


def python_calls(function, *args, **kwargs):
    events = []
    sys.setprofile(lambda frame, event, argument: events.append(event))
    try:
        function(*args, **kwargs)
    finally:
        sys.setprofile(None)
    return events.count("call")


@pytest.mark.parametrize("way", WAYS)
def test_only_the_public_function_is_python(way):
    setting, function, takes_out, count = WAYS[way]
    x, sangis = noise((3, 48), complex), sangi.fft(noise((3, 48), complex))
    with setting():
        for options in [{}, {"axis": 1}, *[{"out": np.empty_like(x)}] * takes_out]:
            for _ in range(2):
                np.testing.assert_allclose(function(x, **options), sangis, atol=1e-13)
            assert python_calls(function, x, **options) == count


@pytest.mark.parametrize("way", WITH_OUT)
@pytest.mark.parametrize("step", [1, -1])
def test_a_remembered_out_may_come_to_overlap_the_input(way, step):
    setting, function, *_ = WAYS[way]
    for start in 96, 96, 95, 49, 48, 47, 1, 0, 96:
        memory = noise(144, complex, start)
        x, out = memory[48:96][::step], memory[start : start + 48]
        expected = scipy.fft.fft(x)
        with setting():
            assert function(x, out=out) is out
        np.testing.assert_allclose(out, expected, atol=1e-13)
    x = noise(48, complex)
    with setting():
        assert function(x, out=x) is x
    np.testing.assert_allclose(x, scipy.fft.fft(noise(48, complex)), atol=1e-13)


@pytest.mark.parametrize("way", WITH_OUT)
def test_each_out_is_told_from_a_remembered_one(way):
    setting, function, *_ = WAYS[way]
    x, locked = noise(48, complex), np.zeros(48, complex)
    locked.flags.writeable = False
    with setting():
        expected = function(x, out=np.empty(48, complex))
        assert np.array_equal(function(x, out=np.empty(96, complex)[::-2]), expected)
        assert function(x).flags.owndata
        for out in locked, np.empty(47, complex):
            with pytest.raises(ValueError, match=r"read-only|shape"):
                function(x, out=out)


def test_an_array_of_axes_is_neither_an_out_nor_part_of_a_key():
    x = noise((4, 6), complex)
    for setting in only_sangi, sangi.patch:
        for axis in 0, 1, 0:
            axes, expected = np.array([axis]), scipy.fft.fft(x, axis=axis)
            with setting():
                for function in scipy.fft.fftn, sangi.fftn, np.fft.fftn:
                    np.testing.assert_allclose(function(x, None, axes), expected, atol=1e-13)
            assert axes == axis


def test_an_engine_never_plans_for_another_length():
    ENGINE.fft(noise(48, complex))
    with pytest.raises(sangi.MathError):
        ENGINE.fft(noise(47, complex))


def test_numpy_hears_of_a_fault_in_a_remembered_call():
    x, out = noise(48), np.empty(25, complex)
    with sangi.patch():
        for options in {}, {"out": out}:
            np.fft.rfft(x, **options)
            with np.errstate(over="raise"), pytest.raises(FloatingPointError):
                np.fft.rfft(np.full(48, 1e308), **options)
        np.fft.irfft(np.ones(2, complex))
        with pytest.raises(ValueError, match="Invalid number"):
            np.fft.irfft(np.ones(1, complex))
