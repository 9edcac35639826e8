"""A convolution of a stream, block by block."""

from __future__ import annotations

import math
import os
from _thread import RLock
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from .._core.aliases import Array, ArrayLike, Dtype, Shape, Values
from .._core.arguments import code_of, working_dtype
from .._core.library import error_for, ffi, lib
from .._core.native import execute, make_filter, with_room


def _samples(name: str, x: Any) -> Array:
    array = np.asarray(x)
    if code_of(array.dtype) == " ":
        raise TypeError(f"{name} must be numbers, not of dtype {array.dtype}")
    if not array.ndim:
        raise ValueError(f"{name} must have at least one axis, whose last is time")
    return array


class _Stream:
    """A filter of the C library, for one dtype and one shape of channels."""

    def __init__(self, taps: Array, channels: Shape, dtype: Dtype) -> None:
        self.channels, self.dtype, self.length = channels, dtype, taps.shape[-1]
        is_shared = taps.size == self.length
        rows = taps if is_shared else np.broadcast_to(taps, (*channels, self.length))
        matrix = np.ascontiguousarray(rows, dtype).reshape(-1, self.length)
        self.handle = make_filter(matrix, math.prod(channels))
        if type(self.handle) is int:
            raise error_for(
                self.handle, f"cannot filter channels of shape {channels} by {self.length} taps"
            )
        self.address = ffi.cast("void *", self.handle.address)

    def run(self, block: Array) -> Array:
        result = with_room(np.empty, (*self.channels, block.shape[-1]), self.dtype)
        result[...] = block
        return execute(self.handle, result, None)

    def pending(self) -> Array:
        samples = with_room(np.empty, (*self.channels, self.length - 1), self.dtype)
        lib._filter_pending(self.address, ffi.from_buffer(samples))
        return samples


class _Abandoned:
    """Replaces, in the child of a fork, a lock that another thread was holding."""

    def __enter__(self) -> None:
        raise RuntimeError("another thread was using this filter when the process forked")

    def __exit__(self, *exception: object) -> None:
        pass


class Filter:
    """Convolves a stream with `taps`, block by block and with no delay.

    The results of all the blocks, and then that of `flush`, join up to the full convolution. Time
    is the last axis. Any others are channels, and the taps broadcast against them.

    Parameters
    ----------
    taps : array_like
        The impulse response.

    Examples
    --------
    >>> stream = sangi.signal.Filter([1.0, 1.0])
    >>> stream([1.0, 2.0]), stream([3.0]), stream.flush()
    (array([1., 3.]), array([5.]), array([3.]))
    """

    def __init__(self, taps: ArrayLike) -> None:
        self._taps = with_room(_samples("taps", taps).copy)
        if not self._taps.shape[-1]:
            raise ValueError("taps must not be empty")
        self._lock: Any = RLock()
        _filters[id(self)] = self
        self._stream: _Stream | None = None  # outlasts a flush, since it takes long to make
        self._leading: Shape | None = None  # the blocks' shape without time; None before the first
        self._block_dtype: Dtype | None = None

    def _fit(self, leading: Shape, dtype: Dtype) -> None:
        """Makes the stream ready for such blocks. If that fails, it stays as it was."""
        old, working = self._stream, np.result_type(*map(working_dtype, (self._taps.dtype, dtype)))
        if self._leading not in (None, leading):
            raise ValueError(
                f"the block has channels of shape {leading}, but earlier ones had {self._leading}; "
                "call flush() to start afresh"
            )
        try:
            channels = np.broadcast_shapes(leading, self._taps.shape[:-1])
        except ValueError:
            raise ValueError(
                f"the block has channels of shape {leading}, which do not broadcast against "
                f"taps of shape {self._taps.shape}"
            ) from None
        under_way = None if self._leading is None else old
        if under_way:
            working = np.result_type(working, under_way.dtype)
        if old is None or (old.channels, old.dtype) != (channels, working):
            stream = with_room(_Stream, self._taps, channels, working)
            if under_way:
                stream.run(under_way.pending())
            self._stream = stream
        self._leading, self._block_dtype = leading, dtype

    def __call__(self, block: ArrayLike) -> Array:
        """Filter the next block.

        Parameters
        ----------
        block : array_like
            Any number of samples, for the same channels as the first block had.

        Returns
        -------
        results : ndarray
            As many as `block` has samples.

        Examples
        --------
        >>> sangi.signal.Filter([0.5, 0.5])([2.0, 4.0])
        array([1., 3.])
        """
        x = block if type(block) is np.ndarray and block.ndim else _samples("the block", block)
        with self._lock:
            if x.dtype is not self._block_dtype or x.shape[:-1] != self._leading:
                self._fit(x.shape[:-1], _samples("the block", x).dtype)
            assert self._stream
            return self._stream.run(x)

    def flush(self) -> Array:
        """End the stream. The next block starts a new one.

        Returns
        -------
        tail : ndarray
            The last results, one fewer than the taps.

        Examples
        --------
        >>> sangi.signal.Filter([1.0, 1.0, 1.0]).flush()
        array([0., 0.])
        """
        shape = self._taps.shape
        with self._lock:
            if self._stream is None or self._leading is None:
                return np.zeros((*shape[:-1], shape[-1] - 1), working_dtype(self._taps.dtype))
            tail = self._stream.run(np.zeros(shape[-1] - 1, self._stream.dtype))
            lib.sangi_filter_reset(self._stream.address)
            self._leading = None
            return tail

    def __reduce__(self) -> Values:
        with self._lock:
            if self._stream is None or self._leading is None:
                return type(self), (self._taps,)
            return type(self), (self._taps,), (self._leading, self._stream.pending())

    def __setstate__(self, state: tuple[Shape, Array]) -> None:
        leading, pending = state
        self._fit(leading, pending.dtype)
        assert self._stream
        self._stream.run(pending)


_filters: WeakValueDictionary[int, Filter] = WeakValueDictionary()


def _disown_busy_filters() -> None:
    for each in list(_filters.values()):
        if type(each._lock) is not _Abandoned and each._lock.acquire(blocking=False):
            each._lock.release()
        else:
            each._lock = _Abandoned()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_busy_filters)
