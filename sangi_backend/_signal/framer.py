"""From the frames of a signal and the layout of its arrays to one call of C."""

from __future__ import annotations

import math
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .._core.arguments import Array
from .._core.layout import Shape
from .._core.library import ffi, lib
from .._core.memory import Store
from .._core.native import format_for, is_unusual, new_array, run_framer
from .._core.workers import thread_count
from .declining import expect

Dtype: TypeAlias = np.dtype[Any]
Layout: TypeAlias = tuple[Shape, Shape, Dtype]  # an array's shape, strides and dtype

_Kind = TypeVar("_Kind")

_MOST_LANES = 16
SINGLE, DOUBLE = np.dtype("f"), np.dtype("d")
_LONGEST_INVERSE = 1 << 19  # frame, beyond which SciPy needs much less memory
_BRIEF_POINTS = 1 << 14  # in all the frames of a call that is not worth asking for its workers


class Framing(NamedTuple):
    """As in `struct frames_request` of csrc/signal/frames_plan.h."""

    first: int
    length: int
    hop: int
    frames: int
    padded: int
    is_onesided: bool
    fitted: int = 0
    rotation: int = 0
    shift: int = 0
    edge_gain: float = 1
    extension: int = lib._ZEROS
    extended: int = 0
    is_piece: bool = False
    negates_zeros: bool = False

    @property
    def bins(self) -> int:
        return self.padded // 2 + 1 if self.is_onesided else self.padded


def without(items: Shape, *axes: int) -> Shape:
    dropped = {axis % len(items) for axis in axes}
    return tuple(item for axis, item in enumerate(items) if axis not in dropped)


def dense_strides(shape: Shape, stride: int) -> Shape:
    strides = []
    for length in reversed(shape):
        strides.append(stride)
        stride *= length
    return tuple(strides[::-1])


def moving(rank: int, source: int, destination: int) -> Shape:
    """The argument of `transpose` that does what `np.moveaxis` does, which takes far longer."""
    order = list(without(tuple(range(rank)), source))
    order.insert(destination % rank, source % rank)
    return tuple(order)


def _channel_strides(layout: Layout, axis: int, rank: int) -> Shape:
    shape, strides = (without(items, axis) for items in layout[:2])
    own = (stride if count > 1 else 0 for count, stride in zip(shape, strides, strict=True))
    return (0,) * (rank - len(shape)) + tuple(own)


def expect_to_win(channels: int, frames: int, padded: int, is_piece: bool) -> None:
    """We take the channels one by one, and SciPy takes them all at once. These are nanoseconds, as
    measured on a Zen 5. A piece is transformed in whole blocks of frames, however few it has."""
    ours = 130 + 0.5 * max(frames * padded, min(64 * padded, 1536) * is_piece)
    expect(channels * (ours - frames * (10 + 2 * padded)) < 40_000)


class _Framer:
    """A plan of the C library, and the array that each run of it makes."""

    shape: Shape
    dtype: Dtype
    _chunk_stride = 0

    def _plan(
        self, framing: Framing, work: Dtype, channels: Shape, strides: list[Shape], **fields: Any
    ) -> None:
        """`strides` are those of the channels, in each signal and in the spectra."""
        expect_to_win(math.prod(channels), framing.frames, framing.padded, framing.is_piece)
        loops = [(count, own) for count, *own in zip(channels, *strides, strict=True)]
        fields |= {
            "precision": lib.SANGI_FLOAT if work == SINGLE else lib.SANGI_DOUBLE,
            "loops": loops,
            "loop_count": len(loops),
        }
        request = ffi.new("struct frames_request *", framing._asdict() | fields)
        if not (handle := lib._framer_create(request)):
            raise MemoryError(f"cannot plan transforms of {framing.padded} points: out of memory")
        self._handle = ffi.gc(handle, lib._framer_destroy)
        self._address = int(ffi.cast("uintptr_t", handle))
        self._is_brief = math.prod(channels) * framing.frames * framing.padded < _BRIEF_POINTS

    def _run(self, window: Array, x: Array, y: Array, spectra: Array, workers: int | None) -> bool:
        """False if SciPy is to answer."""
        threads = 1 if self._is_brief else thread_count(workers)
        faults = run_framer(self._address, window, x, y, spectra, self._chunk_stride, threads)
        return not (faults and is_unusual(faults))


class Analysis(_Framer):
    """Of one signal or two. The result's first axes are the channels. Its last two are the frames
    and the bins, or if it `is_turned` the bins and the frames.

    With no `dtype` it has sums instead: an axis of chunks, the channels, and a row of reals. Each
    outcome in that row has room for `summed_bins`.
    """

    def __init__(
        self, framing: Framing, outcome: int, layouts: tuple[Layout, ...], axis: int,
        work: Dtype, dtype: Dtype | None, is_turned: bool, pads_with_doubles: bool = False,
    ) -> None:  # fmt: skip
        backwards = (without(shape, axis)[::-1] for shape, *_ in layouts)
        channels = tuple(map(max, zip_longest(*backwards, fillvalue=1)))[::-1]
        strides = [_channel_strides(layouts[i], axis, len(channels)) for i in (0, -1)]
        longest = max(shape[axis] for shape, *_ in layouts)
        signals = [
            (
                shape[axis], steps[axis], format_for(given, work),
                given.char in "fF" and shape[axis] == longest and not pads_with_doubles,
            )
            for shape, steps, given in layouts
        ]  # fmt: skip
        fields = {
            "outcome": outcome,
            "parts": 1 + (layouts[0][2].kind == "c"),
            "signals": signals,
            "signal_count": len(signals),
        }
        self._is_summed, self.dtype = dtype is None, work if dtype is None else dtype
        if dtype is None:
            self.summed_bins = -(-framing.bins // _MOST_LANES) * _MOST_LANES
            row = (
                self.summed_bins
                * {lib._POWERS: 1, lib._CROSS_PRODUCTS: 2, lib._COHERENCES: 4}[outcome]
            )
            self._chunk_stride, *own, _ = dense_strides((1, *channels, row), work.itemsize)
            self._plan(
                framing,
                work,
                channels,
                [*strides, tuple(own)],
                **fields,
                is_summed=True,
                summed_bins=self.summed_bins,
            )
            self.shape = lib._framer_chunks(self._handle), *channels, row
        else:
            order = -1 if is_turned else 1
            self.shape = *channels, *(framing.frames, framing.bins)[::order]
            steps = dense_strides(self.shape, dtype.itemsize)
            fields["frame_stride"], fields["bin_stride"] = steps[-2:][::order]
            self._plan(
                framing,
                work,
                channels,
                [*strides, steps[:-2]],
                **fields,
                spectra_format=format_for(dtype, work),
            )

    def run(self, window: Array, signals: tuple[Array, ...], workers: int | None) -> Array | None:
        """The window is contiguous and of the dtype of the work. None if SciPy is to answer."""
        result = new_array(self.shape, self.dtype)
        if self._is_summed:
            result.fill(0)
        return result if self._run(window, signals[0], signals[-1], result, workers) else None


class Synthesis(_Framer):
    """It works in double. Its result has the channels, and then `count` samples of the precision of
    `real`. `axes` are those of the bins and the frames."""

    def __init__(
        self, framing: Framing, layout: Layout, axes: tuple[int, int], count: int, real: Dtype
    ) -> None:
        expect(framing.padded <= _LONGEST_INVERSE)
        shape, strides, given = layout
        self.shape = *without(shape, *axes), count
        self.dtype = real if framing.is_onesided else np.dtype(real.char.upper())
        own = dense_strides(self.shape, self.dtype.itemsize)
        fields = {"is_inverse": True, "parts": 2 - framing.is_onesided, "signal_count": 1}
        self._plan(
            framing,
            DOUBLE,
            self.shape[:-1],
            [own[:-1], own[:-1], without(strides, *axes)],
            **fields,
            signals=[(count, own[-1], format_for(real, DOUBLE))],
            bin_stride=strides[axes[0]],
            frame_stride=strides[axes[1]],
            spectra_format=format_for(given, DOUBLE),
        )

    def run(self, window: Array, spectra: Array, workers: int | None) -> Array | None:
        """The window is as for an analysis, and has the inverse transform's scale in it."""
        result = new_array(self.shape, self.dtype)
        return result if self._run(window, result, result, spectra, workers) else None


_framers: Store[tuple[Any, ...], Any] = Store()


def framer(kind: type[_Kind], *arguments: Any) -> _Kind:
    """An `Analysis` or a `Synthesis`, which is made only once for the same arguments."""
    found: _Kind | None = _framers.get(key := (kind, *arguments))
    if found is None:
        _framers.remember(key, found := kind(*arguments))
    return found
