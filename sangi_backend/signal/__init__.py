"""scipy.signal's convolutions and spectra with `workers`, and a filter for streams."""

from .._core.docstrings import complete
from ._convolutions import convolve, correlate, fftconvolve, oaconvolve
from ._filter import Filter
from ._spectra import coherence, csd, istft, periodogram, spectrogram, stft, welch

__all__ = [
    "Filter", "coherence", "convolve", "correlate", "csd", "fftconvolve", "istft", "oaconvolve",
    "periodogram", "spectrogram", "stft", "welch",
]  # fmt: skip

# Pickles then name this module, which is public, and not those behind it.
for _name in __all__:
    complete(globals()[_name]).__module__ = __name__
