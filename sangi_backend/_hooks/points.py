"""Private names in other libraries that `patch` replaces, and the checks that come first."""

from __future__ import annotations

import inspect
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any, NamedTuple, Protocol

import numpy as np

Function = Callable[..., Any]


class Listener(Protocol):
    """Hears of each call, while that call is still on the stack."""

    def served(self, x: Any, seconds: float) -> None: ...

    def declined(self, reason: str) -> None: ...


class Manner(NamedTuple):
    """How a patch is to be made."""

    complain: Callable[[str], None]
    listener: Listener | None = None
    checks_late: bool = False  # the answers of each point, at its first call


class Hook(SimpleNamespace):
    """A replacement calls its `serve`, which gives None for a call that it leaves to the library.
    Counting and late checks are put around that function, so the replacement need not know."""

    __hash__ = object.__hash__  # type: ignore[assignment]  # code objects hash their constants


class Point(NamedTuple):
    owner: Any
    attribute: str
    replacement: Any
    relies_on: tuple[Any, ...]  # while these are the same objects, a check that passed still holds
    check: Callable[[], None]
    hook: Hook | None = None
    reason: str = ""  # why a call is left to the library, if a report is to count that
    subject: int = 0  # the place among the arguments of the array that a report names


Finder = Callable[[Any], Point | None]  # of the imported module; None if this version has none


class Library(NamedTuple):
    name: str  # in lower case, that of its package
    finders: Mapping[str, Finder]


class UnexpectedError(Exception):
    """A library is not as `patch` knows it."""


def expect_parameters(function: Function, names: str, newer: str = "") -> bool:
    """Whether it has the `newer` ones too, after the others."""
    found = " ".join(inspect.signature(function, follow_wrapped=False).parameters)
    if found not in (names, f"{names} {newer}"):
        raise UnexpectedError(f"it takes ({found}), not ({names})")
    return found != names


@cache
def _calling_a_hook(names: str, positional_count: int, filename: str) -> CodeType:
    """Compiling is slow, and a program may switch the patch on and off in a loop."""
    positional, named = names.split()[:positional_count], names.split()[positional_count:]
    parameters = ", ".join([*positional, *["*"][: len(named)], *named])
    arguments = ", ".join([*positional, *(f"{name}={name}" for name in named)])
    source = (
        f"def _({parameters}): hook = 'hook'; result = hook.serve({arguments}); "
        f"return hook.rest({arguments}) if result is None else result"
    )
    code: CodeType = compile(source, filename, "exec").co_consts[0]
    return code


def stand_in(
    function: Any, names: str, serve: Function, check: Callable[[Function], None], reason: str
) -> Point:
    """Gives a function code that calls `serve` first, which reaches every name that it goes by.

    `check` is given a copy of the function as it was. The new code runs among the library's
    globals, so the hook takes the place of a constant. It has the old code's parameters and place,
    so that `inspect` and tracebacks show what they did.
    """
    expect_parameters(function, names)
    old = function.__code__
    if function.__closure__:
        raise UnexpectedError("it is a closure")
    theirs = FunctionType(old, function.__globals__, argdefs=function.__defaults__)
    theirs.__kwdefaults__ = function.__kwdefaults__
    new = _calling_a_hook(names, old.co_argcount, old.co_filename)
    hook = Hook(serve=serve, rest=theirs)
    new = new.replace(
        co_consts=tuple(hook if item == "hook" else item for item in new.co_consts),
        co_name=old.co_name,
        co_qualname=old.co_qualname,
        co_firstlineno=old.co_firstlineno,
    )
    return Point(function, "__code__", new, (old,), partial(check, theirs), hook, reason)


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


_is_trying = ContextVar("is_trying", default=False)


@contextmanager
def trying() -> Iterator[None]:
    """For calls that sangi makes of a library. They raise no flag, and no report counts them."""
    token = _is_trying.set(True)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _is_trying.reset(token)


def _heard(serve: Function, listener: Listener, point: Point) -> Function:
    def timed(*args: Any, **kwargs: Any) -> Any:
        start = time.perf_counter()
        result = serve(*args, **kwargs)
        if _is_trying.get():
            return result
        if result is not None:
            listener.served(args[point.subject], time.perf_counter() - start)
        elif point.reason:
            listener.declined(point.reason)
        return result

    return timed


_passed: dict[str, tuple[Any, ...]] = {}


def _check(label: str, point: Point) -> None:
    known = _passed.get(label)
    if known is None or any(a is not b for a, b in zip(known, point.relies_on, strict=True)):
        with trying():
            point.check()
        _passed[label] = point.relies_on


def _complaint(library: Library, faults: list[str]) -> str:
    version = sys.modules[library.name.lower()].__version__
    more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
    return f"sangi leaves part of {library.name} {version} unpatched: {'; '.join(faults[:3])}{more}"


def _check_late(label: str, point: Point, hook: Hook, library: Library, manner: Manner) -> None:
    """A program uses few of a library's functions, and checking one takes a millisecond."""
    serve = hook.serve

    def first_call(*args: Any, **kwargs: Any) -> Any:
        if _is_trying.get():  # by another check, since a library's functions call each other
            return None
        try:
            _check(label, point)
            hook.serve = serve
        except Exception as error:
            hook.serve = lambda *args, **kwargs: None
            manner.complain(_complaint(library, [f"{label} ({error})"]))
        return hook.serve(*args, **kwargs)

    hook.serve = first_call


def sound_points(module: Any, library: Library, manner: Manner) -> list[Point]:
    """The points that pass their checks. One complaint names the others."""
    points, faults = [], []
    for label, find in library.finders.items():
        try:
            if (point := find(module)) is None:
                continue
            if point.hook and manner.listener:
                point.hook.serve = _heard(point.hook.serve, manner.listener, point)
            if point.hook and manner.checks_late:
                _check_late(label, point, point.hook, library, manner)
            else:
                _check(label, point)
            points.append(point)
        except Exception as error:  # a changed library can fail in any way
            faults.append(f"{label} ({error})")
    if faults:
        manner.complain(_complaint(library, faults))
    return points
