"""The fast Hankel transform (FFTLog: Talman, 1978; Hamilton, 2000).

On a logarithmic grid the transform is a convolution, whose kernel has a Fourier transform in closed
form: a ratio of gamma functions.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._core.arguments import Array, as_array, checked_axis, checked_length
from ._core.memory import Store
from ._fourier import irfft, rfft

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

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


class _Tables(NamedTuple):
    kernel: Array
    weights: tuple[Array, ...]  # of the input and of the output, if there is a bias


# By the length, the parameters, their types and the rounding mode.
_known: Store[tuple[int, tuple[Any, ...], tuple[type, ...], tuple[float, ...]], _Tables] = Store()


def _make_tables(n: int, dln: float, mu: float, offset: float, bias: float) -> _Tables:
    kernel = _kernel_spectrum(n, dln, mu, offset, bias)
    if bias == 0:
        return _Tables(kernel, ())
    logarithm = (np.arange(n) - (n - 1) / 2) * dln
    return _Tables(kernel, (np.exp(-bias * logarithm), np.exp(-bias * (logarithm + offset))))


def _rounding_mode(tiny: float = 2.0**-60) -> tuple[float, ...]:
    return 1 + tiny, 1 - tiny, -1 + tiny


def _tables(n: int, *parameters: Any) -> _Tables:
    """The gamma functions take ten times as long as the transforms, so they are remembered."""
    types = tuple(map(type, parameters))
    if not _PLAIN_TYPES.issuperset(types):
        return _make_tables(n, *parameters)
    key = n, parameters, types, _rounding_mode()
    tables = _known.get(key)
    if tables is None:
        try:
            with np.errstate(all="raise"):
                tables = _make_tables(n, *parameters)
        except FloatingPointError:  # which the caller is to hear of every time
            return _make_tables(n, *parameters)
        size = tables.kernel.nbytes + sum(weight.nbytes for weight in tables.weights)
        _known.remember(key, tables, size)
    return tables


def _hankel(
    x: ArrayLike, dln: float, mu: float, offset: float, bias: float, inverse: bool
) -> Array:
    samples = as_array(x)
    n = checked_length("the shape of x", samples.shape[checked_axis(-1, samples.ndim)])
    kernel, weights = _tables(n, *map(_parameter, (dln, mu, offset, bias)))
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


def fht(a: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """The Hankel transform of order `mu` of samples that are `dln` apart in the logarithm."""
    return _hankel(a, dln, mu, offset, bias, inverse=False)


def ifht(A: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """The inverse of `fht`."""
    return _hankel(A, dln, mu, offset, bias, inverse=True)
