"""Serving numpy.fft, scipy.fftpack and scipy.fft with no backend mechanism."""

from __future__ import annotations

import importlib
import sys
import warnings
from contextlib import AbstractContextManager
from types import ModuleType
from typing import Any

from ._backend import FUNCTIONS
from ._hooks import numpy_fft, scipy_fft
from ._hooks.lock import switching
from ._hooks.points import Manner, sound_points
from ._hooks.watcher import when_imported

# Each module is patched when the program has imported it.
_LIBRARIES = {
    "numpy.fft": numpy_fft.LIBRARY,
    "scipy.fft": scipy_fft.library(FUNCTIONS),
    "scipy.fftpack.convolve": scipy_fft.CONVOLUTION,
}
_depth = 0
_manner: Manner  # of the outermost patch
_is_patched: dict[str, bool] = {}  # for each module that has had its turn
_found: list[tuple[Any, str, Any]] = []  # each owner and attribute, and what it was


class _Patch(AbstractContextManager[None]):
    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        unpatch()


def _put_back() -> None:
    """A record goes only after its use, so a later call can finish what an interrupt cut short."""
    _is_patched.clear()
    while _found:
        setattr(*_found[-1])
        del _found[-1]


def _patch_module(module: ModuleType) -> None:
    with switching:
        if _depth and module.__name__ not in _is_patched:
            points = sound_points(module, _LIBRARIES[module.__name__], _manner)
            for owner, attribute, replacement, *_ in points:
                _found.append((owner, attribute, getattr(owner, attribute)))
                setattr(owner, attribute, replacement)
            _is_patched[module.__name__] = bool(points)


def apply(manner: Manner) -> None:
    global _depth, _manner
    with switching:
        if not _depth:
            _put_back()
            _manner = manner
        _depth += 1
    try:
        for name in _LIBRARIES:
            when_imported(name, _patch_module)
    except BaseException:  # such as a warning that was made an error
        unpatch()
        raise


def patched_modules() -> set[str]:
    with switching:
        return {name for name, answer in _is_patched.items() if answer}


def _warn(message: str) -> None:
    """It names the program's line, which may be a call of `patch` or an import."""
    frame: Any = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(__package__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, level)


def patch() -> AbstractContextManager[None]:
    """Run numpy.fft, scipy.fftpack and scipy.fft on sangi, in every thread, until `unpatch`.

    It acts at once, also on names imported earlier, and it can head a `with` block. Calls nest.
    It does not import SciPy, but serves it from the moment that the program does.
    A part of a library that is not as sangi knows it stays as it is, with a `RuntimeWarning`.
    """
    importlib.import_module("numpy.fft")  # NumPy itself imports it only on first use
    apply(Manner(_warn))
    return _Patch()


def unpatch() -> None:
    """Undo the latest `patch`. The outermost one puts back exactly what it found."""
    global _depth
    with switching:
        _depth = max(0, _depth - 1)
        if not _depth:
            _put_back()
