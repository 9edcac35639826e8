"""Private names in other libraries that `patch` replaces, and the checks that come first."""

from __future__ import annotations

import inspect
import operator
import time
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any, NamedTuple, Protocol

from .._core.modules import imported
from .._core.trials import is_trying, trying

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


class Point(NamedTuple):
    owner: Any
    attribute: str
    replacement: Any
    relies_on: tuple[Any, ...] = ()  # while these are the same objects, a passed check still holds
    check: Callable[[], None] | None = None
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


def hook_name(code: CodeType) -> str:
    return "_sangi_" + code.co_qualname.replace(".", "_")


@cache
def _calling_a_hook(old: CodeType, filename: str, prologue: str) -> CodeType:
    """Compiling is slow, and a program may switch the patch on and off in a loop. If the patch ends
    just as a call begins, the hook is gone, and the function is called afresh."""
    names = old.co_varnames[: old.co_argcount + old.co_kwonlyargcount]
    positional, named = names[: old.co_argcount], names[old.co_argcount :]
    parameters = ", ".join([*positional, *["*"][: len(named)], *named])
    call = "(" + ", ".join([*positional, *(f"{name}={name}" for name in named)]) + ")"
    source = (
        f"def _({parameters}): {prologue}_hook = globals().get({hook_name(old)!r}); "
        f"return {old.co_qualname}{call} if _hook is None "
        f"else _hook.rest{call} if (result := _hook.serve{call}) is None else result"
    )
    code: CodeType = compile(source, filename, "exec", dont_inherit=True).co_consts[0]
    return code.replace(
        co_name=old.co_name, co_qualname=old.co_qualname, co_firstlineno=old.co_firstlineno
    )


def copy_of(function: Any, **names: Any) -> Any:
    """With its present code. The `names` take the place of its globals of those names."""
    copy = FunctionType(
        function.__code__,
        function.__globals__ | names if names else function.__globals__,
        argdefs=function.__defaults__,
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def stand_in(
    function: Any, serve: Function, prologue: str = "", rest: Any = None, **fields: Any
) -> Point:
    """Gives a function code that calls `serve` first, which reaches every name that it goes by.

    The new code has the old one's parameters and place, so `inspect` and tracebacks show what they
    did. It holds only plain constants, since compilers and `marshal` read those, and finds its hook
    among the library's globals. It starts with the statements of `prologue`.
    """
    old = function.__code__
    if function.__closure__:
        raise UnexpectedError("it is a closure")
    hook = Hook(serve=serve, rest=rest or copy_of(function))
    new = _calling_a_hook(old, old.co_filename, prologue)
    return Point(function, "__code__", new, hook=hook, **fields)


def expect_answers(theirs: Function, ours: Function, calls: Iterable[tuple[Any, ...]]) -> None:
    for x, *arguments in calls:
        expected, result = (function(x.copy("K"), *arguments) for function in (theirs, ours))
        layouts = [(a.dtype, a.shape, a.strides) for a in (expected, result)]
        if layouts[0] != layouts[1] or not abs(result - expected).max() < 1e-3:
            raise UnexpectedError("it gives other answers than sangi expects")


def _heard(serve: Function, listener: Listener, point: Point) -> Function:
    def timed(*args: Any, **kwargs: Any) -> Any:
        start = time.perf_counter()
        result = serve(*args, **kwargs)
        if is_trying.get():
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
    if point.check and (known is None or any(map(operator.is_not, known, point.relies_on))):
        with trying():
            point.check()
        _passed[label] = point.relies_on


def _complaint(library: Library, faults: list[str]) -> str:
    version = imported(library.name.lower()).__version__
    more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
    return f"sangi leaves part of {library.name} {version} unpatched: {'; '.join(faults[:3])}{more}"


def _check_late(label: str, point: Point, hook: Hook, library: Library, manner: Manner) -> None:
    """A program uses few of a library's functions, and checking one takes a millisecond."""
    serve = hook.serve

    def first_call(*args: Any, **kwargs: Any) -> Any:
        if is_trying.get():  # by another check, since a library's functions call each other
            return None
        try:
            _check(label, point)
            hook.serve = serve
        except ImportError:  # imports are blocked, perhaps only for now
            return None
        except Exception as error:
            hook.serve = lambda *args, **kwargs: None
            manner.complain(_complaint(library, [f"{label} ({error})"]))
        return hook.serve(*args, **kwargs)

    hook.serve = first_call


def sound_points(module: Any, library: Library, manner: Manner) -> list[Point]:
    """The points that pass their checks. One complaint names the others."""
    points, faults = [], []
    imported(library.name.lower())  # for a complaint, which may come when nothing can be imported
    for label, find in library.finders.items():
        try:
            if (point := find(module)) is None:
                continue
            if point.hook and manner.listener:
                point.hook.serve = _heard(point.hook.serve, manner.listener, point)
            if point.hook and point.check and manner.checks_late:
                _check_late(label, point, point.hook, library, manner)
            else:
                _check(label, point)
            points.append(point)
        except Exception as error:  # a changed library can fail in any way
            faults.append(f"{label} ({error})")
    if faults:
        manner.complain(_complaint(library, faults))
    return points
