"""What switching sangi on needs from SciPy's internals: its list of backends and its workers."""

from __future__ import annotations

import importlib
import inspect
import sys
import threading
import warnings
from types import ModuleType
from typing import Any, NamedTuple

import scipy.fft

from .lock import switching

DOMAIN = "numpy.scipy.fft"
_PACKAGE = __name__.partition(".")[0]
_backends: Any = getattr(scipy.fft, "_backend", None)  # SciPy plans to remove it
_uarray: Any = getattr(_backends, "ua", None)
_sangi = sys.modules[_PACKAGE]


class _QuietModule(ModuleType):
    __getattribute__ = object.__getattribute__

    def __reduce__(self) -> tuple[Any, ...]:  # picklers know modules by their exact class
        return importlib.import_module, (self.__name__,)


def speed_up_dispatch() -> None:
    """On every call SciPy probes the backend for an optional attribute. Before Python 3.12 a module
    words an AttributeError about it, which takes as long as a short transform; an object does not.
    """
    if sys.version_info < (3, 12):
        _sangi.__class__ = _QuietModule


class _Global(NamedTuple):
    backend: Any
    coerce: bool = False
    only: bool = False
    try_last: bool = False


class _Change(NamedTuple):
    """What `put_first` did, for `withdraw` to undo."""

    displaced: _Global
    added: list[int]  # positions among the registered backends


class _State(NamedTuple):
    chosen: _Global
    registered: list[Any]
    change: _Change | None


_SCIPY_LAST = _Global(getattr(_backends, "_ScipyBackend", None), try_last=True)
_change: _Change | None = None
_unfinished: _State | None = None  # what is being written, should an interrupt cut that short


def _read() -> tuple[_Global, list[Any]]:
    """Only a private method tells which backends have been chosen."""
    try:
        domains = _uarray.get_state()._pickle()[0]
        (backend, coerce, only), registered, try_last = domains.get(
            DOMAIN, ((None, False, False), [], False)
        )
        backends = registered if backend is None else [backend, *registered]
        flags = coerce, only, try_last
        if all(type(flag) is bool for flag in flags) and all(map(_is_backend, backends)):
            return _Global(backend, *flags), list(registered)
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    warnings.warn(
        f"sangi cannot read the backends of SciPy {scipy.__version__}, so it takes them to be "
        "SciPy's own; any other global or registered one is lost",
        RuntimeWarning,
        stacklevel=2,
    )
    return _SCIPY_LAST, [_sangi] if _change else []


def _is_backend(candidate: Any) -> bool:
    return hasattr(candidate, "__ua_domain__")


def _write(state: _State | None) -> None:
    global _change, _unfinished
    if state is None:
        return
    _unfinished = state
    chosen, registered, change = state
    # The global backend is never absent in between, so other threads' calls always find one.
    if chosen.backend is None:
        _uarray.clear_backends(DOMAIN, registered=False, globals=True)
    else:
        _uarray.set_global_backend(
            chosen.backend, coerce=chosen.coerce, only=chosen.only, try_last=chosen.try_last
        )
    _uarray.clear_backends(DOMAIN, registered=True, globals=False)
    for backend in registered:
        _uarray.register_backend(backend)
    _change = change
    _unfinished = None


def _without_sangi(chosen: _Global, registered: list[Any]) -> tuple[_Global, list[Any]]:
    if _change is None:
        return chosen, registered
    if registered and registered[0] is _sangi:
        registered = [entry for place, entry in enumerate(registered) if place not in _change.added]
    # A global backend that was chosen since is the user's latest word.
    return _change.displaced if chosen == _SCIPY_LAST else chosen, registered


def require_backends() -> None:
    if _uarray is None or not hasattr(scipy.fft, "set_backend"):
        raise RuntimeError(
            f"SciPy {scipy.__version__} has no backends; use sangi.patch(), or `run --patch`"
        )


def put_first() -> None:
    """Orders the backends: sangi, then those of before in their order, then SciPy."""
    require_backends()
    with switching:
        _write(_unfinished)
        chosen, registered = _read()
        if _change and chosen == _SCIPY_LAST and registered and registered[0] is _sangi:
            return
        chosen, registered = _without_sangi(chosen, registered)
        order, added = [_sangi, *registered], [0]
        if chosen.backend is not None and chosen != _SCIPY_LAST:
            added.append(len(order) if chosen.try_last else 1)
            order.insert(added[-1], chosen.backend)
        _write(_State(_SCIPY_LAST, order, _Change(chosen, added)))


def withdraw() -> None:
    with switching:
        _write(_unfinished)
        if _change:
            _write(_State(*_without_sangi(*_read()), None))


def set_default_workers(workers: int) -> None:
    """SciPy keeps the count in a thread-local object, whose class can give every thread one."""
    with scipy.fft.set_workers(workers):
        count = scipy.fft.get_workers()

    class Settings(threading.local):
        default_workers = count

    inspect.unwrap(scipy.fft.get_workers).__globals__["_config"] = Settings()
