"""Timing each call for `run --report`, and finding out who made it."""

from __future__ import annotations

import pkgutil
import sys
import time
from typing import TYPE_CHECKING, Any

from .. import _backend
from .._core.aliases import Function, Values
from .._core.array_api import ForeignArrayError, check_class
from .._core.trials import is_trying
from .._hooks.points import Point
from .._library import info

if TYPE_CHECKING:
    from .tally import Tally

_LIBRARIES = "numpy.fft", "scipy.fft", "scipy.fftpack"
_GO_BETWEENS = "sangi_backend._hooks", "sangi_backend._commands", "scipy._lib", "scipy._external"


def _origin(name: str) -> tuple[str, str, str]:
    """The library and the function that were called, and the package that called them.

    Only a backend knows the function's `name`. Otherwise it comes from the stack. A library's
    functions call each other, as `hfft` does `irfft`, so the outermost one counts.
    """
    library, function = "scipy.fft", name
    frame: Any = sys._getframe()
    while frame:
        words = str(frame.f_globals.get("__name__")).split(".", 2)
        package = ".".join(words[:2])
        if package in _LIBRARIES:
            if frame.f_code.co_name[0].isalpha():
                library, function = package, name or frame.f_code.co_name
        elif package == "scipy.signal" and not function:
            library, function = package, frame.f_code.co_qualname
        elif package not in _GO_BETWEENS:
            caller = package if words[0] == "scipy" else words[0]
            return library, function, "__main__" if caller == "__mp_main__" else caller
        frame = frame.f_back
    return library, function, "-"


def _reason(x: Any) -> str:
    try:
        check_class(x)
    except ForeignArrayError as error:
        return str(error).partition(";")[0]
    return "sangi has no such function"


class Listener:
    """Times each call. It is itself a backend function, and `listen` wraps a point of the patch."""

    def __init__(self, tally: Tally) -> None:
        self._tally, self._isa = tally, info().isa

    def __reduce__(self) -> Values:
        """It takes the place of the package's backend function, which can be pickled."""
        return pkgutil.resolve_name, ("sangi_backend:__ua_function__",)

    def __call__(self, method: Any, args: Values, kwargs: dict[str, Any]) -> Any:
        start = time.perf_counter()
        result = _backend.serve(method, args, kwargs)
        seconds = time.perf_counter() - start
        x = args[0] if args else next((kwargs[name] for name in "xaA" if name in kwargs), None)
        self._count(x, seconds, _reason(x) if result is NotImplemented else "", method.__name__)
        return result

    def listen(self, point: Point) -> Function:
        serve = point.serve

        def timed(*args: Any, **kwargs: Any) -> Any:
            start = time.perf_counter()
            result = serve(*args, **kwargs)
            seconds = time.perf_counter() - start
            if (result is not None or point.reason) and not is_trying.get():
                self._count(args[point.subject], seconds, point.reason if result is None else "")
            return result

        return timed

    def _count(self, x: Any, seconds: float, reason: str, name: str = "") -> None:
        """A call with a `reason` was declined."""
        shape, dtype = getattr(x, "shape", "-"), getattr(x, "dtype", type(x).__name__)
        described = ("", "") if reason else (shape, dtype)
        self._tally.add((self._isa, *_origin(name), *described, reason), seconds)
