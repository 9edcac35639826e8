"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any

import scipy.fft
from numpy import ndarray

from . import _fourier, _hankel, _trigonometric
from ._arguments import ForeignArrayError
from ._calls import Operation, default_workers, execute, failure, shared_calls

DOMAIN = "numpy.scipy.fft"
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    getattr(scipy.fft, name): function
    for module in (_fourier, _trigonometric, _hankel)
    for name, function in vars(module).items()
    if name in scipy.fft.__all__
}
# With no argument but the array, these go straight to their plan: two Python calls and a longer key
# would cost as much as a short transform.
_PLAIN: dict[Any, tuple[Operation, tuple[Any, ...]]] = {
    getattr(scipy.fft, name.lower()): (operation, (None, -1, None, variety, None))
    for module, variety in ((_fourier, None), (_trigonometric, 2))
    for name, operation in vars(module).items()
    if isinstance(operation, Operation) and not operation.many_axes
}
_remembered = shared_calls.get


def _plain_call(method: Any, x: Any) -> Any:
    operation, settings = _PLAIN[method]
    if call := operation.find(x, settings):
        shared_calls.remember((method, x.shape, x.strides, x.dtype), call)
    return call


def serve(method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    if not kwargs and len(args) == 1 and type(x := args[0]) is ndarray and method in _PLAIN:
        call = _remembered((method, x.shape, x.strides, x.dtype)) or _plain_call(method, x)
        if call.plan is not None:
            out = call.allocate()
            workers = default_workers() if call.threaded else 1
            if status := execute(call.plan, id(x), id(out), workers):
                raise failure(status, x)
            return out
    function = FUNCTIONS.get(method)
    try:
        return function(*args, **kwargs) if function else NotImplemented
    except ForeignArrayError:
        return NotImplemented


class _BackendModule(ModuleType):
    __getattribute__ = object.__getattribute__


def speed_up_dispatch(module_name: str) -> None:
    """On every call SciPy probes the backend for an optional attribute. A plain module words an
    AttributeError about it, which takes longer than a short transform; a plain object does not."""
    sys.modules[module_name].__class__ = _BackendModule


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
