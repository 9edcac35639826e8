"""A library that is not as sangi knows it is left alone."""

import numpy as np
import pytest
import scipy
import scipy.fft
import scipy.fftpack
from numpy.fft import _pocketfft as numpy_inside
from numpy.fft import rfft
from support import SCIPY_INSIDE, noise, steps

import sangi_backend as sangi


def doubled(original):
    def _raw_fft(a, n, axis, is_real, is_forward, norm, out=None):
        return 2 * original(a, n, axis, is_real, is_forward, norm, out)

    return _raw_fft


@pytest.mark.parametrize("change", [doubled, lambda original: lambda *a, **k: original(*a, **k)])
def test_a_changed_numpy_is_left_alone(change, monkeypatch):
    x = noise((4, 6))
    monkeypatch.setattr(numpy_inside, "_raw_fft", change(numpy_inside._raw_fft))
    expected = np.fft.fft(x), np.fft.rfftn(x)
    with pytest.warns(RuntimeWarning, match=f"NumPy {np.__version__}.*numpy.fft.fft "):
        patch = sangi.patch()
    with patch:
        assert steps(np.fft.fft, x) == 0
        assert steps(scipy.fftpack.fft, x) == 1
        np.testing.assert_allclose(np.fft.fft(x), expected[0])
        np.testing.assert_allclose(np.fft.rfftn(x), expected[1])


def test_a_changed_scipy_is_left_alone(monkeypatch):
    monkeypatch.delattr(SCIPY_INSIDE, "hfftn")
    monkeypatch.setattr(SCIPY_INSIDE, "dct", SCIPY_INSIDE.dst)
    with pytest.warns(RuntimeWarning, match=f"SciPy {scipy.__version__}.*hfftn.*dct"):
        patch = sangi.patch()
    with patch:
        assert [steps(f, noise(8)) for f in (scipy.fft.dct, scipy.fft.dst, rfft)] == [0, 1, 1]
    assert not hasattr(SCIPY_INSIDE, "hfftn")
