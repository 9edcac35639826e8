"""From the frames of a signal and the layout of its arrays to one call of C."""

from __future__ import annotations

import math
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from .._core.aliases import Array, Dtype, Layout, Shape, Values
from .._core.library import error_for, ffi, lib
from .._core.native import Handle, execute, format_for, make_framer, planned, unless_unusual
from .declining import DeclinedError, expect

_MOST_LANES = 16
SINGLE, DOUBLE = np.dtype("f"), np.dtype("d")
_LONGEST_INVERSE = 1 << 19  # points in a frame; for longer ones SciPy needs much less memory
_BRIEF_POINTS = 1 << 14  # a call with fewer points in all its frames stays on one thread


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
    is_flat: bool = False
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
    """Declines many short channels, which we take one by one and SciPy takes all at once. The
    figures are nanoseconds on a Zen 5. With `is_piece` we transform whole blocks of frames."""
    ours = 130 + 0.5 * max(frames * padded, min(64 * padded, 1536) * is_piece)
    expect(channels * (ours - frames * (10 + 2 * padded)) < 40_000)


def summed_bins(framing: Framing) -> int:
    """The room for the bins in a row of sums, which is a whole number of vectors."""
    return -(-framing.bins // _MOST_LANES) * _MOST_LANES


def _plan(
    framing: Framing, work: Dtype, dtype: Dtype, shape: Shape, channels: Shape,
    strides: list[Shape], **fields: Any,
) -> Handle:  # fmt: skip
    """`work` is the precision to compute in, and `dtype` and `shape` are the result's. `strides`
    are those of the channels, in the two signals and in the spectra."""
    count = math.prod(channels)
    expect_to_win(count, framing.frames, framing.padded, framing.is_piece)
    fields |= {
        "precision": lib.SANGI_FLOAT if work == SINGLE else lib.SANGI_DOUBLE,
        "signal_count": len(fields["signals"]),
        "loops": [(length, own) for length, *own in zip(channels, *strides, strict=True)],
        "loop_count": len(channels),
    }
    request = bytes(ffi.buffer(ffi.new("struct frames_request *", framing._asdict() | fields)))
    is_worth_sharing = count * framing.frames * framing.padded >= _BRIEF_POINTS
    handle = planned(make_framer, request, dtype, shape, is_worth_sharing)
    if type(handle) is int:
        raise error_for(handle, f"cannot plan transforms of {framing.padded} points")
    return handle


def analysis(
    framing: Framing, outcome: int, layouts: tuple[Layout, ...], axis: int, work: Dtype,
    dtype: Dtype | None, is_transposed: bool, pads_with_doubles: bool = False,
) -> Handle:  # fmt: skip
    """Plans the spectra of one signal or two. The result's first axes are the channels. Its last
    two are the frames and the bins, or the bins and the frames if it `is_transposed`.

    With no `dtype` the frames are summed. The result then has an axis of chunks, the channels, and
    a row of reals, in which each quantity takes `summed_bins`.
    """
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
    fields = {"outcome": outcome, "parts": 1 + (layouts[0][2].kind == "c"), "signals": signals}
    if dtype is None:
        fields |= {"is_summed": True, "summed_bins": summed_bins(framing)}
        quantities = {lib._POWERS: 1, lib._CROSS_PRODUCTS: 2, lib._COHERENCES: 4}[outcome]
        dtype, shape = work, (1, *channels, quantities * summed_bins(framing))
        own = dense_strides(shape, dtype.itemsize)[1:-1]
    else:
        order = -1 if is_transposed else 1
        shape = *channels, *(framing.frames, framing.bins)[::order]
        steps = dense_strides(shape, dtype.itemsize)
        fields["frame_stride"], fields["bin_stride"] = steps[-2:][::order]
        fields["spectra_format"], own = format_for(dtype, work), steps[:-2]
    return _plan(framing, work, dtype, shape, channels, [*strides, own], **fields)


def synthesis(framing: Framing, layout: Layout, axes: Shape, count: int, real: Dtype) -> Handle:
    """Plans an inverse, which computes in double. `axes` are those of the bins and the frames. The
    result has the channels, and then `count` samples in the precision of `real`."""
    expect(framing.padded <= _LONGEST_INVERSE)
    shape, strides, given = layout
    channels, dtype = (
        without(shape, *axes),
        real if framing.is_onesided else np.dtype(real.char.upper()),
    )
    own = dense_strides(channels, count * dtype.itemsize)
    return _plan(
        framing, DOUBLE, dtype, (*channels, count), channels, [own, own, without(strides, *axes)],
        is_inverse=True, parts=2 - framing.is_onesided,
        signals=[(count, dtype.itemsize, format_for(real, DOUBLE))],
        bin_stride=strides[axes[0]], frame_stride=strides[axes[1]],
        spectra_format=format_for(given, DOUBLE),
    )  # fmt: skip


def run_frames(handle: Handle, window: Array, inputs: Values, workers: int | None = None) -> Array:
    """`inputs` are one signal or two, or the spectra of an inverse. The window is contiguous, in
    the precision of the work, and includes any scale. Declines a result that is not finite."""
    result = unless_unusual(execute(handle, None, workers, window, inputs[0], inputs[-1]))
    if result is None:
        raise DeclinedError
    return result
