"""Calls that sangi makes of a library, to see that it answers as sangi expects."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from copy import deepcopy
from functools import cache
from typing import Any

import numpy as np

from .aliases import Function, Shape, Values

is_off = ContextVar("is_off", default=False)  # while it is set, the libraries run their own code
is_trying = ContextVar("is_trying", default=False)
open_blocks: list[object] = []  # of `setting`, in any thread. While there are none, C reads no flag


@contextmanager
def setting(flag: ContextVar[bool]) -> Iterator[None]:
    token = flag.set(True)
    open_blocks.append(flag)
    try:
        yield
    finally:
        open_blocks.pop()
        flag.reset(token)


@contextmanager
def trying() -> Iterator[None]:
    """Within this, NumPy ignores floating-point faults, and a report counts no calls."""
    with setting(is_trying), np.errstate(all="ignore"):
        yield


@cache
def sample(dtype: Any, shape: Shape = (3, 4, 5)) -> Any:
    """Numbers with no symmetry. Integers reach 100, and others 1. Do not write to them."""
    x, kind = np.sin(np.arange(float(math.prod(shape))) ** 2).reshape(shape), np.dtype(dtype).kind
    return (x + 1j * x[::-1] if kind == "c" else x if kind == "f" else 100 * abs(x)).astype(dtype)


def _bits(function: Function, arguments: Values) -> list[Any]:
    arguments = deepcopy(arguments)
    result = function(*arguments)
    found = *arguments, *(result if type(result) is tuple else [result])
    return [(x.dtype, x.shape, x.tobytes()) for x in found if type(x) is np.ndarray]


def bits_agree(theirs: Function, ours: Function, calls: Iterable[Values]) -> bool:
    """Whether both return the same arrays, and leave the same in copies of their arguments."""
    with trying(), setting(is_off), suppress(Exception):  # a changed library can fail in any way
        return all(_bits(theirs, call) == _bits(ours, call) for call in calls)
    return False


def answers_agree(theirs: Function, ours: Function, calls: Iterable[Values]) -> bool:
    """Whether both give the same layout and values. Each gets a copy of the first argument."""
    for x, *arguments in calls:
        expected, result = (function(x.copy("K"), *arguments) for function in (theirs, ours))
        layouts = [(a.dtype, a.shape, a.strides) for a in (expected, result)]
        if layouts[0] != layouts[1] or not abs(result - expected).max() <= 1e-3:
            return False
    return True
