"""scipy.fft's backend protocol, and switching it on for a whole process."""

from __future__ import annotations

from typing import Any

from ._core.aliases import Values
from ._core.array_api import ForeignArrayError
from ._core.calls import TRANSFORMS, Shortcut
from ._core.native import make_backend
from ._core.trials import is_off
from ._hankel import fht, ifht
from ._hooks import dispatch

_HANKEL = {"fht": fht, "ifht": ifht}  # a server cannot run these, which take two plans
_methods: dict[int, Any] = {}  # keeps alive each method whose address is in a remembered key


def _serve_unseen(key: bytes | None, args: Values, kwargs: dict[str, Any], method: Any) -> Any:
    if is_off.get():  # declining would fail where sangi is the only backend
        return dispatch.scipy_backend().__ua_function__(method, args, kwargs)
    name = getattr(method, "__name__", "")
    function: Any = TRANSFORMS.get(name) or _HANKEL.get(name)
    if function is None:
        return NotImplemented
    _methods[id(method)] = method
    if key is not None and name in TRANSFORMS and "out" not in kwargs:
        return function(*args, **kwargs, out=Shortcut(key))
    try:
        return function(*args, **kwargs)
    except ForeignArrayError:
        return NotImplemented


serve = make_backend(_serve_unseen)


def install() -> None:
    """Serve scipy.fft in every thread of this process, ahead of any backend chosen so far.

    Those backends, and then SciPy, take whatever sangi declines.

    Examples
    --------
    >>> sangi.install()
    >>> "scipy.fft" in sangi.status()
    True
    >>> sangi.uninstall()
    """
    dispatch.put_first()


def uninstall() -> None:
    """Undo `install`, and give back the global backend that it displaced.

    Examples
    --------
    >>> sangi.install()
    >>> "scipy.fft" in sangi.status()
    True
    >>> sangi.uninstall()
    """
    dispatch.withdraw()
