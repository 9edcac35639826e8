"""Private names in other libraries that `patch` replaces, and the checks that come first."""

from __future__ import annotations

import inspect
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from functools import cache, wraps
from typing import Any, NamedTuple, Protocol

import numpy as np

from .lock import switching

Function = Callable[..., Any]


class Listener(Protocol):
    """Hears of each call, while that call is still on the stack."""

    def served(self, x: Any, seconds: float) -> None: ...

    def declined(self, reason: str) -> None: ...


class Manner(NamedTuple):
    """How a patch is to be made."""

    complain: Callable[[str], None]
    listener: Listener | None = None
    checks_late: bool = False  # at each function's first call, where its library allows that


class Point(NamedTuple):
    owner: Any
    attribute: str
    replacement: Any
    relies_on: tuple[Any, ...]  # while these are the same objects, a check that passed still holds
    check: Callable[[], None]


# Of the imported module. It gives None if this version has no such point.
Finder = Callable[[Any, Listener | None], Point | None]


class Library(NamedTuple):
    name: str  # in lower case, that of its package
    finders: Mapping[str, Finder]
    is_separable: bool  # its points are plain functions, and none of them calls another


class UnexpectedError(Exception):
    """A library is not as `patch` knows it."""


def expect_parameters(function: Function, names: str) -> None:
    found = " ".join(inspect.signature(function, follow_wrapped=False).parameters)
    if found != names:
        raise UnexpectedError(f"it takes ({found}), not ({names})")


@cache
def sample(dtype: str) -> Any:
    """Small, with no symmetry, and of a different length along each axis. Do not write to it."""
    x = np.sin(np.arange(60.0) ** 2).reshape(3, 4, 5)
    return (x + 1j * x[::-1] if dtype in "FD" else x).astype(dtype)


def expect_answers(theirs: Function, ours: Function, calls: Iterable[tuple[Any, ...]]) -> None:
    for x, *arguments in calls:
        expected, result = (function(x.copy("K"), *arguments) for function in (theirs, ours))
        layouts = [(a.dtype, a.shape, a.strides) for a in (expected, result)]
        if layouts[0] != layouts[1] or not abs(result - expected).max() < 1e-3:
            raise UnexpectedError("it gives other answers than sangi expects")


def heard(serve: Function, listener: Listener | None, reason: str = "") -> Function:
    """`serve` gives None for a call that it leaves to its library. With a reason, that counts."""
    if listener is None:
        return serve

    def timed(x: Any, *args: Any, **kwargs: Any) -> Any:
        start = time.perf_counter()
        result = serve(x, *args, **kwargs)
        if result is not None:
            listener.served(x, time.perf_counter() - start)
        elif reason:
            listener.declined(reason)
        return result

    return timed


_passed: dict[str, tuple[Any, ...]] = {}


def _check(label: str, point: Point) -> None:
    known = _passed.get(label)
    if known is None or any(a is not b for a, b in zip(known, point.relies_on, strict=True)):
        with np.errstate(all="ignore"):
            point.check()
        _passed[label] = point.relies_on


def _complaint(library: Library, faults: list[str]) -> str:
    version = sys.modules[library.name.lower()].__version__
    more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
    return f"sangi leaves part of {library.name} {version} unpatched: {'; '.join(faults[:3])}{more}"


def _checked_late(label: str, point: Point, library: Library, manner: Manner) -> Point:
    """A program uses few of a library's functions, and checking one takes a millisecond."""
    owner, attribute = point.owner, point.attribute
    original = getattr(owner, attribute)

    @wraps(original, ("__name__", "__doc__"), ())
    def first_call(*args: Any, **kwargs: Any) -> Any:
        chosen = point.replacement
        try:
            _check(label, point)
        except Exception as error:
            chosen = original
            manner.complain(_complaint(library, [f"{label} ({error})"]))
        with switching:
            if getattr(owner, attribute) is first_call:
                setattr(owner, attribute, chosen)
        return chosen(*args, **kwargs)

    return point._replace(replacement=first_call)


def sound_points(module: Any, library: Library, manner: Manner) -> list[Point]:
    """The points that pass their checks. One complaint names the others."""
    points, faults = [], []
    for label, find in library.finders.items():
        try:
            with np.errstate(all="ignore"):
                point = find(module, manner.listener)
                unheard = point if manner.listener is None else find(module, None)
            if point is None or unheard is None:
                continue
            point = point._replace(check=unheard.check)
            if manner.checks_late and library.is_separable:
                point = _checked_late(label, point, library, manner)
            else:
                _check(label, point)
            points.append(point)
        except Exception as error:  # a changed library can fail in any way
            faults.append(f"{label} ({error})")
    if faults:
        manner.complain(_complaint(library, faults))
    return points
