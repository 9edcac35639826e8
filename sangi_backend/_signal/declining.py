"""Leaving a call to SciPy's own code, which also words its errors and gives its warnings."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.aliases import Function
from .._core.native import with_room


class DeclinedError(Exception):
    """The call is one for SciPy to answer."""


def expect(condition: object) -> None:
    if not condition:
        raise DeclinedError


@np.errstate(over="raise", divide="raise", invalid="raise")
def attempt(compute: Function, *args: Any) -> Any:
    """None if the call is declined, as it is when NumPy's own arithmetic meets a fault, or when a
    module that we need cannot be imported."""
    try:
        return with_room(compute, *args)
    except (DeclinedError, FloatingPointError, ImportError):
        return None
