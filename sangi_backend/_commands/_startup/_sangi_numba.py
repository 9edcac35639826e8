"""Numba's entry point, which is installed beside the package, since it runs in every Numba program.

It loads nothing. sangi is asked only about a function that Numba could not type otherwise, so any
other overload comes first, and a program that compiles without sangi is as it was.
"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any


def _place_of(function: Any) -> str | None:
    name = getattr(function, "__name__", None)
    is_left = os.environ.get("SANGI_OFF", "") not in ("", "0") or find_spec("rocket_fft")
    if isinstance(name, str) and name.rstrip("2n").endswith(("fft", "dct", "dst")):
        for module in ("sangi_backend", "numpy.fft", "scipy.fft")[: 1 if is_left else 3]:
            if getattr(sys.modules.get(module), name, None) is function:
                return f"{module}.{name}"
    return None


def init() -> None:
    context = import_module("numba.core.registry").cpu_target.typing_context
    resolve = context.resolve_value_type

    def resolve_value_type(value: Any) -> Any:
        try:
            return resolve(value)
        except ValueError:
            if not (place := _place_of(value)):
                raise
        import_module("sangi_backend._numba.overloads").register(value, place)
        context.refresh()
        return resolve(value)

    context.resolve_value_type = resolve_value_type
