"""Hearing of each call for `run --report`, and finding out who made it."""

from __future__ import annotations

import pkgutil
import sys
import time
from typing import TYPE_CHECKING, Any

from .. import _backend
from .._core.array_api import ForeignArrayError, check_class
from .._core.warning import is_stand_in
from .._library import info

if TYPE_CHECKING:
    from .tally import Tally

_LIBRARIES = "numpy.fft", "scipy.fft", "scipy.fftpack"
_GO_BETWEENS = "sangi_backend._hooks", "sangi_backend._commands", "scipy._lib", "scipy._external"


def _origin() -> tuple[str, str, str]:
    """The library and the function that were called, and the package that called them.

    A library's functions call each other, as `hfft` does `irfft`, so the outermost one counts.
    """
    library, function, is_signals = "scipy.fft", "", False
    frame: Any = sys._getframe()
    while frame:
        words = str(frame.f_globals.get("__name__")).split(".", 2)
        package = ".".join(words[:2])
        is_signals |= words[1:] == ["_hooks", "scipy_signal"]
        if package in _LIBRARIES:
            if frame.f_code.co_name[0].isalpha():
                library, function = package, frame.f_code.co_name
        elif not function and (is_stand_in(frame.f_code) or (is_signals and words[0] == "scipy")):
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
    """The listener of a patch, and a backend function that times what it passes on to sangi."""

    def __init__(self, tally: Tally) -> None:
        self._tally, self._isa = tally, info().isa

    def __reduce__(self) -> tuple[Any, ...]:
        """It takes the place of the package's backend function, which can be pickled."""
        return pkgutil.resolve_name, ("sangi_backend:__ua_function__",)

    def __call__(self, method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        start = time.perf_counter()
        result = _backend.serve(method, args, kwargs)
        seconds = time.perf_counter() - start
        x = args[0] if args else next((kwargs[name] for name in "xaA" if name in kwargs), None)
        if result is NotImplemented:
            self.declined(_reason(x), method.__name__)
        else:
            self.served(x, seconds, method.__name__)
        return result

    def served(self, x: Any, seconds: float, name: str = "") -> None:
        library, function, caller = _origin()
        shape, dtype = getattr(x, "shape", "-"), getattr(x, "dtype", type(x).__name__)
        self._tally.add((self._isa, library, name or function, caller, shape, dtype, ""), seconds)

    def declined(self, reason: str, name: str = "") -> None:
        library, function, caller = _origin()
        self._tally.add((self._isa, library, name or function, caller, "", "", reason), 0)
