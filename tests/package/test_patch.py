"""`patch` switches on and off cleanly, reaches what it says, and trusts nothing unchecked."""

import re
import threading
import warnings

import numpy as np
import pytest
import scipy
import scipy.fft
import scipy.fftpack
from numpy.fft import _pocketfft as numpy_inside
from numpy.fft import irfftn, rfft
from support import SCIPY_INSIDE, noise, python, script, steps

import sangi_backend as sangi


def private_state():
    codes = [f.__wrapped__.__code__ for f in (np.fft.rfftn, np.fft.irfftn)]
    modules = (
        numpy_inside,
        np.fft._helper,
        SCIPY_INSIDE,
        SCIPY_INSIDE.helper,
        scipy.fftpack.convolve,
    )
    return [*codes, *(item for module in modules for item in vars(module).items())]


def test_it_nests_and_restores_what_it_found():
    x, found = noise(16), private_state()
    assert steps(rfft, x) == 0
    with sangi.patch():
        sangi.patch()
        sangi.unpatch()
        assert steps(rfft, x) == 1
    with pytest.raises(KeyError), sangi.patch():
        raise KeyError
    sangi.unpatch()
    assert steps(rfft, x) == steps(scipy.fftpack.fft, x) == steps(scipy.fft.dct, x) == 0
    assert private_state() == found


def test_every_function_is_reached_in_every_thread():
    x, counts = noise((6, 8)), {}
    names = [(np.fft, name) for name in np.fft.__all__ if re.search("fft[2n]?$", name)]
    names += [(module, name) for module in (scipy.fft, scipy.fftpack) for name in module.__all__
              if re.search("(fft|d[cs]t)[2n]?$", name)]  # fmt: skip

    def count():
        counts.update({(m.__name__, name): steps(getattr(m, name), x) for m, name in names})
        counts["early", "irfftn"] = steps(irfftn, x)
        counts["row", "hilbert2"] = steps(scipy.fftpack.hilbert, x[0])

    with sangi.patch():
        thread = threading.Thread(target=count)
        thread.start()
        thread.join()
    assert len(counts) == 14 + 26 + 16 + 2
    assert counts == {key: 2 if key[1][-1] in "2n" else 1 for key in counts}


@pytest.mark.parametrize("name", ["fftn", "ifft2", "rfftn", "irfft2"])
def test_many_axes_are_one_plan(name, monkeypatch):
    with sangi.patch(), monkeypatch.context() as context:
        context.setattr(numpy_inside, "_raw_fft", None)
        assert steps(getattr(np.fft, name), noise((6, 8))) == 2


def test_the_bits_do_not_depend_on_the_order_that_results_follow():
    functions = np.fft.fft, np.fft.fftn, np.fft.rfftn, np.fft.irfftn, scipy.fftpack.dctn
    with sangi.patch():
        for x in (100 * noise((50, 24, 9))).astype(int), (100 * noise((3, 4000))).astype(int):
            for function in functions:
                assert np.array_equal(function(np.asfortranarray(x)), function(x))


def test_a_row_of_a_small_array_has_the_same_bits_alone():
    with sangi.patch():
        for function in np.fft.fft, np.fft.irfft, scipy.fft.dct, scipy.fftpack.rfft:
            for n in 2, 7, 10, 16, 45, 100, 1024:
                x = noise((11, n), "f")
                rows = np.array([function(row) for row in x])
                assert np.array_equal(function(x), rows)
                assert np.array_equal(function(x.T.copy(), axis=0).T, rows)


@pytest.mark.parametrize("function", [scipy.fftpack.dct, scipy.fft.idst, np.fft.irfft, np.fft.fft])
def test_the_same_bits_up_to_32768_points_of_any_dtype(function):
    with sangi.patch():
        for shape in (48, 443), (256, 128), (4096, 8), (300, 100):
            x = noise(shape, "F")
            assert np.array_equal(function(x)[::7], [function(row) for row in x[::7]]), shape


@pytest.mark.parametrize("module", [np.fft, scipy.fft, scipy.fftpack])
@pytest.mark.parametrize("name", ["fft", "rfft", "irfft"])
def test_default_lengths_are_told_from_given_ones(module, name):
    function = getattr(module, name)
    calls = [(noise((2, had)), n) for n in (None, 6, 10, None) for had in (6, 4, 10, 7, 6)]
    expected = [function(*call) for call in calls]
    with sangi.patch():
        for call, result in zip(calls, expected, strict=True):
            np.testing.assert_allclose(function(*call), result, atol=1e-13, strict=True)


def test_another_backend_still_wins():
    class Other:
        __ua_domain__ = sangi.__ua_domain__
        __ua_function__ = staticmethod(lambda *_: "other")

    with sangi.patch(), scipy.fft.set_backend(Other):
        assert scipy.fft.fft([1, 2]) == "other"


def test_array_function_comes_first():
    array = pytest.importorskip("dask.array")

    class Claiming:
        def __array_function__(self, function, types, args, kwargs):
            return function

    x = noise((4, 6))
    with sangi.patch():
        assert all(f(Claiming()) is f for f in (np.fft.fft, np.fft.fftn, np.fft.rfftn))
        lazy = np.fft.rfft(array.from_array(x, (2, 6)))
        assert isinstance(lazy, array.Array)
        assert steps(lazy.compute, scheduler="synchronous") == 2


@pytest.mark.parametrize("function", [np.fft.fft, np.fft.rfftn, scipy.fft.dct, scipy.fftpack.fft])
@pytest.mark.parametrize("kind", [ValueError, TypeError, IndexError])
def test_our_own_errors_are_not_hidden(function, kind, monkeypatch):
    def fail(*arguments):
        raise kind("a fault of sangi's")

    with sangi.patch():
        sangi.clear_cache()
        monkeypatch.setattr("sangi_backend._core.layout.make_handle", fail)
        with pytest.raises(kind, match="a fault of sangi's"):
            function(noise(8))


def test_a_warning_that_is_an_error_leaves_nothing_patched(monkeypatch):
    monkeypatch.delattr(SCIPY_INSIDE, "hfftn")
    found = private_state()
    with pytest.raises(RuntimeWarning), warnings.catch_warnings(action="error"):
        sangi.patch()
    assert private_state() == found


def test_a_scipy_without_backends():
    source = """
import importlib, pkgutil, re, sys, numpy as np, scipy.fft, scipy.fftpack
for name in "set_backend", "skip_backend", "set_global_backend", "register_backend", "_backend":
    delattr(scipy.fft, name)
for name in "scipy.fft._backend", "scipy._lib.uarray":
    sys.modules[name] = None
import sangi_backend as sangi
for module in pkgutil.walk_packages(sangi.__path__, "sangi_backend."):
    if not re.search("_startup|dask|numba", module.name):
        importlib.import_module(module.name)
assert sangi.cache_info().misses == 0
with sangi.patch():
    before = sangi.cache_info().misses
    np.fft.fft(np.ones(11)), scipy.fftpack.fft(np.ones(12)), scipy.fft.fft(np.ones(13))
    assert sangi.cache_info().misses == before + 3
sangi.uninstall()
sangi.install()
"""
    assert python("-c", source, check=False).stderr.rstrip().endswith("or `run --patch`")


def test_importing_patches_nothing():
    script("np.fft.fft([1, 2]), scipy.fft.fft([1, 2]); assert not sangi.cache_info().misses")


def test_scipy_follows_the_order_of_unaligned_input():
    inputs = [np.zeros(200, "u1")[i : 192 + i].view("D").reshape(3, 4).T for i in (0, 1, 0)]
    expected = [scipy.fft.fft(x).strides for x in inputs]
    with sangi.patch():
        assert [scipy.fft.fft(x).strides for x in inputs] == expected
