"""The Fourier transforms.

The arguments are scipy.fft's, and `out` is NumPy's: an array of the result's shape and dtype, with
any strides, which may overlap `x`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._arguments import Array, Integers, Norm, integers
from ._calls import Operation, transform
from ._library import lib

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_FFT, _FFTN = Operation("fft", lib.SANGI_FFT), Operation("fftn", lib.SANGI_FFT)
_IFFT, _IFFTN = Operation("ifft", lib.SANGI_IFFT), Operation("ifftn", lib.SANGI_IFFT)
_RFFT, _RFFTN = Operation("rfft", lib.SANGI_RFFT), Operation("rfftn", lib.SANGI_RFFT)
_IRFFT, _IRFFTN = Operation("irfft", lib.SANGI_IRFFT), Operation("irfftn", lib.SANGI_IRFFT)
_HFFT, _HFFTN = Operation("hfft", lib.SANGI_HFFT), Operation("hfftn", lib.SANGI_HFFT)
_IHFFT, _IHFFTN = Operation("ihfft", lib.SANGI_IHFFT), Operation("ihfftn", lib.SANGI_IHFFT)


def fft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the discrete Fourier transform."""
    return transform((_FFT, n, axis, norm, None, None), x, overwrite_x, workers, plan, out)


def ifft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse discrete Fourier transform."""
    return transform((_IFFT, n, axis, norm, None, None), x, overwrite_x, workers, plan, out)


def rfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the Fourier transform of real input, as its half spectrum."""
    return transform((_RFFT, n, axis, norm, None, None), x, overwrite_x, workers, plan, out)


def irfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse of `rfft`: real output from a half spectrum."""
    return transform((_IRFFT, n, axis, norm, None, None), x, overwrite_x, workers, plan, out)


def hfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the real Fourier transform of a Hermitian signal, given its half."""
    return transform((_HFFT, n, axis, norm, None, None), x, overwrite_x, workers, plan, out)


def ihfft(
    x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse of `hfft`: half of a Hermitian signal from real input."""
    return transform((_IHFFT, n, axis, norm, None, None), x, overwrite_x, workers, plan, out)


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
    request = _FFTN, integers("s", s), integers("axes", axes), norm, None, None
    return transform(request, x, overwrite_x, workers, plan, out)


def ifftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse discrete Fourier transform."""
    request = _IFFTN, integers("s", s), integers("axes", axes), norm, None, None
    return transform(request, x, overwrite_x, workers, plan, out)


def rfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the Fourier transform of real input, as its half spectrum."""
    request = _RFFTN, integers("s", s), integers("axes", axes), norm, None, None
    return transform(request, x, overwrite_x, workers, plan, out)


def irfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse of `rfftn`: real output from a half spectrum."""
    request = _IRFFTN, integers("s", s), integers("axes", axes), norm, None, None
    return transform(request, x, overwrite_x, workers, plan, out)


def hfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the real Fourier transform of a Hermitian signal, given its half."""
    request = _HFFTN, integers("s", s), integers("axes", axes), norm, None, None
    return transform(request, x, overwrite_x, workers, plan, out)


def ihfftn(
    x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    plan: None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse of `hfftn`: half of a Hermitian signal from real input."""
    request = _IHFFTN, integers("s", s), integers("axes", axes), norm, None, None
    return transform(request, x, overwrite_x, workers, plan, out)
