"""The remembered calls, and the functions of csrc/python/ that run them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias

from .arguments import Array
from .library import error_for, ffi, lib, text_of
from .workers import thread_count

Handle: TypeAlias = object  # owns a C plan, and knows the shape and dtype of its result

_CALL_BYTES = 4096


class Calls(dict[Any, Any]):
    """Calls by their arguments. They are small and quick to remake, so all go when it is full."""

    def __init__(self, limit: int) -> None:
        self.limit, self.surplus = limit, 0

    def remember(self, key: Any, call: Any, size: int = 0) -> None:
        """One that holds `size` bytes counts as many, and is not kept if it takes half the room."""
        surplus = size // _CALL_BYTES
        if 2 * surplus <= self.limit:
            if not self or len(self) + self.surplus + surplus >= self.limit:
                self.clear()
                self.surplus = 0
            self[key] = call
            self.surplus += surplus


shared_calls = Calls(1024)  # these borrow their tables from the C library's cache


def with_room(allocate: Callable[..., Array], *args: Any) -> Array:
    """Tries again with an empty cache, if memory runs out."""
    try:
        return allocate(*args)
    except MemoryError:
        lib.sangi_clear_cache()
    return allocate(*args)


def _raise_failure(status: int, x: Array) -> NoReturn:
    raise error_for(status, f"cannot transform an array of shape {x.shape}")


_bound: dict[str, Any] = {}
_objects = _bound, shared_calls, thread_count, _raise_failure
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


def _plan_of(handle: Handle) -> Any:
    return ffi.cast("sangi_plan *", _bound["plan_address"](handle))


def algorithm_of(handle: Handle) -> str:
    return text_of(lib._plan_algorithm(_plan_of(handle)))


def describe(handle: Handle) -> str:
    plan = _plan_of(handle)
    text = ffi.new("char[]", lib.sangi_plan_describe(plan, ffi.NULL, 0) + 1)
    lib.sangi_plan_describe(plan, text, len(text))
    return text_of(text)
