"""The compiled library as users see it: its C API, its header and what it runs on."""

from __future__ import annotations

import os
from typing import NamedTuple

from ._core.library import available_isas, ffi, lib, text_of

__all__ = ["Info", "ffi", "get_include", "info", "lib"]


class Info(NamedTuple):
    """What `info` returns."""

    isa: str
    available: tuple[str, ...]
    version: str


def info() -> Info:
    """The instruction set in use, those that can run here (best first), and sangi's version."""
    return Info(text_of(lib.sangi_isa()), available_isas(), text_of(lib.sangi_version()))


def get_include() -> str:
    """The folder that holds sangi.h."""
    return os.path.join(os.path.dirname(os.path.abspath(__file__)), "include")
