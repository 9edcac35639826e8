"""`make platform-frozen` freezes this with PyInstaller, and runs it."""

import os
import sys

import numpy as np
import scipy.fft

import sangi_backend as sangi

assert sys.frozen
assert os.path.isfile(os.path.join(sangi.get_include(), "sangi.h"))
x = np.random.default_rng(0).random(1009)
expected = np.fft.rfft(x)
for module in scipy.fft, np.fft:
    with sangi.patch() if module is np.fft else scipy.fft.set_backend(sangi, only=True):
        before = sangi.cache_info()
        assert np.allclose(module.rfft(x), expected)
        assert sangi.cache_info() != before
with sangi.patch():
    assert sangi.status() == ("numpy.fft", "scipy.fft")
    import scipy.fftpack

    assert "scipy.fftpack" in sangi.status()
assert np.allclose(sangi.ifht(sangi.fht(x, 0.1, 1), 0.1, 1), x)
assert sangi.rfftfreq is scipy.fft.rfftfreq
print("the frozen application runs on sangi")
