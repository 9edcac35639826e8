"""Patch points: the names in other libraries that `patch` replaces, and the checks that come first.

There are two ways to replace one. `wrapper` rebinds a name that its library looks up at each call.
`stand_in` exchanges a function's code, which also reaches the references that others hold to it.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import cache, wraps
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from .._core.aliases import Function, Values
from .._core.modules import imported
from .._core.store import remembered
from .._core.trials import answers_agree, is_off, is_trying, trying


class Point:
    """`patch` sets that attribute of `owner` to `replacement`.

    The replacement calls `serve`, and then `original` if that returns None. Counting and late
    checks wrap `serve`, so the replacement need not know of them.
    """

    owner: Any
    attribute: str
    replacement: Any
    serve: Function
    original: Function
    check: Callable[[Function, Function], None] | None = None  # takes `original` and `serve`
    relies_on: Any = None  # a check that has passed is repeated only if this changes
    subject: int = 0  # which argument is the array that a report describes

    def __init__(self, **fields: Any) -> None:
        for name, value in fields.items():  # which Python then reads faster than a namespace's
            setattr(self, name, value)


class Manner(NamedTuple):
    """How a patch is to be made."""

    complain: Callable[[str], None]
    checks_late: bool = False  # each point is then checked at its first call


Listen = Callable[[Point], Function] | None  # returns a `serve` that counts its calls
Finder = Callable[[Any], Point | None]  # takes the module; None if this version has no such point


class UnexpectedError(Exception):
    """A library is not as `patch` knows it."""


def expect_parameters(function: Function, names: str, newer: str = "") -> bool:
    """Raises unless the function takes those parameters. Tells whether the `newer` ones follow."""
    found = " ".join(inspect.signature(function, follow_wrapped=False).parameters)
    if found not in (names, f"{names} {newer}"):
        raise UnexpectedError(f"it takes ({found}), not ({names})")
    return found != names


def expect_answers(calls: Iterable[Values], theirs: Function, ours: Function) -> None:
    if not answers_agree(theirs, ours, calls):
        raise UnexpectedError("it gives other answers than sangi expects")


def wrapper(owner: Any, attribute: str, serve: Function, **fields: Any) -> Point:
    original = getattr(owner, attribute)

    @wraps(original, ("__name__", "__doc__"), ())
    def replacement(*args: Any, **kwargs: Any) -> Any:
        result = point.serve(*args, **kwargs) if args and not is_off.get() else None
        return original(*args, **kwargs) if result is None else result

    point = Point(
        owner=owner, attribute=attribute, replacement=replacement, serve=serve, original=original,
        relies_on=original, **fields,
    )  # fmt: skip
    vars(replacement)["point"] = point
    return point


def global_name(code: CodeType) -> str:
    """The name by which the code of a stand-in finds its point, among its library's globals."""
    return "_sangi_" + code.co_qualname.replace(".", "_")


@cache
def _stand_in_code(old: CodeType, filename: str, prologue: str) -> CodeType:
    """It is cached because compiling is slow, and a program may patch and unpatch in a loop. If the
    patch ends just as a call begins, the point is gone, and the function is called afresh."""
    names = old.co_varnames[: old.co_argcount + old.co_kwonlyargcount]
    positional, named = names[: old.co_argcount], names[old.co_argcount :]
    parameters = ", ".join([*positional, *["*"][: len(named)], *named])
    call = "(" + ", ".join([*positional, *(f"{name}={name}" for name in named)]) + ")"
    tree = ast.parse(
        f"def _({parameters}):\n {prologue}\n"
        f" try: _point = {global_name(old)}\n"
        f" except NameError: return {old.co_qualname}{call}\n"
        f" _serve = _point.serve\n"
        f" return _point.original{call} if (result := _serve{call}) is None else result"
    )
    for node in ast.walk(tree):  # a traceback is to show the function's first line
        vars(node).update(lineno=1, end_lineno=1, col_offset=0, end_col_offset=0)
    code: CodeType = compile(tree, filename, "exec", dont_inherit=True).co_consts[0]
    return code.replace(
        co_name=old.co_name, co_qualname=old.co_qualname, co_firstlineno=old.co_firstlineno
    )


def copy_of(function: Any, **names: Any) -> Any:
    """A copy that keeps the function's present code. `names` override its globals."""
    if function.__closure__:
        raise UnexpectedError("it is a closure")
    copy = FunctionType(
        function.__code__,
        function.__globals__ | names if names else function.__globals__,
        argdefs=function.__defaults__,
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def stand_in(
    function: Any, serve: Function, prologue: str = "", original: Any = None, **fields: Any
) -> Point:
    """The new code runs the statements of `prologue` first.

    It has the old code's parameters, file and line, so `inspect` and tracebacks show what they did.
    It holds only plain constants, since compilers and `marshal` read those.
    """
    old = function.__code__
    return Point(
        owner=function, attribute="__code__", serve=serve, original=original or copy_of(function),
        replacement=_stand_in_code(old, old.co_filename, prologue), **fields,
    )  # fmt: skip


_passed: set[Values] = set()


def _check(label: str, point: Point, serve: Function) -> None:
    if point.check and (label, point.relies_on) not in _passed:
        with trying():
            point.check(point.original, serve)
        _passed.add((label, point.relies_on))


def _check_late(label: str, point: Point, complain: Function) -> None:
    """A program uses few of a library's functions, and checking one takes a millisecond."""
    serve = point.serve

    def first_call(*args: Any, **kwargs: Any) -> Any:
        if is_trying.get():  # another check is calling, since a library's functions call each other
            return None
        try:
            _check(label, point, serve)
            point.serve = serve
        except ImportError:  # imports are blocked, perhaps only for now
            return None
        except Exception as error:
            point.serve = lambda *args, **kwargs: None
            complain([f"{label} ({error})"])
        return point.serve(*args, **kwargs)

    point.serve = first_call


def sound_points(
    module: ModuleType, finders: Mapping[str, Finder], manner: Manner, listen: Listen
) -> list[Point]:
    """The points that pass their checks. One complaint names the others."""
    library = "NumPy" if module.__name__.startswith("numpy") else "SciPy"
    version = imported(library.lower()).__version__

    def complain(faults: list[str]) -> None:
        remembered.clear()  # the trial calls of a point that failed
        more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
        listed = "; ".join(faults[:3])
        manner.complain(f"sangi leaves part of {library} {version} unpatched: {listed}{more}")

    points, faults = [], []
    for label, find in finders.items():
        try:
            if (point := find(module)) is None:
                continue
            if listen and hasattr(point, "serve"):
                point.serve = listen(point)
            if point.check and manner.checks_late:
                _check_late(label, point, complain)
            elif point.check:
                _check(label, point, point.serve)
            points.append(point)
        except Exception as error:  # a changed library can fail in any way
            faults.append(f"{label} ({error})")
    if faults:
        complain(faults)
    return points
