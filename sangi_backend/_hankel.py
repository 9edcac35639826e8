"""The fast Hankel transform (FFTLog: Talman, 1978; Hamilton, 2000).

On a logarithmic grid the transform is a convolution, whose kernel has a Fourier transform in closed
form: a ratio of gamma functions.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import loggamma, poch

from ._core.arguments import Array, as_array, checked_axis
from ._fourier import irfft, rfft

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _parameter(value: Any) -> Any:
    """NumPy's integers would wrap around. Its floats keep their precision, as they do in SciPy."""
    is_whole = isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biu"
    return value.item() if is_whole else value


def _log_gamma(real: float, imaginary: Array) -> Array:
    points = np.empty(imaginary.shape, complex)  # loggamma has no long double
    points.real, points.imag = real, imaginary
    return np.asarray(loggamma(points))


def _kernel_spectrum(n: int, dln: float, mu: float, offset: float, bias: float) -> Array:
    upper, lower = (mu + 1 + bias) / 2, (mu + 1 - bias) / 2
    half_frequency = np.linspace(0, np.pi * (n // 2) / (n * dln), n // 2 + 1)
    phase = (half_frequency * (2 * (np.log(2) - offset))).astype(half_frequency.dtype)
    with np.errstate(invalid="ignore"):
        exponent = _log_gamma(upper, half_frequency) - _log_gamma(lower, half_frequency).conj()
        exponent.real += bias * np.log(2)
        exponent.imag += phase
        spectrum: Array = np.exp(exponent)
    if n % 2 == 0:
        spectrum[-1] = spectrum[-1].real
    if not np.isfinite(spectrum[0]):  # at a pole of either gamma function, take the limit
        spectrum[0] = 2**bias * poch(float(lower), float(upper - lower))
    return spectrum


def _hankel(
    x: ArrayLike, dln: float, mu: float, offset: float, bias: float, inverse: bool
) -> Array:
    samples = as_array(x)
    n = samples.shape[checked_axis(-1, samples.ndim)]
    dln, mu, offset, bias = map(_parameter, (dln, mu, offset, bias))
    if bias != 0:
        logarithm = (np.arange(n) - (n - 1) / 2) * dln
        weights = np.exp(-bias * logarithm), np.exp(-bias * (logarithm + offset))
        samples = samples / weights[1] if inverse else samples * weights[0]
    spectrum = rfft(samples)
    kernel = _kernel_spectrum(n, dln, mu, offset, bias)
    if kernel[0] == 0 if inverse else np.isinf(kernel[0]):
        which = "inverse transform" if inverse else "transform"
        warnings.warn(f"singular {which}; consider changing the bias", stacklevel=3)
        kernel[0] = np.inf if inverse else 0
    if inverse:
        spectrum /= kernel.conj()
    else:
        spectrum *= kernel
    result = np.empty(samples.shape, spectrum.real.dtype)
    irfft(spectrum, n, out=result[..., ::-1])
    if bias != 0:
        result *= 1 / weights[0] if inverse else weights[1]
    return result


def fht(a: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """The Hankel transform of order `mu` of samples that are `dln` apart in the logarithm."""
    return _hankel(a, dln, mu, offset, bias, inverse=False)


def ifht(A: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """The inverse of `fht`."""
    return _hankel(A, dln, mu, offset, bias, inverse=True)
