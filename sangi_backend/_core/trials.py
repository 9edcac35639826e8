"""Calls that sangi makes of a library, to see that it answers as sangi expects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

import numpy as np

from .aliases import Function, Values

is_trying = ContextVar("is_trying", default=False)


@contextmanager
def trying() -> Iterator[None]:
    """Within this, NumPy ignores floating-point faults, and `run --report` counts no calls."""
    token = is_trying.set(True)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        is_trying.reset(token)


@cache
def sample(dtype: str) -> Any:
    """Small, with no symmetry, and of a different length along each axis. Do not write to it."""
    x = np.sin(np.arange(60.0) ** 2).reshape(3, 4, 5)
    return (x + 1j * x[::-1] if dtype in "FD" else x).astype(dtype)


def answers_agree(
    theirs: Function, ours: Function, calls: Iterable[Values], tolerance: float = 1e-3
) -> bool:
    """Whether both give the same layout and values. Each gets a copy of the first argument."""
    for x, *arguments in calls:
        expected, result = (function(x.copy("K"), *arguments) for function in (theirs, ours))
        layouts = [(a.dtype, a.shape, a.strides) for a in (expected, result)]
        if layouts[0] != layouts[1] or not abs(result - expected).max() <= tolerance:
            return False
    return True
