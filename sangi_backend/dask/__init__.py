"""Lazy transforms of Dask arrays, chunked in any way. Needs the extra `[dask]`.

The arguments are scipy.fft's. Axes are done one after another. Dask rechunks the array so that each
task has whole rows, and a row too long for that is done as two factors with twiddles between. Tasks
are about as large as the input's largest chunk, but tiny chunks are merged and padded ones grow.
"""

from __future__ import annotations

from typing import Any

try:
    import dask.array  # noqa: F401
except ImportError as error:
    raise ImportError('sangi_backend.dask needs Dask: pip install "dask[array]"') from error

from .._core.arguments import Integers, Norm
from ._axes import Transform
from ._chunks import Lazy

__all__ = ["dctn", "fft", "fftn", "idctn", "ifft", "ifftn", "irfftn", "rfftn"]


def fft(
    x: Any, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Along one axis, the discrete Fourier transform."""
    transform = Transform(x, norm, workers, plan)
    return transform.fourier(transform.one_axis(n, axis), inverse=False)


def ifft(
    x: Any, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Along one axis, the inverse discrete Fourier transform."""
    transform = Transform(x, norm, workers, plan)
    return transform.fourier(transform.one_axis(n, axis), inverse=True)


def fftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the discrete Fourier transform."""
    transform = Transform(x, norm, workers, plan)
    return transform.fourier(transform.many_axes(s, axes), inverse=False)


def ifftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the inverse discrete Fourier transform."""
    transform = Transform(x, norm, workers, plan)
    return transform.fourier(transform.many_axes(s, axes), inverse=True)


def rfftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the Fourier transform of real input, halved along the last of them."""
    transform = Transform(x, norm, workers, plan)
    return transform.from_reals(transform.many_axes(s, axes))


def irfftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the inverse of `rfftn`."""
    transform = Transform(x, norm, workers, plan)
    return transform.to_reals(transform.many_axes(s, axes, to_reals=True))


def dctn(
    x: Any, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, orthogonalize: bool | None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the discrete cosine transform of type 1, 2, 3 or 4."""
    transform = Transform(x, norm, workers)
    return transform.cosine(transform.many_axes(s, axes), type, orthogonalize, inverse=False)


def idctn(
    x: Any, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the inverse of `dctn`."""
    transform = Transform(x, norm, workers)
    return transform.cosine(transform.many_axes(s, axes), type, orthogonalize, inverse=True)
