"""Other packages' modules, which a program may have loaded lazily, mocked or blocked."""

import sys
from functools import cache
from importlib import import_module
from typing import Any

# A module is asked for only once, so later calls work at shutdown and while imports are blocked.
imported: Any = cache(import_module)


def attribute_if_loaded(module: str, name: str) -> Any:
    """None unless that is an ordinary module which has run. Asking a lazy one would load it."""
    found = sys.modules.get(module)
    return vars(found).get(name) if type(found) is type(sys) else None
