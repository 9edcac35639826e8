"""Lazy transforms of Dask arrays, chunked in any way. Needs the extra `[dask]`.

The arguments are scipy.fft's. Axes are done one after another. Dask rechunks the array so that each
task has whole rows, and a row too long for that is done as two factors with twiddles between. No
task gets much more than the input's largest chunk.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

try:
    import dask.array as da
except ImportError as error:
    raise ImportError('sangi_backend.dask needs Dask: pip install "dask[array]"') from error

from . import _arguments as arguments
from . import _fourier, _trigonometric
from ._arguments import Integers, Norm
from ._dask_rows import Lazy, fit, long_cosine, long_fourier, rechunk_for

__all__ = ["dctn", "fft", "fftn", "idctn", "ifft", "ifftn", "irfftn", "rfftn"]

# Along one axis: the function for whole rows, and the one for long rows, which come last.
_Step: TypeAlias = tuple[Callable[..., Any], Callable[[Lazy, int], Lazy]]
_SHORT_ROW = 1024  # elements; such a row is kept whole however small the chunks are


class _Transform:
    """The array so far, and the settings that hold for all its axes."""

    def __init__(self, x: Any, norm: Norm, workers: int | None, plan: Any = None) -> None:
        if plan is not None:
            raise NotImplementedError(f"plan must be None, not {plan!r}")
        array = da.asarray(x)
        if any(math.isnan(length) for length in array.shape):
            raise ValueError("x has chunks of unknown size; call x.compute_chunk_sizes() first")
        arguments.scaling(norm, inverse=False)
        if workers is not None:
            arguments.worker_count(workers)
        self.array: Lazy = array.astype(arguments.working_dtype(array.dtype))
        self.norm, self.workers = norm, workers
        self.budget = max(1, math.prod(array.chunksize))

    def axes(self, s: Integers, axes: Integers, to_reals: bool = False) -> list[tuple[int, int]]:
        """Pairs of length and axis."""
        return list(zip(*arguments.many_axes(self.array.shape, s, axes, to_reals), strict=True))

    def apply(self, step: _Step, n: int, axis: int, inputs: int, outputs: int) -> None:
        x = fit(self.array, axis, inputs)
        whole = partial(step[0], n=n, axis=axis, norm=self.norm, workers=self.workers)
        dtype = step[0](np.ones(2, x.dtype)).dtype
        most = min(self.budget, x.size // 2) if x.npartitions > 1 else self.budget
        if not x.size:
            self.array = da.zeros((*x.shape[:axis], outputs, *x.shape[axis + 1 :]), dtype=dtype)
        elif x.numblocks[axis] == 1 or n <= max(most, _SHORT_ROW):
            x = rechunk_for(x, axis, self.budget)
            chunks = (*x.chunks[:axis], (outputs,), *x.chunks[axis + 1 :])
            self.array = x.map_blocks(whole, chunks=chunks, meta=np.empty((0,) * x.ndim, dtype))
        else:
            rows = step[1](da.moveaxis(x, axis, -1), self.budget)
            self.array = da.moveaxis(rows.astype(dtype), -1, axis)

    def scale(self, points: int, inverse: bool) -> float:
        if self.norm == "ortho":
            return 1 / math.sqrt(points)
        return 1 / points if inverse != (self.norm == "forward") else 1.0

    def fourier(self, axes: list[tuple[int, int]], inverse: bool) -> Lazy:
        # An axis that is already whole goes first, which saves a rechunk.
        for n, axis in sorted(axes, key=lambda pair: self.array.numblocks[pair[1]]):
            long = partial(self._long_fourier, inverse)
            self.apply((_fourier.ifft if inverse else _fourier.fft, long), n, axis, n, n)
        return self.array

    def _long_fourier(self, inverse: bool, x: Lazy, budget: int) -> Lazy:
        scale = self.scale(x.shape[-1], inverse)
        spectrum = long_fourier(x, budget, inverse, self.workers)
        return spectrum if scale == 1 else spectrum * scale

    def from_reals(self, n: int, axis: int) -> None:
        def long(x: Lazy, budget: int) -> Lazy:
            return self._long_fourier(False, x, budget)[..., : n // 2 + 1]

        self.apply((_fourier.rfft, long), n, axis, n, n // 2 + 1)

    def to_reals(self, n: int, axis: int) -> None:
        def long(x: Lazy, budget: int) -> Lazy:
            mirror = da.conj(x[..., (n - 1) // 2 : 0 : -1])
            return self._long_fourier(True, da.concatenate([x, mirror], axis=-1), budget).real

        self.apply((_fourier.irfft, long), n, axis, n // 2 + 1, n)

    def cosine(
        self, axes: list[tuple[int, int]], type: int, orthogonalize: bool | None, inverse: bool
    ) -> Lazy:
        function = _trigonometric.idct if inverse else _trigonometric.dct
        whole = partial(function, type=type, orthogonalize=orthogonalize)
        orthogonal = arguments.is_orthogonal(orthogonalize, self.norm, self.array.dtype)
        variety = arguments.forward_type(type, inverse)

        def long(x: Lazy, budget: int) -> Lazy:
            if x.dtype.kind == "c":
                return long(x.real, budget) + 1j * long(x.imag, budget)
            scale = self.scale(2 * (x.shape[-1] - (variety == 1)), inverse)
            return long_cosine(x, budget, variety, orthogonal, self.workers) * scale

        for n, axis in axes:
            if n == 1 and variety == 1:
                raise ValueError("a cosine transform of type 1 needs at least 2 points")
            self.apply((whole, long), n, axis, n, n)
        return self.array

    def one_axis(self, n: int | None, axis: int) -> list[tuple[int, int]]:
        return list(zip(*arguments.one_axis(self.array.shape, n, axis, False), strict=True))

    def real_axes(self, s: Integers, axes: Integers, to_reals: bool) -> list[tuple[int, int]]:
        chosen = self.axes(s, axes, to_reals)
        if not chosen:
            raise ValueError("at least 1 axis must be transformed")
        return chosen


def fft(
    x: Any, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Along one axis, the discrete Fourier transform."""
    transform = _Transform(x, norm, workers, plan)
    return transform.fourier(transform.one_axis(n, axis), inverse=False)


def ifft(
    x: Any, n: int | None = None, axis: int = -1, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Along one axis, the inverse discrete Fourier transform."""
    transform = _Transform(x, norm, workers, plan)
    return transform.fourier(transform.one_axis(n, axis), inverse=True)


def fftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the discrete Fourier transform."""
    transform = _Transform(x, norm, workers, plan)
    return transform.fourier(transform.axes(s, axes), inverse=False)


def ifftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the inverse discrete Fourier transform."""
    transform = _Transform(x, norm, workers, plan)
    return transform.fourier(transform.axes(s, axes), inverse=True)


def rfftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the Fourier transform of real input, halved along the last of them."""
    transform = _Transform(x, norm, workers, plan)
    arguments.check_real(transform.array.dtype)
    *others, last = transform.real_axes(s, axes, to_reals=False)
    transform.from_reals(*last)
    return transform.fourier(others, inverse=False)


def irfftn(
    x: Any, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, plan: None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the inverse of `rfftn`."""
    transform = _Transform(x, norm, workers, plan)
    *others, last = transform.real_axes(s, axes, to_reals=True)
    transform.fourier(others, inverse=True)
    transform.to_reals(*last)
    return transform.array


def dctn(
    x: Any, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, *, orthogonalize: bool | None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the discrete cosine transform of type 1, 2, 3 or 4."""
    transform = _Transform(x, norm, workers)
    return transform.cosine(transform.axes(s, axes), type, orthogonalize, inverse=False)


def idctn(
    x: Any, type: int = 2, s: Integers = None, axes: Integers = None, norm: Norm = None,
    overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None,
) -> Lazy:  # fmt: skip
    """Over any axes, the inverse of `dctn`."""
    transform = _Transform(x, norm, workers)
    return transform.cosine(transform.axes(s, axes), type, orthogonalize, inverse=True)
