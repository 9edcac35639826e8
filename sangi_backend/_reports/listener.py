"""Timing each call for the open reports, and finding out who made it and why it was declined."""

from __future__ import annotations

import sys
from contextvars import ContextVar
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _backend, _patch
from .._core.aliases import Function, Values
from .._core.arguments import code_of
from .._core.array_api import ForeignArrayError, check_class
from .._core.calls import named
from .._core.store import remembered
from .._core.trials import is_off, is_trying, setting
from .._hooks import dispatch
from .._hooks.points import Point
from .._hooks.watcher import is_loaded
from .._library import info
from .comparison import arrays_in, compare, copies_of

if TYPE_CHECKING:
    from .tally import Tally

_TRANSFORMS = "numpy.fft", "scipy.fft", "scipy.fftpack"
_FILTERS = {
    "scipy.signal": "scipy.signal",
    "scipy.ndimage": "scipy.ndimage",
    "numpy._core": "numpy",
}
_GO_BETWEENS = "sangi_backend._hooks", "sangi_backend._reports", "scipy._lib", "scipy._external"
_SMALL = "it is too small to gain, or has an option that sangi does not serve"
_tallies: list[Tally] = []
_is_declined = ContextVar("is_declined", default=False)  # the library is answering a call


def _origin(name: str) -> tuple[str, str, str]:
    """The library and the function that were called, and the package that called them.

    Only a backend knows the function's `name`. Otherwise it comes from the stack. Transforms call
    each other, as `hfft` does `irfft`, so the outermost one counts. Of filters, the innermost does.
    """
    library, function = "scipy.fft", name
    frame: Any = sys._getframe()
    while frame:
        words, own = str(frame.f_globals.get("__name__")).split(".", 2), frame.f_code.co_qualname
        package = ".".join(words[:2])
        if package in _TRANSFORMS:
            if own.isidentifier() and own[0] != "_":
                library, function = package, name or own
        elif package in _FILTERS and not function:
            if own[0] != "_":
                library, function = _FILTERS[package], own
        elif package not in (*_GO_BETWEENS, library):
            caller = package if words[0] == "scipy" else words[0]
            return library, function, "__main__" if caller == "__mp_main__" else caller
        frame = frame.f_back
    return library, function, "-"


def _reason(x: Any, values: Values) -> str:
    try:
        check_class(x)
    except ForeignArrayError as error:
        return str(error).partition(";")[0]
    if is_loaded("scipy.fft") and not dispatch.has_only_known_backends():
        return "another backend is in force"
    for array in arrays_in(values):
        if code_of(array.dtype) in "efdgFDG" and not np.isfinite(array).all():
            return "an input is not finite"
        if code_of(array.dtype) in " egG":
            return f"an input has the dtype {array.dtype}"
    if sum(array.size for array in arrays_in(values)) < 16_384:
        return _SMALL
    return "its options, shapes or results are among those that docs/signal.md leaves out"


def _observe(
    serve: Function, original: Function, subject: int, name: str, /, *args: Any, **kwargs: Any
) -> Any:
    """`original` answers a declined call here, so that the calls within it are known."""
    if is_trying.get() or is_off.get():
        return serve(*args, **kwargs)
    began = perf_counter()
    copies = copies_of(args, kwargs) if any(tally.compares for tally in _tallies) else None
    start = perf_counter()
    result = serve(*args, **kwargs)
    seconds = perf_counter() - start
    values, origin = (*args, *kwargs.values()), _origin(name)
    x = values[subject]

    def count(reason: str, *comparison: float) -> None:
        described = getattr(x, "shape", "-"), getattr(x, "dtype", type(x).__name__)
        key = info().isa, *origin, *(("", "") if reason else described), reason
        for tally in _tallies:
            tally.add(key, 1, seconds, waste, *comparison)

    if result is not None and result is not NotImplemented:
        comparison = compare(original, *copies, values, result) if copies else ()
        waste = perf_counter() - began - seconds
        count("", *comparison)
        return result
    reason = "" if _is_declined.get() else _reason(x, values)
    waste = perf_counter() - began - seconds
    try:
        with setting(_is_declined):
            result = original(*args, **kwargs) if result is None else result
        return True if result is None else result  # a loop that works in place returns nothing
    except Exception as error:
        reason = reason and f"it raises {type(error).__name__}"
        raise
    finally:
        if reason and (origin[0], reason) != ("numpy", _SMALL):  # polynomials make many of those
            count(reason)


def _listen(point: Point) -> Function:
    return partial(_observe, point.serve, point.original, point.subject, "")


def _serve_backend(method: Any, args: Values, kwargs: dict[str, Any]) -> Any:
    def serve(*args: Any, **kwargs: Any) -> Any:
        return _backend.serve(method, args, kwargs)

    return _observe(serve, method, 0, method.__name__, *args, **kwargs)


# It takes the place of the package's backend function, which can be pickled.
named(_serve_backend, "__ua_function__", None).__module__ = _PACKAGE = __name__.partition(".")[0]


def set_listening(tally: Tally, listens: bool) -> None:
    (_tallies.append if listens else _tallies.remove)(tally)
    vars(sys.modules[_PACKAGE])["__ua_function__"] = _serve_backend if _tallies else _backend.serve
    _patch.set_listener(_listen if _tallies else None)
    remembered.clear()  # a remembered call would not come back to Python
