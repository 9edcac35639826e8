"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import scipy.fft

from . import _fourier, _hankel, _trigonometric
from ._core.arguments import ForeignArrayError
from ._core.calls import Operation
from ._core.native import execute, plain_key, repeat, shared_calls
from ._hooks import dispatch

FUNCTIONS: dict[Any, Callable[..., Any]] = {
    getattr(scipy.fft, name): function
    for module in (_fourier, _trigonometric, _hankel)
    for name, function in vars(module).items()
    if name in scipy.fft.__all__
}
# With no argument but the array, these go straight to their plan: the Python on the usual way would
# cost more than a short transform.
_PLAIN: dict[Any, tuple[Operation, tuple[Any, ...]]] = {
    getattr(scipy.fft, name.lower()): (operation, (None, -1, None, variety, None))
    for module, variety in ((_fourier, None), (_trigonometric, 2))
    for name, operation in vars(module).items()
    if isinstance(operation, Operation) and not operation.many_axes
}


def serve(method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    if (result := repeat(method, args, kwargs)) is not None:
        return result
    if (key := plain_key(method, args, kwargs)) and method in _PLAIN:
        operation, settings = _PLAIN[method]
        call = operation.find(args[0], settings)
        if call and call.plan is not None:
            shared_calls.remember(key, call.handle)
            return execute(call.handle, args[0], None, None)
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
