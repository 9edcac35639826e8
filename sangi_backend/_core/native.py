"""The remembered calls, and the functions of csrc/python/ that run them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np

from .arguments import Array
from .library import error_for, ffi, lib, text_of
from .memory import Store
from .workers import thread_count

_Made = TypeVar("_Made")
Handle: TypeAlias = object  # owns a C plan, and knows the shape and dtype of its result

# What `repeat` finds under a key, and under the key's likeness. Both are described below.
Repeatable: TypeAlias = tuple[Handle, int | None, np.dtype[Any] | None]
Pattern: TypeAlias = tuple[int, int, tuple[int, ...], np.dtype[Any], int | None]

shortcuts: Store[bytes, Repeatable | Pattern] = Store()


def with_room(allocate: Callable[..., _Made], *args: Any) -> _Made:
    """Tries again with an empty cache, if memory runs out."""
    try:
        return allocate(*args)
    except MemoryError:
        lib.sangi_clear_cache()
    return allocate(*args)


def is_unusual(faults: int) -> bool:
    """Whether a call met what the library would warn of, or would give other NaNs for."""
    return bool(faults & ~lib._UNDERFLOWED or (faults and np.geterr()["under"] != "ignore"))


def _raise_failure(status: int, x: Array) -> NoReturn:
    raise error_for(status, f"cannot transform an array of shape {x.shape}")


_bound: dict[str, Any] = {}
_objects = _bound, shortcuts, thread_count, _raise_failure
if not lib._bind(*(ffi.cast("void *", id(item)) for item in _objects)):
    raise ImportError("sangi's compiled extension cannot use this NumPy's C API")

# Of (handle, x, out, workers). It checks nothing: the arrays must be those that were planned for.
# A watched call that meets a floating-point fault gives (result, a bit for each kind of fault).
execute: Callable[[Handle, Array, Array | None, int | None], Array] = _bound["execute"]

# Of a backend's (method, args, kwargs): the result, if the call's key is remembered. Otherwise that
# key, or None if the arguments are not plain enough to have one. Under the key go the handle, the
# workers, and the dtype to convert a C-contiguous input to, or None.
repeat: Callable[[Any, Any, Any], Any] = _bound["repeat"]

# Gives a `repeat` that always has the result. Where it would give a key or None, it passes that to
# the given function, after its own arguments.
make_server: Callable[[Callable[..., Any]], Callable[[Any, Any, Any], Any]] = _bound["make_server"]

# Of such a key: the one for a pattern, by which `repeat` also serves C-contiguous inputs of any
# other shape, at their own lengths. That is the kind, options, axes, result's dtype and workers.
likeness: Callable[[bytes], bytes] = _bound["likeness"]

# Of (kind, options, axes, the result's dtype, lengths), the input's shape, strides and dtype, and
# the result's shape and its strides or None. It gives the status if the plan fails, and checks
# nothing.
make_handle: Callable[..., Handle | int] = _bound["make_handle"]

handle_bytes: Callable[[Handle], int] = _bound["handle_bytes"]

# Of (x, shift, axis): what numpy.roll gives. None unless x is an ndarray of plain bytes that is not
# empty, and the others are valid ints, or tuples or lists of as many ints.
roll: Callable[[Any, Any, Any], Array | None] = _bound["roll"]

# Of the options, rank and dimensions of `sangi_convolve`, the dtypes of the signal, the taps and
# the result, the result's shape, and `order` to `fill` of `struct linear_request`. It gives the
# handle, its cycles and its bytes of scratch, or the status if the plan fails. It checks nothing.
make_convolver: Callable[..., tuple[Handle, float, int] | int] = _bound["make_convolver"]

# Of (handle, signal, taps, out, workers), unchecked. It is watched, as `execute` can be.
convolve: Callable[..., Array | tuple[Array, int]] = _bound["convolve"]

# Of (shape, dtype): an empty array, in memory that is aligned and kept as that of any result is.
new_array: Callable[[tuple[int, ...], np.dtype[Any]], Array] = _bound["new_array"]

# Of the address of a framer and the other arguments of `framer_run`, unchecked. It gives the faults
# that it met. It runs Python's signal handlers now and then, and stops if one raises.
run_framer: Callable[..., int] = _bound["run_framer"]

# Of (an array's dtype, the dtype that C works in): the `enum format` by which it loads that array.
format_for: Callable[[np.dtype[Any], np.dtype[Any]], int] = _bound["format_for"]


def _plan_of(handle: Handle) -> Any:
    return ffi.cast("sangi_plan *", _bound["plan_address"](handle))


def algorithm_of(handle: Handle) -> str:
    return text_of(lib._plan_algorithm(_plan_of(handle)))


def describe(handle: Handle) -> str:
    plan = _plan_of(handle)
    text = ffi.new("char[]", lib.sangi_plan_describe(plan, ffi.NULL, 0) + 1)
    lib.sangi_plan_describe(plan, text, len(text))
    return text_of(text)
