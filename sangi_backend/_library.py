"""The compiled library as users see it: its C API, its header and what it runs on."""

from __future__ import annotations

import os
from typing import NamedTuple

from ._core.library import available_isas, ffi, lib, text_of

__all__ = ["Info", "ffi", "get_include", "info", "lib"]


class Info(NamedTuple):
    """What `info` returns.

    Attributes
    ----------
    isa : str
        The instruction set in use.
    available : tuple of str
        Those that can run here, the best first.
    version : str
        sangi's version.

    Examples
    --------
    >>> sangi.info().isa in sangi.info().available
    True
    """

    isa: str
    available: tuple[str, ...]
    version: str


def info() -> Info:
    """What sangi runs on.

    Returns
    -------
    info : Info
        The instruction sets, and the version.

    Examples
    --------
    >>> sangi.info().version == sangi.__version__
    True
    """
    return Info(text_of(lib.sangi_isa()), available_isas(), text_of(lib.sangi_version()))


def get_include() -> str:
    """The folder that holds sangi.h.

    Returns
    -------
    folder : str
        A path for the compiler's `-I`.

    Examples
    --------
    >>> import os
    >>> "sangi.h" in os.listdir(sangi.get_include())
    True
    """
    return os.path.join(os.path.dirname(os.path.abspath(__file__)), "include")
