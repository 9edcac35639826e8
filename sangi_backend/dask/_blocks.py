"""What a task of a lazy transform does to its block, a NumPy array that it must not change.

`corner` is the index that the block's first element has in the whole array.
"""

from __future__ import annotations

import math
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from .. import _fourier
from .._core.aliases import Array, Dtype, Shape
from ._chunks import complex_dtype, real_dtype

Scale: TypeAlias = np.floating[Any]  # a long double, which each task rounds to its own precision

_QUARTER_TURNS = np.array([1, -1j, -1, 1j])


def _roots(exponents: Array, order: int, dtype: Dtype) -> Array:
    """exp(-2 pi i exponents / order), reduced in integers to an angle of at most pi / 4."""
    quarters, rest = np.divmod(4 * (exponents % order) + order // 2, order)
    real = np.promote_types(real_dtype(dtype), np.float64).type
    angle = (rest - order // 2) * (2 * np.arctan(real(1)) / order)
    roots = (np.cos(angle) - 1j * np.sin(angle)) * _QUARTER_TURNS[quarters % 4]
    return np.asarray(roots, complex_dtype(dtype))


def _square(j: Array, modulus: int) -> Array:
    """j * j % modulus, by halves, so that nothing overflows below 2**41."""
    high, low = np.divmod(j, 1 << 20)
    return np.asarray((j * high % modulus * (1 << 20) + j * low) % modulus)


def _last_indices(block: Array, corner: Shape) -> Array:
    return np.arange(corner[-1], corner[-1] + block.shape[-1], dtype=np.int64)


def _inside(places: Shape, start: int, size: int) -> list[Any]:
    return [place - start for place in places if start <= place < start + size]


def plain(dtype: Dtype, block: Any) -> Array:
    """As SciPy reads its input: a subclass, such as a masked array, counts for its data alone."""
    return np.asarray(block, dtype)


def scaled(scale: Scale, block: Array) -> Array:
    return np.asarray(block * real_dtype(block.dtype).type(scale))


def joined(real: Array, imaginary: Array) -> Array:
    block = real.astype(complex_dtype(real.dtype))
    block.imag = imaginary  # a product with 1j would turn an infinity into NaN
    return block


def scaled_real_part(scale: Scale, block: Array) -> Array:
    return scaled(scale, block.real)


def weighted(places: Shape, weight: Scale, block: Array, corner: Shape) -> Array:
    """With the elements at these places of the last axis multiplied."""
    if inside := _inside(places, corner[-1], block.shape[-1]):
        block = block.copy()
        block[..., inside] = scaled(weight, block[..., inside])
    return block


def self_conjugate_bins(n: int) -> Shape:
    """The bins that are their own conjugates, for real input: DC and Nyquist."""
    return (0,) if n % 2 else (0, n // 2)


def with_real_bins(lengths: dict[int, int], block: Array, corner: Shape) -> Array:
    """With no imaginary part in the bins that are self-conjugate along every axis in `lengths`."""
    places = [
        _inside(self_conjugate_bins(lengths[axis]), start, size)
        if axis in lengths
        else [slice(None)]
        for axis, (start, size) in enumerate(zip(corner, block.shape, strict=True))
    ]
    indices = [index for index in product(*places) if np.any(block.imag[index])]
    if indices:
        block = block.copy()
    for index in indices:
        block.imag[index] = 0
    return block


def twiddled(order: int, step: int, first: int, block: Array, corner: Shape) -> Array:
    """Element j times the root of unity whose exponent is first + step * j."""
    exponents = step * _last_indices(block, corner) + first
    return np.asarray(block * _roots(exponents, order, block.dtype))


def chirped(n: int, sign: int, block: Array, corner: Shape) -> Array:
    exponents = sign * _square(_last_indices(block, corner), 2 * n)
    return np.asarray(block * _roots(exponents, 2 * n, block.dtype))


def taps(n: int, sign: int, shape: Shape, zeros: Array, corner: Shape) -> Array:
    """The filter that Bluestein's chirped row is convolved with, folded to `shape`."""
    rows = np.arange(corner[0], corner[0] + len(zeros), dtype=np.int64)
    j = np.add.outer(rows * shape[1], _last_indices(zeros, corner))
    distance = np.minimum(j, math.prod(shape) - j)
    return np.where(distance < n, _roots(-sign * _square(distance, 2 * n), 2 * n, zeros.dtype), 0)


def folded(columns: int, block: Array) -> Array:
    return block.reshape(*block.shape[:-1], block.shape[-1] // columns, columns)


def _unscaled(sign: int, workers: int | None, axis: int, block: Array) -> Array:
    if sign < 0:
        return _fourier.ifft(block, axis=axis, norm="forward", workers=workers)
    return _fourier.fft(block, axis=axis, workers=workers)


def first_factor(n: int, sign: int, workers: int | None, block: Array, corner: Shape) -> Array:
    """The transform of each column, times the twiddles."""
    spectrum = _unscaled(sign, workers, -2, block)
    rows, j = spectrum.shape[-2], sign * _last_indices(block, corner)
    # Root k j is a product of two from short tables, which spares a sine for each element.
    stride = math.isqrt(rows) + 1
    fine = _roots(np.outer(np.arange(stride), j), n, np.promote_types(block.dtype, "d"))
    for k in range(0, rows, stride):
        spectrum[..., k : k + stride, :] *= fine[: rows - k] * _roots(k * j, n, fine.dtype)
    return spectrum


def second_factor(sign: int, scale: Scale, workers: int | None, block: Array) -> Array:
    spectrum = _unscaled(sign, workers, -1, block)
    if scale != 1:
        spectrum *= real_dtype(spectrum.dtype).type(scale)
    return spectrum


def unfolded(block: Array) -> Array:
    """Column after column."""
    return block.swapaxes(-1, -2).reshape(*block.shape[:-2], block.shape[-2] * block.shape[-1])
