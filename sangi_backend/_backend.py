"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import scipy.fft
from numpy import ndarray

from . import _fourier, _hankel, _trigonometric
from ._core.arguments import ForeignArrayError
from ._core.calls import Operation, default_workers, execute, failure, shared_calls
from ._hooks import dispatch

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


def install() -> None:
    """Serve scipy.fft in every thread of this process, ahead of any backend chosen so far.

    Those backends, and then SciPy, take whatever sangi declines.
    """
    dispatch.put_first()


def uninstall() -> None:
    """Undo `install`, and give back the global backend that it displaced."""
    dispatch.withdraw()
