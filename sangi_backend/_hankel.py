"""The fast Hankel transform (FFTLog: Talman, 1978; Hamilton, 2000).

On a logarithmic grid the transform is a convolution, whose kernel has a Fourier transform in closed
form: a ratio of gamma functions.
"""

from __future__ import annotations

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from ._core.aliases import Array, ArrayLike, Values
from ._core.arguments import as_array, checked_axis, checked_length
from ._core.docstrings import complete
from ._core.store import remembered
from ._fourier import irfft, rfft

_PLAIN_TYPES = {int, float, np.float32, np.float64}


def _parameter(value: Any) -> Any:
    """NumPy's integers would wrap around. Its floats keep their precision, as they do in SciPy."""
    is_whole = isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biu"
    return value.item() if is_whole else value


def _log_gamma(real: float, imaginary: Array) -> Array:
    from scipy.special import loggamma

    points = np.empty(imaginary.shape, complex)  # loggamma has no long double
    points.real, points.imag = real, imaginary
    return np.asarray(loggamma(points))


def _kernel_spectrum(n: int, dln: float, mu: float, offset: float, bias: float) -> Array:
    upper, lower = (mu + 1 + bias) / 2, (mu + 1 - bias) / 2
    half_frequency = np.linspace(0, np.pi * (n // 2) / (n * dln), n // 2 + 1)
    phase = (half_frequency * (2 * (np.log(2) - offset))).astype(half_frequency.dtype)
    with np.errstate(invalid="ignore"):
        exponent = _log_gamma(upper, half_frequency)
        exponent -= (exponent if upper == lower else _log_gamma(lower, half_frequency)).conj()
        exponent.real += bias * np.log(2)
        exponent.imag += phase
        spectrum: Array = np.exp(exponent)
    if n % 2 == 0:
        spectrum[-1] = spectrum[-1].real
    if not np.isfinite(spectrum[0]):  # at a pole of either gamma function, take the limit
        from scipy.special import poch

        spectrum[0] = 2**bias * poch(float(lower), float(upper - lower))
    return spectrum


class _Tables:
    """The kernel's spectrum. With a bias, also the weights of the input and of the output."""

    def __init__(self, n: int, dln: float, mu: float, offset: float, bias: float) -> None:
        self.kernel, self.weights = _kernel_spectrum(n, dln, mu, offset, bias), []
        if bias != 0:
            logarithm = (np.arange(n) - (n - 1) / 2) * dln
            self.weights = [np.exp(-bias * logarithm), np.exp(-bias * (logarithm + offset))]
        self.size = sum(table.nbytes for table in (self.kernel, *self.weights))


@np.errstate(all="raise")
def _faultless_tables(parameters: Values, *rest_of_key: Any) -> _Tables:
    return _Tables(*parameters)


def _rounding_mode(tiny: float = 2.0**-60) -> Values:
    return 1 + tiny, 1 - tiny, -1 + tiny


def _tables(*parameters: Any) -> Any:
    """The gamma functions take ten times as long as the transforms, so the tables are remembered.
    Those that raise a floating-point flag are not, since the caller must hear of it every time."""
    types = tuple(map(type, parameters))
    if _PLAIN_TYPES.issuperset(types):
        with suppress(FloatingPointError):
            return remembered[_faultless_tables, parameters, types, _rounding_mode()]
    return _Tables(*parameters)


def _hankel(
    x: ArrayLike, dln: float, mu: float, offset: float, bias: float, inverse: bool
) -> Array:
    samples = as_array(x)
    n = checked_length("the shape of x", samples.shape[checked_axis(-1, samples.ndim)])
    tables = _tables(n, *map(_parameter, (dln, mu, offset, bias)))
    kernel, weights = tables.kernel, tables.weights
    if weights:
        samples = samples / weights[1] if inverse else samples * weights[0]
    spectrum = rfft(samples)
    if kernel[0] == 0 if inverse else np.isinf(kernel[0]):
        which = "inverse transform" if inverse else "transform"
        warnings.warn(f"singular {which}; consider changing the bias", stacklevel=3)
        kernel = kernel.copy()
        kernel[0] = np.inf if inverse else 0
    if inverse:
        spectrum /= kernel.conj()
    else:
        spectrum *= kernel
    result = np.empty(samples.shape, spectrum.real.dtype)
    irfft(spectrum, n, out=result[..., ::-1])
    if weights:
        result *= 1 / weights[0] if inverse else weights[1]
    return result


@complete
def fht(a: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """The Hankel transform of order `mu` of samples that are `dln` apart in the logarithm.

    {parameters}

    Returns
    -------
    A : ndarray
        The transform, on a grid of the same spacing.

    Examples
    --------
    >>> x = np.exp(-np.linspace(-4, 4, 64) ** 2)
    >>> np.allclose(sangi.ifht(sangi.fht(x, 0.1, 0.5), 0.1, 0.5), x)
    True
    """
    return _hankel(a, dln, mu, offset, bias, inverse=False)


@complete
def ifht(A: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """The inverse of `fht`.

    {parameters}

    Returns
    -------
    a : ndarray
        The samples, on a grid of the same spacing.

    Examples
    --------
    >>> x = np.exp(-np.linspace(-4, 4, 64) ** 2)
    >>> np.allclose(sangi.ifht(sangi.fht(x, 0.1, 0.5), 0.1, 0.5), x)
    True
    """
    return _hankel(A, dln, mu, offset, bias, inverse=True)
