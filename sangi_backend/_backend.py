"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import scipy.fft

from . import _fourier, _hankel, _trigonometric
from ._arguments import ForeignArrayError

DOMAIN = "numpy.scipy.fft"
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    getattr(scipy.fft, name): function
    for module in (_fourier, _trigonometric, _hankel)
    for name, function in vars(module).items()
    if name in scipy.fft.__all__
}


def serve(method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    function = FUNCTIONS.get(method)
    try:
        return function(*args, **kwargs) if function else NotImplemented
    except ForeignArrayError:
        return NotImplemented


def _decline(method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    return NotImplemented


# SciPy cannot unregister a backend, so this one is registered once and then switched.
_switch = SimpleNamespace(__ua_domain__=DOMAIN, __ua_function__=None)


def route_to(function: Callable[..., Any]) -> None:
    registered, _switch.__ua_function__ = _switch.__ua_function__, function
    if not registered:
        scipy.fft.register_backend(_switch)


def install() -> None:
    """Serve scipy.fft in every thread of this process. SciPy takes whatever sangi declines."""
    route_to(serve)


def uninstall() -> None:
    """Undo `install`."""
    if _switch.__ua_function__:
        route_to(_decline)
