"""Unscaled transforms along the last axis of a Dask array, where no task may hold a whole row.

`budget` is the number of elements that a chunk should have.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import dask.array as da
import numpy as np

from . import _fourier
from ._arguments import Array
from ._sizes import next_valid_size

Lazy: TypeAlias = Any  # a dask.array.Array, whose methods have no annotations

_QUARTER_TURNS = np.array([1, -1j, -1, 1j])


def fit(x: Lazy, axis: int, length: int) -> Lazy:
    """Cropped or zero-padded along the axis."""
    if length <= x.shape[axis]:
        return x[(slice(None),) * axis + (slice(length),)]
    shape = (*x.shape[:axis], length - x.shape[axis], *x.shape[axis + 1 :])
    width = x.chunksize[axis] if x.npartitions > 1 and x.chunksize[axis] else -1
    zeros = da.zeros(shape, dtype=x.dtype, chunks=(*x.chunks[:axis], width, *x.chunks[axis + 1 :]))
    return da.concatenate([x, zeros], axis=axis)


def _rechunk(x: Lazy, chunks: dict[int, int], budget: int) -> Lazy:
    """Left to itself, Dask may pass through far larger chunks on the way."""
    return x.rechunk(chunks, block_size_limit=budget * x.itemsize)


def rechunk_for(x: Lazy, axis: int, budget: int) -> Lazy:
    """With the axis whole, and the other axes' chunks cut down to pay for it."""
    if x.numblocks[axis] == 1:
        return x
    chunks: dict[int, int] = {axis: -1}
    sizes = {other: size for other, size in enumerate(x.chunksize) if other != axis}
    for other in sorted(sizes, key=sizes.__getitem__, reverse=True):
        rest = x.shape[axis] * math.prod(sizes.values()) // sizes[other]
        if rest * sizes[other] > budget:
            chunks[other] = sizes[other] = max(1, budget // rest)
    return _rechunk(x, chunks, budget)


def _roots(exponents: Array, order: int, dtype: np.dtype[Any]) -> Array:
    """exp(-2 pi i exponents / order), reduced in integers to an angle of at most pi / 4."""
    quarters, rest = np.divmod(4 * (exponents % order) + order // 2, order)
    real = np.promote_types(np.finfo(dtype).dtype, np.float64).type
    angle = (rest - order // 2) * (2 * np.arctan(real(1)) / order)
    turned = (np.cos(angle) - 1j * np.sin(angle)) * _QUARTER_TURNS[quarters % 4]
    return np.asarray(turned, dtype.char.upper())


def _square(j: Array, modulus: int) -> Array:
    """j * j % modulus, by halves, so that nothing overflows below 2**41."""
    high, low = np.divmod(j, 1 << 20)
    return np.asarray((j * high % modulus * (1 << 20) + j * low) % modulus)


def _along(x: Lazy, function: Callable[[Array, Array], Array], dtype: Any) -> Lazy:
    """Applies function(block, its indices along the last axis)."""
    indices = da.arange(x.shape[-1], chunks=x.chunks[-1:], dtype=np.int64)
    axes = tuple(range(x.ndim))
    return da.blockwise(function, axes, x, axes, indices, axes[-1:], meta=np.empty(0, dtype))


def _turn_block(order: int, step: int, first: int, block: Array, j: Array) -> Array:
    return np.asarray(block * _roots(step * j + first, order, block.dtype))


def _turn(x: Lazy, order: int, step: int, first: int = 0) -> Lazy:
    """Element j times root first + step * j."""
    return _along(x, partial(_turn_block, order, step, first), x.dtype.char.upper())


def _chirp_block(n: int, block: Array, j: Array) -> Array:
    return np.asarray(block * _roots(_square(j, 2 * n), 2 * n, block.dtype))


def _taps_block(n: int, length: int, zeros: Array, j: Array) -> Array:
    distance = np.minimum(j, length - j)
    return np.where(distance < n, _roots(-_square(distance, 2 * n), 2 * n, zeros.dtype), 0)


def _columns_block(n: int, inverse: bool, workers: int | None, block: Array, j: Array) -> Array:
    spectrum = _unscaled(inverse, workers, -2, block)
    rows = spectrum.shape[-2]
    # Root k j is a product of two from short tables, which spares a sine for each element.
    stride, sign = math.isqrt(rows) + 1, -1 if inverse else 1
    fine = _roots(sign * np.outer(np.arange(stride), j), n, np.promote_types(block.dtype, "d"))
    for k in range(0, rows, stride):
        spectrum[..., k : k + stride, :] *= fine[: rows - k] * _roots(sign * k * j, n, fine.dtype)
    return spectrum


def _unscaled(inverse: bool, workers: int | None, axis: int, block: Array) -> Array:
    if inverse:
        return _fourier.ifft(block, axis=axis, norm="forward", workers=workers)
    return _fourier.fft(block, axis=axis, workers=workers)


def _reshape_block(tail: tuple[int, ...], dropped: int, block: Array) -> Array:
    return block.reshape(*block.shape[:-dropped], *tail)


def _two_factors(x: Lazy, rows: int, budget: int, inverse: bool, workers: int | None) -> Lazy:
    n = x.shape[-1]
    columns = n // rows
    meta = np.empty(0, x.dtype.char.upper())
    x = _rechunk(x, {x.ndim - 1: max(1, x.chunksize[-1] // columns) * columns}, budget)
    chunks = (*x.chunks[:-1], tuple(size // columns for size in x.chunks[-1]), (columns,))
    matrix = x.map_blocks(
        partial(_reshape_block, (-1, columns), 1), chunks=chunks, new_axis=x.ndim, meta=x._meta
    )
    matrix = rechunk_for(matrix, matrix.ndim - 2, budget)
    matrix = _along(matrix, partial(_columns_block, n, inverse, workers), meta.dtype)
    matrix = rechunk_for(matrix, matrix.ndim - 1, budget)
    matrix = matrix.map_blocks(partial(_unscaled, inverse, workers, -1), meta=meta)
    matrix = rechunk_for(da.swapaxes(matrix, -1, -2), matrix.ndim - 1, budget)
    chunks = (*matrix.chunks[:-2], tuple(size * rows for size in matrix.chunks[-2]))
    return matrix.map_blocks(
        partial(_reshape_block, (-1,), 2), chunks=chunks, drop_axis=matrix.ndim - 1, meta=meta
    )


def _squarest_factor(n: int) -> int:
    return next(rows for rows in range(math.isqrt(n), 0, -1) if n % rows == 0)


def long_fourier(x: Lazy, budget: int, inverse: bool, workers: int | None) -> Lazy:
    """As two factors, or by Bluestein if the larger would not fit a chunk."""
    n = x.shape[-1]
    rows = _squarest_factor(n)
    if rows > 1 and n // rows <= max(budget, 4 * rows):
        return _two_factors(x, rows, budget, inverse, workers)

    length = next_valid_size(2 * n - 1)
    factors = partial(_two_factors, rows=_squarest_factor(length), budget=budget, workers=workers)
    dtype = np.dtype(x.dtype.char.upper())
    chirp = partial(_along, function=partial(_chirp_block, n), dtype=dtype)
    padded = fit(chirp(da.conj(x) if inverse else x), x.ndim - 1, length)
    zeros = da.zeros(length, dtype=dtype, chunks=padded.chunks[-1:])
    taps = _along(zeros, partial(_taps_block, n, length), dtype)
    product = factors(padded, inverse=False) * (factors(taps, inverse=False) / length)
    spectrum = chirp(factors(product, inverse=True)[..., :n])
    return da.conj(spectrum) if inverse else spectrum


def _weigh_block(places: tuple[int, ...], weight: float, block: Array, j: Array) -> Array:
    return np.where(np.isin(j, places), block * weight, block)


def _weigh(x: Lazy, places: tuple[int, ...], weight: float) -> Lazy:
    return _along(x, partial(_weigh_block, places, weight), x.dtype)


def long_cosine(x: Lazy, budget: int, type: int, orthogonalize: bool, workers: int | None) -> Lazy:
    """Of real rows, as a Fourier transform of twice the length. A half-sample shift in the terms is
    a turn before it, and one in the samples a turn after."""
    n = x.shape[-1]
    half = n - (type == 1)
    ends = {1: (0, n - 1), 3: (0,)}.get(type, ())
    if ends:
        x = _weigh(x, ends, math.sqrt(0.5) if orthogonalize else 0.5)
    if type in (3, 4):
        x = _turn(x, 4 * n, 1)
    terms = long_fourier(fit(x, x.ndim - 1, 2 * half), budget, False, workers)[..., :n]
    if type in (2, 4):
        terms = _turn(terms, 8 * n, 2, int(type == 4))
    terms = 2 * terms.real
    if orthogonalize and type in (1, 2):
        terms = _weigh(terms, ends or (0,), math.sqrt(0.5))
    return terms
