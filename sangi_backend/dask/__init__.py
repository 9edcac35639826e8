"""Lazy transforms of Dask arrays, chunked in any way. Needs the extra `[dask]`.

The arguments are scipy.fft's. Axes are done one after another. Dask rechunks the array so that each
task has whole rows, and a row too long for that is done as two factors with twiddles between. Tasks
are about as large as the input's largest chunk, but tiny chunks are merged and padded ones grow.
"""

from __future__ import annotations

from typing import Any, TypeVar

try:
    import dask.array  # noqa: F401
except ImportError as error:
    raise ImportError('sangi_backend.dask needs Dask: pip install "dask[array]"') from error

from .._core.aliases import Function, Integers, Norm
from .._core.calls import Operation, named
from .._core.library import lib
from ._axes import transform
from ._chunks import Lazy

__all__ = ["dctn", "fft", "fftn", "idctn", "ifft", "ifftn", "irfftn", "rfftn"]
_Public = TypeVar("_Public", bound=Function)
_DOCSTRING = """{summary}

    It is the lazy form of `scipy.fft.{name}`, for an `x` that is a Dask array.

    {{parameters}}

    Returns
    -------
    result : dask.array.Array
        The transform, which is not computed yet.

    Examples
    --------
    >>> import dask.array as da, sangi_backend.dask as lazy
    >>> x = da.arange(24.0, chunks=5)
    >>> np.allclose(lazy.{name}(x).compute(), scipy.fft.{name}(x.compute()))
    True
    """


def _named(function: _Public, name: str, summary: str) -> _Public:
    return named(function, name, _DOCSTRING.format(name=name, summary=summary))


class _Family:
    """The two functions of one kind of Fourier transform, such as fft and fftn."""

    def __init__(self, name: str, kind: int, summary: str) -> None:
        def one_axis(
            x: Any, n: int | None = None, axis: int = -1, norm: Norm = None,
            overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
        ) -> Lazy:  # fmt: skip
            return transform(Operation(kind), x, (n, axis, norm, None, None), workers, plan)

        def many_axes(
            x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
            overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
        ) -> Lazy:  # fmt: skip
            operation = Operation(kind, many_axes=True)
            return transform(operation, x, (s, axes, norm, None, None), workers, plan)

        self.one_axis = _named(one_axis, name, f"Along one axis, {summary}.")
        self.many_axes = _named(many_axes, name + "n", f"Over any axes, {summary}.")


_FORWARD = _Family("fft", lib.SANGI_FFT, "the discrete Fourier transform")
_INVERSE = _Family("ifft", lib.SANGI_IFFT, "the inverse discrete Fourier transform")
fft, fftn = _FORWARD.one_axis, _FORWARD.many_axes
ifft, ifftn = _INVERSE.one_axis, _INVERSE.many_axes
rfftn = _Family("rfft", lib.SANGI_RFFT, "the half spectrum of real input").many_axes
irfftn = _Family("irfft", lib.SANGI_IRFFT, "the real inverse of a half spectrum").many_axes


def dctn(
    x: Any, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, orthogonalize: bool | None = None,
) -> Lazy:  # fmt: skip
    operation = Operation(lib.SANGI_DCT1, many_axes=True)
    return transform(operation, x, (s, axes, norm, type, orthogonalize), workers)


def idctn(
    x: Any, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None,
) -> Lazy:  # fmt: skip
    operation = Operation(lib.SANGI_DCT1, inverse=True, many_axes=True)
    return transform(operation, x, (s, axes, norm, type, orthogonalize), workers)


_named(dctn, "dctn", "Over any axes, the discrete cosine transform of type 1, 2, 3 or 4.")
_named(idctn, "idctn", "Over any axes, the inverse of `dctn`.")
