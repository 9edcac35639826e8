"""What switching sangi on needs from SciPy's internals: its list of backends and its workers."""

from __future__ import annotations

import sys
import warnings
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from .._core.modules import imported
from .lock import switching
from .watcher import when_imported

DOMAIN = "numpy.scipy.fft"
_UNREADABLE = AttributeError, LookupError, TypeError, ValueError
_sangi = sys.modules[__name__.partition(".")[0]]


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


_change: _Change | None = None
_unfinished: _State | None = None  # what is being written, in case an interrupt cuts that short
_last_known: Any = None  # the latest state of the backends that had only SciPy's and sangi
_is_awaited = False  # sangi is to be put first when the program imports scipy.fft


def _backends() -> Any:
    return getattr(imported("scipy.fft"), "_backend", None)  # SciPy plans to remove it


def scipy_backend() -> Any:
    return getattr(_backends(), "_ScipyBackend", None)


def _scipy_last() -> _Global:
    return _Global(scipy_backend(), try_last=True)


def _scipy_name() -> str:
    return f"SciPy {imported('scipy').__version__}"


def _read() -> tuple[_Global, list[Any]]:
    """Only a private method tells which backends have been chosen."""
    try:
        domains = _backends().ua.get_state()._pickle()[0]
        (backend, coerce, only), registered, try_last = domains.get(
            DOMAIN, ((None, False, False), [], False)
        )
        backends = registered if backend is None else [backend, *registered]
        flags = coerce, only, try_last
        if all(type(flag) is bool for flag in flags) and all(map(_is_backend, backends)):
            return _Global(backend, *flags), list(registered)
    except _UNREADABLE:
        pass
    warnings.warn(
        f"sangi cannot read the backends of {_scipy_name()}, so it takes them to be "
        "SciPy's own; any other global or registered one is lost",
        RuntimeWarning,
        stacklevel=2,
    )
    return _scipy_last(), [_sangi] if _change else []


@cache
def _state_getter() -> Any:
    return getattr(getattr(_backends(), "ua", None), "get_state", None)


def global_backend() -> Any:
    return _read()[0].backend


def replace_global(backend: Any) -> None:
    """It keeps the flags of the one before."""
    _backends().ua.set_global_backend(**_read()[0]._replace(backend=backend)._asdict())


def present_state() -> Any:
    """This thread's state of the backends, as plain values. None if SciPy does not tell it."""
    try:
        return _state_getter()()._pickle()
    except (AttributeError, TypeError):
        return None


def has_readable_backends() -> bool:
    with suppress(*_UNREADABLE):
        return _set_in_blocks(present_state()) is not None and scipy_backend() is not None
    return False


def _set_in_blocks(state: Any) -> list[Any]:
    return [backend for _, preferred in _domains(state[1]) for backend, *_ in preferred]


def is_scipy_chosen() -> bool:
    """Whether this thread is within `set_backend("scipy")`."""
    try:
        return scipy_backend() in _set_in_blocks(present_state())
    except _UNREADABLE:
        return False


def has_only_known_backends() -> bool:
    """Whether this thread's calls of scipy.fft would reach sangi, and no other library first."""
    global _last_known
    if (state := present_state()) == _last_known:
        return state is not None or _state_getter() is None
    try:
        shared = [
            each for (chosen, *_), others, _ in _domains(state[0]) for each in (chosen, *others)
        ]
        is_known = all(each is _sangi for each in _set_in_blocks(state))
    except _UNREADABLE:
        return False
    if is_known and all(each in (None, _sangi, scipy_backend()) for each in shared):
        _last_known = state
    return _last_known is state


def _domains(entries: dict[str, Any]) -> list[Any]:
    """A backend of "numpy" or "numpy.scipy" gets the calls too."""
    return [entry for domain, entry in entries.items() if f"{DOMAIN}.".startswith(f"{domain}.")]


def _is_backend(candidate: Any) -> bool:
    return hasattr(candidate, "__ua_domain__")


def _write(state: _State | None) -> None:
    global _change, _unfinished
    if state is None:
        return
    _unfinished = state
    chosen, registered, change = state
    uarray = _backends().ua
    # The global backend is never absent in between, so other threads' calls always find one.
    if chosen.backend is None:
        uarray.clear_backends(DOMAIN, registered=False, globals=True)
    else:
        uarray.set_global_backend(
            chosen.backend, coerce=chosen.coerce, only=chosen.only, try_last=chosen.try_last
        )
    uarray.clear_backends(DOMAIN, registered=True, globals=False)
    for backend in registered:
        uarray.register_backend(backend)
    _change = change
    _unfinished = None


def _without_sangi(chosen: _Global, registered: list[Any]) -> tuple[_Global, list[Any]]:
    if _change is None:
        return chosen, registered
    if registered and registered[0] is _sangi:
        registered = [entry for place, entry in enumerate(registered) if place not in _change.added]
    # A global backend that was chosen since stays.
    return _change.displaced if chosen == _scipy_last() else chosen, registered


def _require_backends() -> None:
    package = imported("scipy.fft")
    if not (hasattr(_backends(), "ua") and hasattr(package, "set_backend")):
        raise RuntimeError(f"{_scipy_name()} has no backends; use sangi.patch(), or `run --patch`")


def put_first() -> None:
    """Orders the backends: sangi, then the user's in their order, then SciPy."""
    _require_backends()
    with switching:
        _write(_unfinished)
        chosen, registered = _read()
        if _change and chosen == _scipy_last() and registered and registered[0] is _sangi:
            return
        chosen, registered = _without_sangi(chosen, registered)
        order, added = [_sangi, *registered], [0]
        if chosen.backend is not None and chosen != _scipy_last():
            added.append(len(order) if chosen.try_last else 1)
            order.insert(added[-1], chosen.backend)
        _write(_State(_scipy_last(), order, _Change(chosen, added)))


def _put_first_if_awaited(package: object) -> None:
    if _is_awaited:
        put_first()


def put_first_when_imported() -> None:
    global _is_awaited
    _is_awaited = True
    when_imported("scipy.fft", _put_first_if_awaited)


def withdraw() -> None:
    global _is_awaited
    with switching:
        _is_awaited = False
        _write(_unfinished)
        if _change:
            _write(_State(*_without_sangi(*_read()), None))


class _FoundError(Exception):
    """Ends a call before anything is transformed."""


class _Probe:
    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        raise _FoundError(sys._getframe(1).f_globals.get("__name__", "").partition(".")[0])


def first_backend() -> str | None:
    """The package that serves scipy.fft in this thread, which is the first to read the input."""
    try:
        imported("scipy.fft").fft(_Probe())
    except _FoundError as found:
        return str(found)
    except Exception:  # another backend may make anything of the probe
        pass
    return None
