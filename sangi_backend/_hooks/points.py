"""Private names in other libraries that `patch` replaces, and the checks that come first."""

from __future__ import annotations

import inspect
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

Function = Callable[..., Any]


class Listener(Protocol):
    """Hears of each call: its library, its function's name and its input."""

    def served(self, library: str, name: str, x: Any, seconds: float) -> None: ...

    def declined(self, name: str, reason: str) -> None: ...


class Point(NamedTuple):
    owner: Any
    attribute: str
    replacement: Any
    relies_on: tuple[Any, ...]  # while these are the same objects, a check that passed still holds
    check: Callable[[], None]


Finder = Callable[[Listener | None], Point | None]  # None if this version has no such point


class UnexpectedError(Exception):
    """A library is not as `patch` knows it."""


def expect_parameters(function: Function, names: str) -> None:
    found = " ".join(inspect.signature(function, follow_wrapped=False).parameters)
    if found != names:
        raise UnexpectedError(f"it takes ({found}), not ({names})")


def sample(dtype: str) -> Any:
    """Small, with no symmetry, and of a different length along each axis."""
    x = np.sin(np.arange(60.0) ** 2).reshape(3, 4, 5)
    return (x + 1j * x[::-1] if dtype in "FD" else x).astype(dtype)


def expect_answers(theirs: Function, ours: Function, calls: Iterable[tuple[Any, ...]]) -> None:
    for x, *arguments in calls:
        expected, result = (function(x.copy("K"), *arguments) for function in (theirs, ours))
        layouts = [(a.dtype, a.shape, a.strides) for a in (expected, result)]
        if layouts[0] != layouts[1] or not np.allclose(result, expected, 1e-4, 1e-4):
            raise UnexpectedError("it gives other answers than sangi expects")


def heard(serve: Function, listener: Listener | None, describe: Function) -> Function:
    """`serve` gives None for a call that it leaves to its library. `describe` takes the same
    arguments, and gives the library, the function's name, and the reason for that if it counts."""
    if listener is None:
        return serve

    def timed(x: Any, *args: Any, **kwargs: Any) -> Any:
        start = time.perf_counter()
        result = serve(x, *args, **kwargs)
        seconds = time.perf_counter() - start
        library, name, reason = describe(*args, **kwargs)
        if result is not None:
            listener.served(library, name, x, seconds)
        elif reason:
            listener.declined(f"{library}.{name}", reason)
        return result

    return timed


_passed: dict[str, tuple[Any, ...]] = {}


def _checked(label: str, find: Finder, listener: Listener | None) -> Point | None:
    with np.errstate(all="ignore"):
        point = find(None)
    if point is None:
        return None
    known = _passed.get(label)
    if known is None or any(a is not b for a, b in zip(known, point.relies_on, strict=True)):
        with np.errstate(all="ignore"):
            point.check()
        _passed[label] = point.relies_on
    return find(listener) if listener else point


def sound_points(
    library: str, finders: Mapping[str, Finder], listener: Listener | None, complain: Function
) -> list[Point]:
    """The points that pass their checks. One complaint names the others."""
    points, faults = [], []
    for label, find in finders.items():
        try:
            if point := _checked(label, find, listener):
                points.append(point)
        except Exception as error:  # a changed library can fail in any way
            faults.append(f"{label} ({error})")
    if faults:
        more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
        complain(f"sangi leaves part of {library} unpatched: {'; '.join(faults[:3])}{more}")
    return points
