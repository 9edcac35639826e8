"""Under the patch the order is the user's backends, sangi, and then SciPy."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
import scipy.signal
from scipy.fft._backend import ua
from support import noise, steps

import sangi_backend as sangi

X = noise((3, 1000))
CALLS = [
    lambda: scipy.fft.fft(X),
    lambda: scipy.fft.rfft2(X),
    lambda: scipy.fft.dct(X.tolist()),
    lambda: scipy.fft.fht(X[0], 0.1, 0),
    lambda: scipy.signal.fftconvolve(X, X),
    lambda: scipy.signal.welch(X)[1],
]


class Other:
    __ua_domain__ = "numpy.scipy.fft"

    @staticmethod
    def __ua_function__(method, args, kwargs):
        return "other" if method is scipy.fft.fft else NotImplemented


def global_entry():
    (backend, *flags), *rest = ua.get_state()._pickle()[0][Other.__ua_domain__]
    return id(backend), flags, rest


@pytest.fixture(autouse=True)
def default_backends():
    yield
    ua.clear_backends(Other.__ua_domain__)
    scipy.fft.set_global_backend("scipy", try_last=True)


@pytest.mark.parametrize("call", CALLS)
def test_choosing_scipy_gets_its_own_code(call):
    expected, chosen_earlier = call(), scipy.fft.set_backend("scipy")
    with sangi.patch():
        assert steps(call) > 0
        for block in chosen_earlier, scipy.fft.set_backend("scipy", only=True):
            with block, ThreadPoolExecutor() as pool:
                assert (steps(call), np.array_equal(call(), expected)) == (0, True)
                assert pool.submit(steps, call).result() > 0
                assert "scipy.fft" not in sangi.status()
                assert steps(scipy.fftpack.fft, X) == steps(np.fft.fft, X) == 1
        assert steps(call) > 0
    with scipy.fft.set_backend("scipy"), sangi.patch():
        assert (steps(call), np.array_equal(call(), expected)) == (0, True)


@pytest.mark.parametrize("is_earlier", [True, False])
@pytest.mark.parametrize("is_global", [True, False])
def test_the_users_backend_comes_first_and_then_sangi(is_global, is_earlier):
    def choose():
        if is_global:
            scipy.fft.set_global_backend(Other)
        scipy.fft.register_backend("scipy" if is_global else Other)

    with sangi.patch():
        scipy.fft.fft(X)  # so that it is remembered
    if is_earlier:
        choose()
    with sangi.patch():
        if not is_earlier:
            choose()
        assert (scipy.fft.fft(X), steps(scipy.fft.rfft, X)) == ("other", 1)
    assert (scipy.fft.fft(X), steps(scipy.fft.rfft, X)) == ("other", 0)


def test_the_global_backend_still_acts_as_scipys():
    before = global_entry()
    with sangi.patch():
        with scipy.fft.skip_backend("scipy"), pytest.raises(ua.BackendNotImplementedError):
            scipy.fft.fft(X)
        with pytest.raises(TypeError, match="out"):
            scipy.fft.fft(X, out=None)
    assert global_entry() == before


def test_install_and_the_patch_can_end_in_either_order():
    with sangi.patch():
        scipy.fft.fft(X)
        sangi.install()
    sangi.uninstall()
    assert steps(scipy.fft.fft, X) == 0
