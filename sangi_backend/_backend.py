"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import scipy.fft

from . import _fourier, _hankel, _trigonometric
from ._core.array_api import ForeignArrayError
from ._core.calls import Shortcut
from ._core.native import make_server
from ._hooks import dispatch

FUNCTIONS: dict[Any, Callable[..., Any]] = {
    getattr(scipy.fft, name): function
    for module in (_fourier, _trigonometric, _hankel)
    for name, function in vars(module).items()
    if name in scipy.fft.__all__
}
_HANKEL = (_hankel.fht, _hankel.ifht)  # which are more than one plan


def _serve_unseen(
    method: Any, args: tuple[Any, ...], kwargs: dict[str, Any], key: bytes | None
) -> Any:
    function = FUNCTIONS.get(method)
    if function is None:
        return NotImplemented
    if key is not None and function not in _HANKEL and "out" not in kwargs:
        return function(*args, **kwargs, out=Shortcut(key))
    try:
        return function(*args, **kwargs)
    except ForeignArrayError:
        return NotImplemented


# A call that has been seen before stays in C: the usual way costs more than a short FFT.
serve = make_server(_serve_unseen)
serve.__module__ = __name__  # for pickles


def install() -> None:
    """Serve scipy.fft in every thread of this process, ahead of any backend chosen so far.

    Those backends, and then SciPy, take whatever sangi declines.
    """
    dispatch.put_first()


def uninstall() -> None:
    """Undo `install`, and give back the global backend that it displaced."""
    dispatch.withdraw()
