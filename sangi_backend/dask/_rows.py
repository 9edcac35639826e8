"""Transforms along the last axis of a Dask array, where no task may hold a whole row."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._core.aliases import Shape
from .._sizes import next_valid_size
from . import _blocks as blocks
from ._blocks import Scale
from ._chunks import (
    Lazy,
    complex_dtype,
    each_block,
    each_located_block,
    pad,
    real_dtype,
    rechunk,
    swap_with_last,
    whole_rows,
    whole_units,
    zeros,
)

ONE = np.longdouble(1)


def _squarest_factor(n: int) -> int:
    return next(rows for rows in range(math.isqrt(n), 0, -1) if n % rows == 0)


def _weight(x: Lazy, places: Shape, weight: Scale) -> Lazy:
    return each_located_block(partial(blocks.weighted, places, weight), x.dtype, x)


def _twiddle(x: Lazy, order: int, step: int, first: int = 0) -> Lazy:
    return each_located_block(
        partial(blocks.twiddled, order, step, first), complex_dtype(x.dtype), x
    )


def _real_part(x: Lazy, scale: Scale) -> Lazy:
    return each_block(partial(blocks.scaled_real_part, scale), real_dtype(x.dtype), x)


@dataclass(frozen=True)
class LongRows:
    """Each transform pads its rows to the length `n`, and multiplies the result by `scale`."""

    budget: int  # the most elements that a chunk should have
    workers: int | None

    def fourier(self, x: Lazy, n: int, scale: Scale, inverse: bool = False) -> Lazy:
        """As two factors, or by Bluestein if the larger would not fit a chunk."""
        sign = -1 if inverse else 1
        rows = _squarest_factor(n)
        if rows > 1 and n // rows <= max(self.budget, 4 * rows):
            return self._unfold(self._two_factors(self._fold(x, n), sign, scale))
        return self._bluestein(x, n, sign, scale)

    def from_reals(self, x: Lazy, n: int, scale: Scale) -> Lazy:
        return self.fourier(x, n, scale)[..., : n // 2 + 1]

    def to_reals(self, x: Lazy, n: int, scale: Scale) -> Lazy:
        """The missing half would add the conjugate of the given half's transform."""
        if x.dtype.kind == "c":
            x = each_located_block(partial(blocks.with_real_bins, {x.ndim - 1: n}), x.dtype, x)
        x = _weight(x, blocks.self_conjugate_bins(n), ONE / 2)
        return _real_part(self.fourier(x, n, ONE, inverse=True), 2 * scale)

    def cosine(self, x: Lazy, n: int, scale: Scale, type: int, orthogonalize: bool) -> Lazy:
        """As a Fourier transform of twice the length. A half-sample shift of the frequencies needs
        twiddles before it, and one of the samples needs twiddles after it."""
        if x.dtype.kind == "c":
            parts = (each_block(part, real_dtype(x.dtype), x) for part in (np.real, np.imag))
            real, imaginary = (self.cosine(part, n, scale, type, orthogonalize) for part in parts)
            return each_block(blocks.joined, x.dtype, real, imaginary)
        ends = {1: (0, n - 1), 3: (0,)}.get(type, ())
        if ends:
            x = _weight(x, ends, np.sqrt(ONE / 2) if orthogonalize else ONE / 2)
        if type in (3, 4):
            x = _twiddle(x, 4 * n, 1)
        terms = self.fourier(x, 2 * (n - (type == 1)), ONE)[..., :n]
        if type in (2, 4):
            terms = _twiddle(terms, 8 * n, 2, int(type == 4))
        terms = _real_part(terms, 2 * scale)
        if orthogonalize and type in (1, 2):
            terms = _weight(terms, ends or (0,), np.sqrt(ONE / 2))
        return terms

    def _fold(self, x: Lazy, n: int) -> Lazy:
        """Each row, padded to `n`, as a matrix that is nearly square."""
        columns = n // _squarest_factor(n)
        x = whole_units(pad(x, n, self.budget), columns, self.budget)
        chunks = (*x.chunks[:-1], tuple(size // columns for size in x.chunks[-1]), (columns,))
        fold = partial(blocks.folded, columns)
        return each_block(fold, x.dtype, x, chunks=chunks, new_axis=x.ndim)

    def _two_factors(self, x: Lazy, sign: int, scale: Scale) -> Lazy:
        """Transforms folded rows down, then across. The bins run down the columns."""
        dtype = complex_dtype(x.dtype)
        first = partial(blocks.first_factor, math.prod(x.shape[-2:]), sign, self.workers)
        x = each_located_block(first, dtype, whole_rows(x, x.ndim - 2, self.budget))
        second = partial(blocks.second_factor, sign, scale, self.workers)
        return each_block(second, dtype, whole_rows(x, x.ndim - 1, self.budget))

    def _unfold(self, x: Lazy) -> Lazy:
        x = whole_rows(x, x.ndim - 2, self.budget)
        chunks = (*x.chunks[:-2], tuple(size * x.shape[-2] for size in x.chunks[-1]))
        return each_block(blocks.unfolded, x.dtype, x, chunks=chunks, drop_axis=x.ndim - 2)

    def _bluestein(self, x: Lazy, n: int, sign: int, scale: Scale) -> Lazy:
        """The spectra stay as matrices, since a product needs no order. That saves rechunks."""
        length, dtype = next_valid_size(2 * n - 1), complex_dtype(x.dtype)
        chirp = partial(each_located_block, partial(blocks.chirped, n, sign), dtype)
        spectrum = self._two_factors(self._fold(chirp(x), length), 1, ONE)
        shape = spectrum.shape[-2:]
        taps = each_located_block(
            partial(blocks.taps, n, sign, shape), dtype, zeros(shape, dtype, self.budget)
        )
        response = self._two_factors(taps, 1, ONE / length)
        response = rechunk(response, spectrum.chunks[-2:], self.budget)
        product = each_block(np.multiply, dtype, spectrum, response)
        convolved = self._two_factors(swap_with_last(product, product.ndim - 2), -1, scale)
        return chirp(self._unfold(convolved)[..., :n])
