"""The functions of csrc/python/: the route from Python to every plan of the C library.

None of them checks its arguments.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .aliases import Array, Dtype, Function
from .library import ffi, lib, text_of
from .store import remembered
from .workers import thread_count

_Made = TypeVar("_Made")
Handle: TypeAlias = Any  # `struct handle` of handles.h, which shows Python a few of its members

_bound: dict[str, Any] = {}
if not lib._bind(*(ffi.cast("void *", id(item)) for item in (_bound, remembered, thread_count))):
    raise ImportError("sangi's compiled extension cannot use this NumPy's C API")

# The next three return a handle, or the status if planning fails.
#
# make_handle((kind, options, axes, result's dtype), lengths, input's layout, result's strides).
# The strides are None for C order.
make_handle: Function = _bound["make_handle"]

# make_convolver(options, rank, dimensions, signal's dtype, taps' dtype, result's dtype, result's
# shape, order, descends, boundary, fill). See `struct linear_request` in signal/linear_plan.h.
make_convolver: Function = _bound["make_convolver"]

# make_framer(the bytes of a `struct frames_request`, result's dtype, result's shape, whether it is
# worth sharing among threads). For sums, C sets the length of the first axis.
make_framer: Function = _bound["make_framer"]

# execute(handle, out or None, workers, *inputs) returns the result. The arrays must have the
# layouts that were planned for. If a watched call meets a floating-point fault, it returns
# (result, a bit for each kind of fault) instead.
execute: Callable[..., Array] = _bound["execute"]

# repeat(function, args, kwargs) runs a call that is in the store, as `execute` would. For any other
# call it returns the key that `Call.remember` is to use, or None if the arguments cannot have one.
# The key holds the function's address, so that object must never be freed.
repeat: Function = _bound["repeat"]

# make_server(serve_unseen) returns a `repeat` that always has a result. For a call that is not in
# the store, it calls serve_unseen(function, args, kwargs, key).
make_server: Callable[[Function], Function] = _bound["make_server"]

# without_shape(key) is the key of a pattern, by which `repeat` plans for other shapes by itself.
without_shape: Callable[[bytes], bytes] = _bound["without_shape"]

# roll(x, shift, axis) is numpy.roll. It returns None for unusual or invalid arguments, and unless
# x is an ndarray of plain bytes that is not empty.
roll: Callable[..., Array | None] = _bound["roll"]

# format_for(an array's dtype, the dtype that C computes in) is the `enum format` that loads it.
format_for: Callable[[Dtype, Dtype], int] = _bound["format_for"]


def with_room(allocate: Callable[..., _Made], *args: Any) -> _Made:
    """Calls `allocate`. If memory runs out, it empties the cache and tries once more."""
    try:
        return allocate(*args)
    except MemoryError:
        lib.sangi_clear_cache()
    return allocate(*args)


def planned(make: Function, *args: Any) -> Handle:
    """As `with_room`, for the three functions that make handles."""
    if (handle := make(*args)) == lib.SANGI_OUT_OF_MEMORY:
        lib.sangi_clear_cache()
        handle = make(*args)
    return handle


def unless_unusual(answer: Any, tolerated: int = 0) -> Array | None:
    """The result of a watched call, or None if it met a fault that its library would report."""
    if type(answer) is not tuple:
        return answer  # type: ignore[no-any-return]
    result, faults = answer
    if np.geterr()["under"] == "ignore":
        tolerated |= lib._UNDERFLOWED
    return None if faults & ~tolerated else result


def algorithm_of(handle: Handle) -> str:
    return text_of(lib._plan_algorithm(ffi.cast("void *", handle.address)))


def describe(handle: Handle) -> str:
    plan = ffi.cast("void *", handle.address)
    text = ffi.new("char[]", lib.sangi_plan_describe(plan, ffi.NULL, 0) + 1)
    lib.sangi_plan_describe(plan, text, len(text))
    return text_of(text)
