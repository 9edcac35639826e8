"""The functions of csrc/python/: the route from Python to every plan of the C library.

None of them checks its arguments.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .aliases import Array, Dtype, Function, Values
from .library import ffi, lib, text_of
from .store import Store, remembered
from .trials import is_off, open_blocks
from .workers import thread_count

_Made = TypeVar("_Made")
Handle: TypeAlias = Any  # `struct handle` of handles.h, which shows Python a few of its members

_bound: dict[str, Any] = {}
_track = ctypes.cast(ctypes.pythonapi.PyTraceMalloc_Track, ctypes.c_void_p).value
if not lib._bind(*(ffi.cast("void *", at) for at in (id(_bound), id(thread_count), _track))):
    raise ImportError("sangi's compiled extension cannot use this NumPy's C API")

# The next four return a handle, or the status if planning fails.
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

# make_filter(taps, channels). The taps are a matrix in C order, of one row or one for each.
make_filter: Function = _bound["make_filter"]

# execute(handle, out or None, workers, *inputs) returns the result. The arrays must have the
# layouts that were planned for. If a watched call meets a floating-point fault, it returns
# (result, a bit for each kind of fault) instead.
execute: Callable[..., Array] = _bound["execute"]

# run_channels(structure, coefficients, samples, results, state, down, phase) filters along the last
# axis. See signal/channels.h. Only a resampler's state may be empty.
run_channels: Function = _bound["run_channels"]

# The address of csrc/python/compiled.c's function, which Numba's code imports by this name.
run_compiled: object = _bound["run_compiled"]

# without_shape(key) is the key of a pattern, by which a server plans for other shapes by itself.
without_shape: Callable[[bytes], bytes] = _bound["without_shape"]

# empty_like(x, dtype) is NumPy's, in memory that the cache keeps as it does a result's.
empty_like: Callable[[Array, Dtype], Array] = _bound["empty_like"]

# share(function, count, workers) calls function(i) for each i below count, on the workers.
share: Callable[[Function, int, int | None], None] = _bound["share"]

# format_for(an array's dtype, the dtype that C computes in) is the `enum format` that loads it.
format_for: Callable[[Dtype, Dtype], int] = _bound["format_for"]


def make_server(serve_unseen: Function, store: Store = remembered) -> Callable[..., Array]:
    """A function that takes an array first, and runs in C the calls that are in `store`.

    A call's second array, if it has one, takes the result. Any other call goes to
    `serve_unseen(key, args, kwargs)`. The key is for `Operation.remember`, and is None if the
    arguments cannot have one, or if sangi is off. After a floating-point fault, what `execute` gave
    is passed instead.

    A key holds the server's address, so the server must live as long as its store.
    """
    return _bound["make_server"]((store, serve_unseen, open_blocks, is_off.get))  # type: ignore[no-any-return]


class _Backend(Values):
    def __reduce__(self) -> Values:  # a function of C is pickled as an attribute of its `__self__`
        return import_module, (__name__.partition(".")[0],)


def make_backend(serve_unseen: Function) -> Function:
    """A server that takes (method, args, kwargs). The method is the fourth argument of
    `serve_unseen`. A key holds its address too."""
    return _bound["make_backend"](_Backend((remembered, serve_unseen, open_blocks, is_off.get)))  # type: ignore[no-any-return]


def with_room(allocate: Callable[..., _Made], *args: Any) -> _Made:
    """Calls `allocate`. If memory runs out, it empties the cache and tries once more."""
    try:
        return allocate(*args)
    except MemoryError:
        lib.sangi_clear_cache()
    return allocate(*args)


def planned(make: Function, *args: Any) -> Handle:
    """As `with_room`, for the functions that make handles."""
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
