"""Serving numpy.fft, scipy.fftpack, scipy.fft and scipy.signal with no backend mechanism."""

from __future__ import annotations

import atexit
import importlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, partial
from types import ModuleType
from typing import Any

from ._backend import FUNCTIONS
from ._core.warning import warn
from ._hooks import dispatch, numpy_fft, scipy_fft
from ._hooks.lock import switching
from ._hooks.points import Manner, hook_name, sound_points
from ._hooks.watcher import when_imported

# Each module is patched when the program has imported it.
_LIBRARIES = {
    "numpy.fft": numpy_fft.LIBRARY,
    "scipy.fft": scipy_fft.library(FUNCTIONS),
    "scipy.fftpack.convolve": scipy_fft.CONVOLUTION,
}
_patches: list[bool] = []  # for each that is in force, whether it serves scipy.signal
_manner: Manner  # of the outermost patch
_is_patched: dict[str, bool] = {}  # for each module that has had its turn
_undoings: list[tuple[str, Callable[[], object]]] = []  # of each change, with its module


class _Patch(AbstractContextManager[None]):
    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        unpatch()


def _is_wanted(name: str) -> bool:
    return bool(_patches) and (name != "scipy.signal" or _patches[-1])


def _put_back() -> None:
    """All that is no longer wanted. A record goes only after its use, so a later call can finish
    what an interrupt cut short."""
    for name in [name for name in _is_patched if not _is_wanted(name)]:
        del _is_patched[name]
    for place in reversed(range(len(_undoings))):
        if _undoings[place][0] not in _is_patched:
            _undoings[place][1]()
            del _undoings[place]


@atexit.register
def _end_all() -> None:
    """Python now takes its modules apart, and a finalizer may outlive ours but not NumPy's."""
    dispatch.withdraw()
    with switching:
        _patches.clear()
        _put_back()


@cache
def signal_hooks() -> Any:
    from ._hooks import scipy_signal  # only now, since most programs never need it

    return scipy_signal


def _patch_module(module: ModuleType) -> None:
    name = module.__name__
    library = _LIBRARIES.get(name) or signal_hooks().LIBRARY  # it imports, so outside the lock
    with switching:
        if _is_wanted(name) and name not in _is_patched:
            points = sound_points(module, library, _manner)
            for owner, attribute, replacement, _, _, hook, *_ in points:
                if attribute == "__code__":
                    names, key = owner.__globals__, hook_name(replacement)
                    _undoings.append((name, partial(names.pop, key, None)))
                    names[key] = hook
                _undoings.append(
                    (name, partial(setattr, owner, attribute, getattr(owner, attribute)))
                )
                setattr(owner, attribute, replacement)
            _is_patched[name] = bool(points)


def apply(manner: Manner, serves_signal: bool = True) -> None:
    global _manner
    with switching:
        if not _patches:
            _put_back()
            _manner = manner
        _patches.append(serves_signal)
    try:
        with switching:
            _put_back()
        for name in *_LIBRARIES, "scipy.signal":
            when_imported(name, _patch_module)
    except BaseException:  # such as a warning that was made an error
        unpatch()
        raise


def patched_modules() -> set[str]:
    with switching:
        return {name for name, answer in _is_patched.items() if answer}


def patch(*, signal: bool = True) -> AbstractContextManager[None]:
    """Run numpy.fft, scipy.fftpack, scipy.fft and scipy.signal on sangi, until `unpatch`.

    It acts at once and in every thread, also on names imported earlier. It can head a `with` block.
    It does not import SciPy, but serves it from the moment that the program does.
    A part of a library that is not as sangi knows it stays as it is, with a `RuntimeWarning`.

    With `signal=False`, scipy.signal runs its own code, which still calls sangi's transforms.
    Calls nest, and the latest one decides that.
    """
    importlib.import_module("numpy.fft")  # NumPy itself imports it only on first use
    apply(Manner(partial(warn, category=RuntimeWarning)), bool(signal))
    return _Patch()


def unpatch() -> None:
    """Undo the latest `patch`. The outermost one puts back exactly what it found."""
    with switching:
        was_left_alone = _patches and not _patches.pop()
        _put_back()
    if was_left_alone:
        when_imported("scipy.signal", _patch_module)
