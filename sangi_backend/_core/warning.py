"""Warnings that name the line that they would name without sangi."""

from __future__ import annotations

import sys
import warnings
from typing import Any

_PACKAGE = __name__.partition(".")[0]


def _is_ours(frame: Any) -> bool:
    """That includes the code that `patch` has given to another library's function."""
    is_stand_in = "serve" in frame.f_code.co_names and "_point" in frame.f_code.co_varnames
    return is_stand_in or frame.f_globals.get("__name__", "").startswith(_PACKAGE)


def warn(
    message: Any,
    category: type[Warning] | None = None,
    stacklevel: int = 1,
    *more: Any,
    **named: Any,
) -> None:
    """As `warnings.warn`, but it counts no frame of sangi's."""
    frame: Any = sys._getframe()
    level = 1
    while frame and (stacklevel := stacklevel - (not _is_ours(frame))) > 0:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, level, *more, **named)


class Warnings:
    """Takes the place of the module `warnings` in another library."""

    warn = staticmethod(warn)

    def __getattr__(self, name: str) -> Any:
        return getattr(warnings, name)
