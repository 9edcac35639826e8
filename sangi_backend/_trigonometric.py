"""The cosine and sine transforms.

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

_DCT, _DCTN = Operation("dct", lib.SANGI_DCT1), Operation("dctn", lib.SANGI_DCT1)
_IDCT, _IDCTN = Operation("idct", lib.SANGI_DCT1), Operation("idctn", lib.SANGI_DCT1)
_DST, _DSTN = Operation("dst", lib.SANGI_DST1), Operation("dstn", lib.SANGI_DST1)
_IDST, _IDSTN = Operation("idst", lib.SANGI_DST1), Operation("idstn", lib.SANGI_DST1)


def dct(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the discrete cosine transform of type 1, 2, 3 or 4."""
    request = _DCT, n, axis, norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def idct(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse discrete cosine transform of type 1, 2, 3 or 4."""
    request = _IDCT, n, axis, norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def dst(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the discrete sine transform of type 1, 2, 3 or 4."""
    request = _DST, n, axis, norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def idst(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse discrete sine transform of type 1, 2, 3 or 4."""
    request = _IDST, n, axis, norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def dctn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    orthogonalize: bool | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the discrete cosine transform of type 1, 2, 3 or 4."""
    request = _DCTN, integers("s", s), integers("axes", axes), norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def idctn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse discrete cosine transform of type 1, 2, 3 or 4."""
    request = _IDCTN, integers("s", s), integers("axes", axes), norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def dstn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the discrete sine transform of type 1, 2, 3 or 4."""
    request = _DSTN, integers("s", s), integers("axes", axes), norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)


def idstn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse discrete sine transform of type 1, 2, 3 or 4."""
    request = _IDSTN, integers("s", s), integers("axes", axes), norm, type, orthogonalize
    return transform(request, x, overwrite_x, workers, None, out)
