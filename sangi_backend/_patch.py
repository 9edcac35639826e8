"""Serving numpy.fft, scipy.fftpack, scipy.fft and scipy.signal with no backend mechanism."""

from __future__ import annotations

import atexit
import importlib
import operator
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from types import ModuleType

from . import _fourier, _trigonometric  # noqa: F401  (they define the transforms to serve)
from ._core import workers as worker_rules
from ._core.modules import imported
from ._core.warning import warn
from ._hooks import dispatch, filters, numpy_fft, scipy_backend, scipy_fft
from ._hooks.default_workers import set_default_workers
from ._hooks.lock import switching
from ._hooks.points import Finder, Listen, Manner, global_name, sound_points
from ._hooks.watcher import when_imported

# Each module is patched when the program has imported it.
_FINDERS = {
    "numpy.fft": numpy_fft.FINDERS,
    "scipy.fft": scipy_fft.finders() | scipy_backend.FINDERS,
    "scipy.fftpack.convolve": scipy_fft.CONVOLUTION_FINDERS,
}
# For each nested patch, whether it serves scipy.signal, and the default workers before it.
_patches: list[tuple[bool, int]] = []
_manner: Manner  # of the outermost patch
_listen: Listen = None
_is_patched: dict[str, bool] = {}  # for each module that was tried, whether anything was replaced
_undoings: list[tuple[str, Callable[[], object]]] = []  # a module, and what undoes one change to it


class _Patch(AbstractContextManager[None]):
    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        unpatch()


def _is_wanted(name: str) -> bool:
    return bool(_patches) and (name in _FINDERS or _patches[-1][0])


def _put_back() -> None:
    """Undoes every change that is no longer wanted. Each record is deleted only after it has run,
    so a later call can finish what an interrupt cut short."""
    for name in [name for name in _is_patched if not _is_wanted(name)]:
        del _is_patched[name]
    for place in reversed(range(len(_undoings))):
        if _undoings[place][0] not in _is_patched:
            _undoings[place][1]()
            del _undoings[place]


@atexit.register
def _end_all() -> None:
    """A finalizer may call NumPy after Python has torn our modules down, so all is undone first."""
    dispatch.withdraw()
    with switching:
        _patches.clear()
        _put_back()


def _finders(name: str) -> dict[str, Finder]:
    """Most programs never need the rules of scipy.signal, so those are imported only now."""
    more = imported(f"{__package__}._hooks.scipy_signal").FINDERS if name == "scipy.signal" else {}
    return _FINDERS.get(name) or filters.FINDERS[name] | more


def _patch_module(module: ModuleType) -> None:
    name = module.__name__
    finders = _finders(name)  # it imports, so outside the lock
    with switching:
        if _is_wanted(name) and name not in _is_patched:
            points = sound_points(module, finders, _manner, _listen)
            for point in points:
                place = point.owner, point.attribute
                if point.attribute == "__code__":
                    names, key = point.owner.__globals__, global_name(point.replacement)
                    _undoings.append((name, partial(names.pop, key, None)))
                    names[key] = point
                found = vars(point.owner).get(point.attribute) or getattr(*place)  # as it is stored
                _undoings.append((name, partial(setattr, *place, found)))
                setattr(*place, point.replacement)
            _is_patched[name] = bool(points)


def _renew() -> None:
    with switching:
        _put_back()
    for name in filter(_is_wanted, [*_FINDERS, *filters.FINDERS]):
        when_imported(name, _patch_module)


def set_listener(listen: Listen) -> None:
    """Makes the patch anew, if it is on."""
    global _listen
    with switching:
        _listen = listen
        _is_patched.clear()
    _renew()


def apply(manner: Manner, serves_signal: bool = True, workers: int | None = None) -> None:
    global _manner
    with switching:
        if not _patches:
            _put_back()
            _manner = manner
        _patches.append((serves_signal, worker_rules.default))
    try:
        if workers is not None:
            set_default_workers(worker_rules.as_default(workers))
        _renew()
    except BaseException:  # such as a warning that was made an error
        unpatch()
        raise


def patched_modules() -> set[str]:
    with switching:
        return {name for name, answer in _is_patched.items() if answer}


def patch(*, signal: bool = True, workers: int | None = None) -> AbstractContextManager[None]:
    """Run NumPy's and SciPy's transforms and filters on sangi, until `unpatch`.

    It serves numpy.fft, scipy.fft, scipy.fftpack, much of scipy.signal, `np.convolve`,
    `np.correlate` and the linear filters of scipy.ndimage. It acts at once and in every thread,
    also on names imported earlier. It does not import SciPy, but serves it from the moment that
    the program does. A part of a library that is not as sangi knows it stays as it is, with a
    `RuntimeWarning`. Calls may be nested, and the innermost one's arguments hold.

    Parameters
    ----------
    signal : bool, optional
        With False, convolutions, spectra and filters run their own code, on sangi's transforms.
    workers : int, optional
        The number of threads for calls that ask for none. -1 means every CPU.

    Returns
    -------
    block : context manager
        If it heads a `with` block, the block's end calls `unpatch`.

    Examples
    --------
    >>> with sangi.patch():
    ...     abs(np.fft.rfft(np.ones(4)))
    array([4., 0., 0.])
    """
    workers = None if workers is None else worker_rules.checked(operator.index(workers))
    importlib.import_module("numpy.fft")  # NumPy itself imports it only on first use
    apply(Manner(partial(warn, category=RuntimeWarning)), bool(signal), workers)
    return _Patch()


def unpatch() -> None:
    """Undo the latest `patch`. The outermost one puts back exactly what it found.

    Examples
    --------
    >>> block = sangi.patch()
    >>> sangi.unpatch()
    """
    with switching:
        _, workers = _patches.pop() if _patches else (True, worker_rules.default)
    set_default_workers(workers)
    _renew()
