"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import _fourier, _hankel, _trigonometric
from ._core.array_api import ForeignArrayError
from ._core.calls import Shortcut
from ._core.native import make_server
from ._hooks import dispatch

FUNCTIONS: dict[str, Callable[..., Any]] = {
    name: function
    for module in (_fourier, _trigonometric, _hankel)
    for name, function in vars(module).items()
    if getattr(function, "__module__", None) == module.__name__ and not name.startswith("_")
}
_HANKEL = (_hankel.fht, _hankel.ifht)  # which are more than one plan
_methods: dict[int, Any] = {}  # a remembered call's key has its method's address, so they must last


def _serve_unseen(
    method: Any, args: tuple[Any, ...], kwargs: dict[str, Any], key: bytes | None
) -> Any:
    function = FUNCTIONS.get(getattr(method, "__name__", ""))
    if function is None:
        return NotImplemented
    _methods[id(method)] = method
    if key is not None and function not in _HANKEL and "out" not in kwargs:
        return function(*args, **kwargs, out=Shortcut(key))
    try:
        return function(*args, **kwargs)
    except ForeignArrayError:
        return NotImplemented


# A call that has been seen before stays in C: the usual way costs more than a short FFT.
serve: Callable[[Any, Any, Any], Any] = make_server(_serve_unseen)
serve.__module__ = __name__  # for pickles


def install() -> None:
    """Serve scipy.fft in every thread of this process, ahead of any backend chosen so far.

    Those backends, and then SciPy, take whatever sangi declines.
    """
    dispatch.put_first()


def uninstall() -> None:
    """Undo `install`, and give back the global backend that it displaced."""
    dispatch.withdraw()
