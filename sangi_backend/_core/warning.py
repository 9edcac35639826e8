"""Warnings that name the program's line, however deep in sangi they arise."""

from __future__ import annotations

import sys
import warnings
from types import CodeType
from typing import Any

_PACKAGE = __name__.partition(".")[0]


def is_stand_in(code: CodeType) -> bool:
    """Whether `patch` has given this code to another library's function."""
    return code.co_names == ("serve", "rest")


def _is_ours(frame: Any) -> bool:
    return frame.f_globals.get("__name__", "").startswith(_PACKAGE) or is_stand_in(frame.f_code)


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    frame: Any = sys._getframe()
    level = 1
    while frame and _is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, level)
