"""The remembered calls, and the functions of csrc/numpy_bridge.h that run them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from scipy.fft import get_workers

from .arguments import MOST_WORKERS, Array
from .layout import Handle
from .library import error_for, lib


class Calls(dict[Any, Any]):
    """Calls by their arguments. They are small and quick to remake, so all go when it is full."""

    def __init__(self, limit: int) -> None:
        self.limit = limit

    def remember(self, key: Any, call: Any) -> None:
        if len(self) >= self.limit:
            self.clear()
        self[key] = call


shared_calls = Calls(1024)  # these borrow their tables from the C library's cache


def _default_workers() -> int:
    workers: int = get_workers()
    return workers if workers < MOST_WORKERS else MOST_WORKERS


def _raise_failure(status: int, x: Array) -> NoReturn:
    raise error_for(status, f"cannot transform an array of shape {x.shape}")


_bound: dict[str, Any] = {}
if not lib._bind(*map(id, (_bound, shared_calls, _default_workers, _raise_failure))):
    raise ImportError("sangi's compiled extension cannot use this NumPy's C API")

# Of (handle, x, out, workers). It checks nothing: the arrays must be those that were planned for.
execute: Callable[[Handle, Array, Array | None, int | None], Array] = _bound["execute"]

# Of a backend's (method, args, kwargs), where those hold a lone ndarray; otherwise None.
plain_key: Callable[[Any, Any, Any], bytes | None] = _bound["plain_key"]

# Of the same: the result, if a handle is remembered under that key; otherwise None.
repeat: Callable[[Any, Any, Any], Array | None] = _bound["repeat"]
