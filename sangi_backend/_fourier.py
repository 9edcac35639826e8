"""The Fourier transforms.

The arguments are scipy.fft's, and `out` is NumPy's: an array of the result's shape and dtype, with
any strides, which may overlap `x`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._core.arguments import Array, Integers, Norm, plain_integers
from ._core.calls import Operation
from ._core.library import lib

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

FFT = Operation(lib.SANGI_FFT)
FFTN = Operation(lib.SANGI_FFT, many_axes=True)
IFFT = Operation(lib.SANGI_IFFT, inverse=True)
IFFTN = Operation(lib.SANGI_IFFT, inverse=True, many_axes=True)
RFFT = Operation(lib.SANGI_RFFT)
RFFTN = Operation(lib.SANGI_RFFT, many_axes=True)
IRFFT = Operation(lib.SANGI_IRFFT, inverse=True)
IRFFTN = Operation(lib.SANGI_IRFFT, inverse=True, many_axes=True)
HFFT = Operation(lib.SANGI_HFFT)
HFFTN = Operation(lib.SANGI_HFFT, many_axes=True)
IHFFT = Operation(lib.SANGI_IHFFT, inverse=True)
IHFFTN = Operation(lib.SANGI_IHFFT, inverse=True, many_axes=True)


def fft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the discrete Fourier transform."""
    return FFT.run(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)


def ifft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse discrete Fourier transform."""
    return IFFT.run(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)


def rfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the Fourier transform of real input, as its half spectrum."""
    return RFFT.run(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)


def irfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse of `rfft`: real output from a half spectrum."""
    return IRFFT.run(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)


def hfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the real Fourier transform of a Hermitian signal, given its half."""
    return HFFT.run(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)


def ihfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse of `hfft`: half of a Hermitian signal from real input."""
    return IHFFT.run(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)


def fft2(
    x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over two axes, the discrete Fourier transform."""
    return fftn(x, s, axes, norm, overwrite_x, workers, plan=plan, out=out)


def ifft2(
    x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over two axes, the inverse discrete Fourier transform."""
    return ifftn(x, s, axes, norm, overwrite_x, workers, plan=plan, out=out)


def rfft2(
    x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over two axes, the Fourier transform of real input, as its half spectrum."""
    return rfftn(x, s, axes, norm, overwrite_x, workers, plan=plan, out=out)


def irfft2(
    x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over two axes, the inverse of `rfft2`: real output from a half spectrum."""
    return irfftn(x, s, axes, norm, overwrite_x, workers, plan=plan, out=out)


def hfft2(
    x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over two axes, the real Fourier transform of a Hermitian signal, given its half."""
    return hfftn(x, s, axes, norm, overwrite_x, workers, plan=plan, out=out)


def ihfft2(
    x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over two axes, the inverse of `hfft2`: half of a Hermitian signal from real input."""
    return ihfftn(x, s, axes, norm, overwrite_x, workers, plan=plan, out=out)


def fftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the discrete Fourier transform."""
    settings = plain_integers(s), plain_integers(axes), norm, None, None
    return FFTN.run(x, settings, overwrite_x, workers, plan, out)


def ifftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse discrete Fourier transform."""
    settings = plain_integers(s), plain_integers(axes), norm, None, None
    return IFFTN.run(x, settings, overwrite_x, workers, plan, out)


def rfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the Fourier transform of real input, as its half spectrum."""
    settings = plain_integers(s), plain_integers(axes), norm, None, None
    return RFFTN.run(x, settings, overwrite_x, workers, plan, out)


def irfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse of `rfftn`: real output from a half spectrum."""
    settings = plain_integers(s), plain_integers(axes), norm, None, None
    return IRFFTN.run(x, settings, overwrite_x, workers, plan, out)


def hfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the real Fourier transform of a Hermitian signal, given its half."""
    settings = plain_integers(s), plain_integers(axes), norm, None, None
    return HFFTN.run(x, settings, overwrite_x, workers, plan, out)


def ihfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse of `hfftn`: half of a Hermitian signal from real input."""
    settings = plain_integers(s), plain_integers(axes), norm, None, None
    return IHFFTN.run(x, settings, overwrite_x, workers, plan, out)
