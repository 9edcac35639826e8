"""Warnings that name the line that they would name without sangi."""

from __future__ import annotations

import sys
import warnings
from types import CodeType
from typing import Any

_PACKAGE = __name__.partition(".")[0]


def is_stand_in(code: CodeType) -> bool:
    """Whether `patch` has given this code to another library's function."""
    return "serve" in code.co_names and "_hook" in code.co_varnames


def _is_ours(frame: Any) -> bool:
    return frame.f_globals.get("__name__", "").startswith(_PACKAGE) or is_stand_in(frame.f_code)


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
