"""The cosine and sine transforms.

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

DCT = Operation(lib.SANGI_DCT1)
DCTN = Operation(lib.SANGI_DCT1, many_axes=True)
IDCT = Operation(lib.SANGI_DCT1, inverse=True)
IDCTN = Operation(lib.SANGI_DCT1, inverse=True, many_axes=True)
DST = Operation(lib.SANGI_DST1)
DSTN = Operation(lib.SANGI_DST1, many_axes=True)
IDST = Operation(lib.SANGI_DST1, inverse=True)
IDSTN = Operation(lib.SANGI_DST1, inverse=True, many_axes=True)


def dct(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the discrete cosine transform of type 1, 2, 3 or 4."""
    settings = n, axis, norm, type, orthogonalize
    return DCT.run(x, settings, overwrite_x, workers, None, out)


def idct(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse discrete cosine transform of type 1, 2, 3 or 4."""
    settings = n, axis, norm, type, orthogonalize
    return IDCT.run(x, settings, overwrite_x, workers, None, out)


def dst(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the discrete sine transform of type 1, 2, 3 or 4."""
    settings = n, axis, norm, type, orthogonalize
    return DST.run(x, settings, overwrite_x, workers, None, out)


def idst(
    x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Along one axis, the inverse discrete sine transform of type 1, 2, 3 or 4."""
    settings = n, axis, norm, type, orthogonalize
    return IDST.run(x, settings, overwrite_x, workers, None, out)


def dctn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *,
    orthogonalize: bool | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the discrete cosine transform of type 1, 2, 3 or 4."""
    settings = plain_integers(s), plain_integers(axes), norm, type, orthogonalize
    return DCTN.run(x, settings, overwrite_x, workers, None, out)


def idctn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse discrete cosine transform of type 1, 2, 3 or 4."""
    settings = plain_integers(s), plain_integers(axes), norm, type, orthogonalize
    return IDCTN.run(x, settings, overwrite_x, workers, None, out)


def dstn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the discrete sine transform of type 1, 2, 3 or 4."""
    settings = plain_integers(s), plain_integers(axes), norm, type, orthogonalize
    return DSTN.run(x, settings, overwrite_x, workers, None, out)


def idstn(
    x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None,
    orthogonalize: bool | None = None, *, out: Array | None = None,
) -> Array:  # fmt: skip
    """Over any axes, the inverse discrete sine transform of type 1, 2, 3 or 4."""
    settings = plain_integers(s), plain_integers(axes), norm, type, orthogonalize
    return IDSTN.run(x, settings, overwrite_x, workers, None, out)
