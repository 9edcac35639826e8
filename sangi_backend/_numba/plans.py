"""Checking and planning a compiled call when it is first seen, by the rules of any other call.

Compiled code describes a call by a key of 64-bit words. It lists the values that `_plan` unpacks.
Each is NONE, or INTEGER and a number, or a count and that many numbers, which may be characters.
Numba's cache holds such code, so a change to the key needs a new name for `run_compiled`.
"""

from __future__ import annotations

from functools import cache
from itertools import islice
from pkgutil import resolve_name
from typing import Any

import numpy as np

from .._core.calls import Operation
from .._core.library import lib
from .._core.store import remembered
from .._core.trials import trying

NONE, INTEGER = -1, -2


@cache
def operation_at(place: str) -> Operation:
    name = place.rpartition(".")[2]
    stem = name.rstrip("2n").upper()
    kind = getattr(lib, f"SANGI_{stem}" if stem.endswith("FFT") else f"SANGI_{stem[-3:]}1")
    return Operation(kind, stem[0] == "I", name[-1] in "2n")


def _plan(key: bytes) -> Any:
    words = iter(memoryview(key).cast("q"))
    values: list[Any] = [
        None if tag == NONE else next(words) if tag == INTEGER else tuple(islice(words, tag))
        for tag in words
    ]
    label, shape, strides, n, axis, norm, variety, orthogonalize = values
    place, code = bytes(label).decode().split()
    operation, dtype, call = operation_at(place), np.dtype(code), None
    norm = "".join(map(chr, norm)) if type(norm) is tuple else norm
    try:
        call = operation.check(shape, dtype, (n, axis, norm, variety, orthogonalize))
        if call is None:
            raise ValueError("a compiled transform needs at least one axis")
        call.make_plan((shape, strides, dtype), None)
        return call.handle
    finally:
        if (
            not (call and call.handle) or 1 in call.lengths
        ):  # the library may have an error to raise
            with trying():
                resolve_name(place)(
                    np.zeros(shape, dtype), *[variety] * (variety is not None), n, axis, norm
                )


def plan(key: bytes) -> tuple[bytes, Any]:
    return key, remembered[_plan, key]
