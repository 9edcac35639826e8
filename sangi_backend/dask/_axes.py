"""A lazy transform as steps, one along each axis."""

from __future__ import annotations

import math
import operator
from functools import partial
from typing import Any, SupportsIndex

import dask.array as da
import numpy as np

from .. import _fourier, _trigonometric
from .._core import arguments
from .._core.aliases import Function
from .._core.calls import Operation, Settings
from .._core.layout import INVERSES, TO_REALS, TRIGONOMETRIC, Call
from .._core.library import lib
from . import _blocks as blocks
from . import _chunks as chunking
from ._chunks import Lazy, each_block, each_located_block
from ._rows import ONE, LongRows

_FOURIER: dict[int, tuple[str, Function]] = {  # for whole rows, and for long ones
    lib.SANGI_FFT: ("fft", LongRows.fourier),
    lib.SANGI_IFFT: ("ifft", partial(LongRows.fourier, inverse=True)),
    lib.SANGI_RFFT: ("rfft", LongRows.from_reals),
    lib.SANGI_IRFFT: ("irfft", LongRows.to_reals),
}
_NORMS = {  # by the option that scales: the norm that does so forwards, and the one for an inverse
    0: ("backward", "forward"),
    lib.SANGI_DIVIDE_BY_N: ("forward", "backward"),
    lib.SANGI_DIVIDE_BY_SQRT_N: ("ortho", "ortho"),
}


def _steps(call: Call, x: Lazy) -> list[tuple[int, int, int]]:
    """The kind, axis and length of each step. An axis that is already in one chunk goes early,
    which saves a rechunk. The halved axis goes first from reals, and last to reals."""
    steps = [(call.kind, axis, n) for axis, n in zip(call.axes, call.lengths, strict=True)]
    halved = [steps.pop()] if call.kind in (lib.SANGI_RFFT, lib.SANGI_IRFFT) else []
    steps.sort(key=lambda step: x.numblocks[step[1]])
    if call.kind in TO_REALS:
        return [(lib.SANGI_IFFT, axis, n) for _, axis, n in steps] + halved
    return halved + [(lib.SANGI_FFT, axis, n) for _, axis, n in steps] if halved else steps


def _inputs(kind: int, n: int) -> int:
    """The length that the rows of a step are cropped or padded to."""
    return n // 2 + 1 if kind in TO_REALS else n


def _step(x: Lazy, kind: int, axis: int, n: int, options: int, rows: LongRows) -> Lazy:
    """Only plain values may reach Dask's graph."""
    scaling = options & (lib.SANGI_DIVIDE_BY_N | lib.SANGI_DIVIDE_BY_SQRT_N)
    if kind in TRIGONOMETRIC:
        is_orthogonal = bool(options & lib.SANGI_ORTHOGONALIZE)
        cosine: Any = {"type": kind - lib.SANGI_DCT1 + 1, "orthogonalize": is_orthogonal}
        whole: Function = partial(_trigonometric.dct, **cosine)
        long: Function = partial(LongRows.cosine, **cosine)
        period = 2 * (n - (kind == lib.SANGI_DCT1))
    else:
        name, long = _FOURIER[kind]
        whole, period = getattr(_fourier, name), n
    if _inputs(kind, n) > rows.budget:
        scale = ONE / period if scaling else ONE
        scale = np.sqrt(scale) if scaling == lib.SANGI_DIVIDE_BY_SQRT_N else scale
        return chunking.swap_with_last(long(rows, chunking.swap_with_last(x, axis), n, scale), axis)
    result = Call(kind, 0, (n,), (axis,), x.shape, x.dtype)
    x = chunking.whole_rows(x, axis, rows.budget, _inputs(kind, n))  # each task pads its own rows
    norm = _NORMS[scaling][kind in INVERSES]
    whole = partial(whole, n=n, axis=axis, norm=norm, workers=rows.workers)
    chunks = (*x.chunks[:axis], (result.shape[axis],), *x.chunks[axis + 1 :])
    return each_block(whole, result.dtype, x, chunks=chunks)


def transform(
    operation: Operation, x: Any, settings: Settings, workers: Any, plan: Any = None
) -> Lazy:
    if plan is not None:
        raise NotImplementedError(f"plan must be None, not {plan!r}")
    x = da.asarray(x)
    if any(math.isnan(length) for length in x.shape):
        raise ValueError("x has chunks of unknown size; call x.compute_chunk_sizes() first")
    workers = operator.index(workers) if isinstance(workers, SupportsIndex) else workers
    if workers is not None:
        arguments.worker_count(workers)  # only a check: each task counts its own CPUs
    call, dtype = operation.check(x.shape, x.dtype, settings), arguments.working_dtype(x.dtype)
    as_numbers = partial(each_block, partial(blocks.plain, dtype), dtype)
    if call is None:
        return as_numbers(x)
    if call.kind == lib.SANGI_DCT1 and 1 in call.lengths:
        raise ValueError("a cosine transform of type 1 needs at least 2 points")

    steps, padded = _steps(call, x), list(x.shape)
    for kind, axis, n in steps:
        padded[axis] = _inputs(kind, n)
    cropped = tuple(map(min, x.shape, padded))
    sizes = chunking.largest_chunk(x), math.prod(cropped), math.prod(padded)
    budget = chunking.budget_for(*sizes, call.dtype)
    if not x.size:
        return chunking.zeros(call.shape, call.dtype, budget)
    if cropped != x.shape:
        x = x[tuple(map(slice, cropped))]
    x = chunking.coalesce(as_numbers(x), budget)
    for step in steps:
        x = _step(x, *step, call.options, LongRows(budget, workers))
    if dtype.kind == "f" and call.dtype.kind == "c":  # rounding must not make a real bin complex
        lengths = dict(zip(call.axes, call.lengths, strict=True))
        x = each_located_block(partial(blocks.with_real_bins, lengths), x.dtype, x)
    return x
