"""How Dask arrays are cut into chunks, and functions applied to them.

Dask has two array classes, and the one for query planning lacks much. So the transforms use only
what is here, plain slices and `map_blocks`. `budget` is the most elements that a chunk should have.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any, TypeAlias

import dask.array as da
import numpy as np
from dask import config
from dask.array.rechunk import plan_rechunk
from dask.utils import parse_bytes

from .._core.aliases import Array, Dtype, Function, Shape

Lazy: TypeAlias = Any  # a dask.array.Array, whose methods have no annotations
Chunks: TypeAlias = tuple[Shape, ...]

LEAST_BUDGET = 2**14  # a smaller task costs more to schedule than to run
_TASKS_PER_CHUNK = 4  # a rechunk that would need more goes in stages, or peer to peer


def largest_chunk(x: Lazy) -> int:
    return math.prod(map(max, x.chunks))


def budget_for(chunk: int, size: int, padded_size: int, dtype: Dtype) -> int:
    """Padding makes chunks larger and not more, up to Dask's own limit on their size."""
    budget = max(chunk, LEAST_BUDGET)
    count = max(1, -(-size // budget))
    limit = parse_bytes(config.get("array.chunk-size")) // complex_dtype(dtype).itemsize
    return max(budget, min(-(-padded_size // count), limit))


def complex_dtype(dtype: Dtype) -> Dtype:
    return np.promote_types(dtype, np.complex64)


def real_dtype(dtype: Dtype) -> Dtype:
    return np.dtype(dtype.char.lower())


def _even(length: int, most: int, unit: int = 1) -> Shape:
    """The fewest chunks of whole units, as equal as can be."""
    units = length // unit
    count = -(-units // max(1, most // unit))
    size, larger = divmod(units, count)
    return ((size + 1) * unit,) * larger + (size * unit,) * (count - larger)


def _resized(sizes: Shape, most: int) -> Shape:
    """Neighbours are merged where that is enough, since then no chunk is split."""
    if max(sizes) > most:
        return _even(sum(sizes), most)
    merged = [0]
    for size in sizes:
        if merged[-1] + size > most:
            merged.append(0)
        merged[-1] += size
    return tuple(merged)


def _fitted(chunks: Chunks, budget: int, widths: dict[int, int]) -> list[Shape]:
    """Few chunks within the budget and none empty, leaving alone the axes given their `widths`."""
    fitted = list(chunks)
    free = [axis for axis in reversed(range(len(chunks))) if axis not in widths]
    widths = {axis: max(chunks[axis]) for axis in free} | widths
    if math.prod(widths.values()) > budget:
        free.sort(key=widths.__getitem__, reverse=True)
    for axis in free:
        rest = math.prod(widths.values()) // widths[axis]
        fitted[axis] = _resized(chunks[axis], max(1, budget // rest))
        widths[axis] = max(fitted[axis])
    return fitted


def rechunk(x: Lazy, chunks: Chunks, budget: int) -> Lazy:
    if chunks == x.chunks:
        return x
    limit = budget * x.dtype.itemsize  # or Dask may pass through far larger chunks
    if not hasattr(x, "expr"):
        return x.rechunk(chunks, threshold=_TASKS_PER_CHUNK, block_size_limit=limit)
    # Query planning has no peer-to-peer method, and garbles a rechunk of several stages.
    for stage in plan_rechunk(x.chunks, chunks, x.dtype.itemsize, _TASKS_PER_CHUNK, limit):
        x = x.rechunk(stage, threshold=sys.maxsize, method="tasks")
    return x


def coalesce(x: Lazy, budget: int) -> Lazy:
    """With empty and small chunks merged into their neighbours."""
    return rechunk(x, tuple(_fitted(x.chunks, budget, {})), budget)


def _with_axis(x: Lazy, axis: int, sizes: Shape, width: int, budget: int) -> Lazy:
    chunks = _fitted(x.chunks, budget, {axis: width})
    chunks[axis] = sizes
    return rechunk(x, tuple(chunks), budget)


def whole_rows(x: Lazy, axis: int, budget: int, padded_length: int = 0) -> Lazy:
    """With the axis in one chunk, and the other axes' chunks cut down to pay for it."""
    length = x.shape[axis]
    return _with_axis(x, axis, (length,), max(length, padded_length), budget)


def whole_units(x: Lazy, unit: int, budget: int) -> Lazy:
    """With long chunks along the last axis, each a multiple of `unit`."""
    sizes = _even(x.shape[-1], budget // math.prod(map(max, x.chunks[:-1])), unit)
    return _with_axis(x, x.ndim - 1, sizes, sizes[0], budget)


def zeros(shape: Shape, dtype: Dtype, budget: int) -> Lazy:
    chunks: Chunks = tuple((length,) for length in shape)
    if all(shape):
        chunks = tuple(_fitted(chunks, budget, {}))
    return da.zeros(shape, dtype=dtype, chunks=chunks)


def pad(x: Lazy, length: int, budget: int) -> Lazy:
    """With zeros along the last axis."""
    missing = length - x.shape[-1]
    if not missing:
        return x
    chunks = (*x.chunks[:-1], _even(missing, budget // math.prod(map(max, x.chunks[:-1]))))
    tail = da.zeros((*x.shape[:-1], missing), dtype=x.dtype, chunks=chunks)
    return da.concatenate([x, tail], axis=x.ndim - 1)


def swap_with_last(x: Lazy, axis: int) -> Lazy:
    order = list(range(x.ndim))
    order[axis], order[-1] = order[-1], order[axis]
    return x if axis == x.ndim - 1 else x.transpose(tuple(order))


def each_block(function: Function, dtype: Dtype, x: Lazy, *others: Lazy, **layout: Any) -> Lazy:
    """`map_blocks`, which here never calls the function to learn what it returns."""
    rank = len(layout.get("chunks", x.chunks))
    return x.map_blocks(function, *others, dtype=dtype, meta=np.empty((0,) * rank, dtype), **layout)


def _located(
    function: Callable[[Array, Shape], Array],
    starts: Chunks,
    block: Array,
    block_id: Shape,
) -> Array:
    return function(block, tuple(axis[i] for axis, i in zip(starts, block_id, strict=True)))


def each_located_block(function: Callable[[Array, Shape], Array], dtype: Dtype, x: Lazy) -> Lazy:
    """Applies function(block, the index of its first element).

    An array of indices would give each task a second input. Dask could then not fuse a chain of
    tasks, and whole chunks would wait in memory between them.
    """
    starts = tuple(tuple(accumulate(sizes[:-1], initial=0)) for sizes in x.chunks)
    return each_block(partial(_located, function, starts), dtype, x)
