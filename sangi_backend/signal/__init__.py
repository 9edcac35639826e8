"""scipy.signal's convolutions and spectra with `workers`, and a filter for streams."""

import sys

from .._core.docstrings import complete
from ._convolutions import convolve, correlate, fftconvolve, oaconvolve
from ._filter import Filter
from ._spectra import coherence, csd, istft, periodogram, spectrogram, stft, welch

__all__ = [
    "Filter", "coherence", "convolve", "correlate", "csd", "fftconvolve", "istft", "oaconvolve",
    "periodogram", "spectrogram", "stft", "welch",
]  # fmt: skip

# Pickles then name this public module.
for _name in __all__:
    complete(getattr(sys.modules[__name__], _name)).__module__ = __name__
