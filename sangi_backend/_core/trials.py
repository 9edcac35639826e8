"""Calls that sangi makes of a library, to see that it answers as sangi expects."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

import numpy as np

is_trying = ContextVar("is_trying", default=False)


@contextmanager
def trying() -> Iterator[None]:
    """Such calls raise no flag, and no report counts them."""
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
