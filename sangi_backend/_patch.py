"""Serving numpy.fft, scipy.fftpack and scipy.fft with no backend mechanism."""

from __future__ import annotations

import warnings
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np
import scipy

from ._backend import FUNCTIONS
from ._hooks import numpy_fft, scipy_fft
from ._hooks.lock import switching
from ._hooks.points import Function, Listener, sound_points

_SCIPY_FINDERS = scipy_fft.finders({ours.__name__: ours for ours in FUNCTIONS.values()})
_depth = 0
_found: list[tuple[Any, str, Any]] = []  # each owner and attribute, and what it was


class _Patch(AbstractContextManager[None]):
    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        unpatch()


def _put_back() -> None:
    """A record goes only after its use, so a later call can finish what an interrupt cut short."""
    while _found:
        setattr(*_found[-1])
        del _found[-1]


def apply(listener: Listener | None, complain: Function) -> None:
    global _depth
    with switching:
        if not _depth:
            _put_back()
            points = sound_points(f"NumPy {np.__version__}", numpy_fft.FINDERS, listener, complain)
            points += sound_points(f"SciPy {scipy.__version__}", _SCIPY_FINDERS, listener, complain)
            for owner, attribute, replacement, *_ in points:
                _found.append((owner, attribute, getattr(owner, attribute)))
                setattr(owner, attribute, replacement)
        _depth += 1


def patch() -> AbstractContextManager[None]:
    """Run numpy.fft, scipy.fftpack and scipy.fft on sangi, in every thread, until `unpatch`.

    It acts at once, also on names imported earlier, and it can head a `with` block. Calls nest.
    A part of a library that is not as sangi knows it stays as it is, with a `RuntimeWarning`.
    """
    apply(None, partial(warnings.warn, category=RuntimeWarning, stacklevel=4))
    return _Patch()


def unpatch() -> None:
    """Undo the latest `patch`. The outermost one puts back exactly what it found."""
    global _depth
    with switching:
        _depth = max(0, _depth - 1)
        if not _depth:
            _put_back()
