"""A lazy transform as steps, one along each axis."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, SupportsIndex, TypeAlias

import dask.array as da
import numpy as np

from .. import _fourier, _trigonometric
from .._core import arguments
from .._core.arguments import Array, Integers, Norm
from . import _blocks as blocks
from . import _chunks as chunking
from ._chunks import Lazy, complex_dtype, each_block, each_located_block, real_dtype
from ._rows import ONE, LongRows

Lengths: TypeAlias = dict[int, int]  # of the transform, by axis
_NORMS: tuple[Norm, ...] = ("backward", "ortho", "forward")


@dataclass(frozen=True)
class _Step:
    whole: Callable[..., Array]  # transforms a block of whole rows
    long: Callable[..., Lazy]  # the method of LongRows that does the same
    dtype: Callable[[np.dtype[Any]], np.dtype[Any]]  # of the result, given the input's
    inverse: bool
    axis: int
    n: int
    inputs: int  # the length that rows are cropped or padded to
    outputs: int
    period: int  # the number of points that the norm divides by


def _fourier_step(axis: int, n: int, inverse: bool) -> _Step:
    whole = _fourier.ifft if inverse else _fourier.fft
    long = partial(LongRows.fourier, inverse=inverse)
    return _Step(whole, long, complex_dtype, inverse, axis, n, inputs=n, outputs=n, period=n)


def _halved_axis(lengths: Lengths) -> tuple[int, int]:
    if not lengths:
        raise ValueError("at least 1 axis must be transformed")
    return next(reversed(lengths.items()))


class Transform:
    """The input, and the settings that hold for all its axes. Only plain values reach the graph."""

    def __init__(self, x: Any, norm: Norm, workers: int | None, plan: Any = None) -> None:
        if plan is not None:
            raise NotImplementedError(f"plan must be None, not {plan!r}")
        self.input: Lazy = da.asarray(x)
        if any(math.isnan(length) for length in self.input.shape):
            raise ValueError("x has chunks of unknown size; call x.compute_chunk_sizes() first")
        self.dtype = arguments.working_dtype(self.input.dtype)
        arguments.scaling(norm, inverse=False)
        self.norm = next((name for name in _NORMS if name == norm), None)
        self.workers = operator.index(workers) if isinstance(workers, SupportsIndex) else workers
        if self.workers is not None:
            arguments.worker_count(self.workers)  # only a check: each task counts its own CPUs

    def one_axis(self, n: int | None, axis: int) -> Lengths:
        lengths, axes = arguments.one_axis(self.input.shape, n, axis, False)
        return dict(zip(axes, lengths, strict=True))

    def many_axes(self, s: Integers, axes: Integers, to_reals: bool = False) -> Lengths:
        lengths, chosen = arguments.many_axes(self.input.shape, s, axes, to_reals)
        return dict(zip(chosen, lengths, strict=True))

    def fourier(self, lengths: Lengths, inverse: bool) -> Lazy:
        return self._exact(self._run(self._fourier_steps(lengths, inverse)), lengths)

    def from_reals(self, lengths: Lengths) -> Lazy:
        arguments.check_real(self.dtype)
        axis, n = _halved_axis(lengths)
        first = _Step(
            _fourier.rfft, LongRows.from_reals, complex_dtype, False, axis, n,
            inputs=n, outputs=n // 2 + 1, period=n,
        )  # fmt: skip
        return self._exact(self._run([first, *self._fourier_steps(lengths, False, axis)]), lengths)

    def to_reals(self, lengths: Lengths) -> Lazy:
        axis, n = _halved_axis(lengths)
        last = _Step(
            _fourier.irfft, LongRows.to_reals, real_dtype, True, axis, n,
            inputs=n // 2 + 1, outputs=n, period=n,
        )  # fmt: skip
        return self._run([*self._fourier_steps(lengths, True, axis), last])

    def cosine(
        self, lengths: Lengths, type: int, orthogonalize: bool | None, inverse: bool
    ) -> Lazy:
        variety = arguments.forward_type(type, inverse)
        if variety == 1 and 1 in lengths.values():
            raise ValueError("a cosine transform of type 1 needs at least 2 points")
        orthogonal = arguments.is_orthogonal(orthogonalize, self.norm, self.dtype)
        whole = partial(
            _trigonometric.idct if inverse else _trigonometric.dct,
            type=arguments.forward_type(variety, inverse),  # the caller's, as a plain integer
            orthogonalize=orthogonal,
        )
        long = partial(LongRows.cosine, type=variety, orthogonalize=orthogonal)
        steps = [
            _Step(whole, long, np.dtype, inverse, axis, n, n, n, period=2 * (n - (variety == 1)))
            for axis, n in self._in_order(lengths)
        ]
        return self._run(steps)

    def _in_order(self, lengths: Lengths) -> list[tuple[int, int]]:
        """An axis that is already whole goes first, which saves a rechunk."""
        return sorted(lengths.items(), key=lambda pair: self.input.numblocks[pair[0]])

    def _fourier_steps(self, lengths: Lengths, inverse: bool, skipped: int = -1) -> list[_Step]:
        pairs = self._in_order(lengths)
        return [_fourier_step(axis, n, inverse) for axis, n in pairs if axis != skipped]

    def _exact(self, spectrum: Lazy, lengths: Lengths) -> Lazy:
        """Rounding must leave no imaginary part in the bins that real input makes real."""
        if self.dtype.kind == "c" or not lengths:
            return spectrum
        return each_located_block(partial(blocks.with_real_bins, lengths), spectrum.dtype, spectrum)

    def _run(self, steps: list[_Step]) -> Lazy:
        x, plain = self.input, partial(blocks.plain, self.dtype)
        if not steps:
            return each_block(plain, self.dtype, x)
        padded, shape, dtype = list(x.shape), list(x.shape), self.dtype
        for step in steps:
            padded[step.axis], shape[step.axis], dtype = (
                step.inputs,
                step.outputs,
                step.dtype(dtype),
            )
        cropped = tuple(map(min, x.shape, padded))
        budget = chunking.budget_for(
            chunking.largest_chunk(x), math.prod(cropped), math.prod(padded), dtype
        )
        if not x.size:
            return chunking.zeros(tuple(shape), dtype, budget)
        if cropped != x.shape:
            x = x[tuple(map(slice, cropped))]
        x = chunking.coalesce(each_block(plain, self.dtype, x), budget)
        for step in steps:
            x = (self._whole if step.inputs <= budget else self._long)(x, step, budget)
        return x

    def _whole(self, x: Lazy, step: _Step, budget: int) -> Lazy:
        """Each task pads its own rows."""
        x = chunking.whole_rows(x, step.axis, budget, step.inputs)
        function = partial(
            step.whole, n=step.n, axis=step.axis, norm=self.norm, workers=self.workers
        )
        chunks = (*x.chunks[: step.axis], (step.outputs,), *x.chunks[step.axis + 1 :])
        return each_block(function, step.dtype(x.dtype), x, chunks=chunks)

    def _long(self, x: Lazy, step: _Step, budget: int) -> Lazy:
        if self.norm == "ortho":
            scale = np.sqrt(ONE / step.period)
        else:
            scale = ONE / step.period if step.inverse != (self.norm == "forward") else ONE
        rows = chunking.swap_with_last(x, step.axis)
        rows = step.long(LongRows(budget, self.workers), rows, step.n, scale)
        return chunking.swap_with_last(rows, step.axis)
