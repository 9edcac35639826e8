"""The rules for `out`, an array that the caller gives to hold the result."""

from __future__ import annotations

from typing import Any

import numpy as np

from .arguments import Array
from .layout import Shape


def check_out(out: Any, shape: Shape, dtype: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if out.dtype != dtype:
        raise TypeError(f"out has dtype {out.dtype}, but the result has dtype {dtype}")
    flags = out.flags
    if not flags.writeable:
        raise ValueError("out is read-only")
    if not flags.forc and not _is_nested(out) and _overlaps_itself(np.asarray(out)):
        raise ValueError(f"out has strides {out.strides}, so its elements overlap")


def _is_nested(array: Array) -> bool:
    """Whether each stride clears all the smaller ones, as it does after slicing and transposing."""
    extent = array.itemsize
    for stride, count in sorted(zip(map(abs, array.strides), array.shape, strict=True)):
        if count > 1 and stride < extent:
            return False
        extent += stride * (count - 1)
    return True


def _overlaps_itself(array: Array) -> bool:
    """Overlap depends only on the difference of two indices. So along the first axis on which they
    differ, one of them may be taken as 0."""
    while array.ndim:
        if np.shares_memory(array[:1], array[1:]):
            return True
        array = array[0, ...]
    return False


def apart_from(out: Array, x: Array) -> Array:
    """The input, copied unless it is clear of `out` or is the very same array."""
    if x is out or (x.size and not np.may_share_memory(x, out)):
        return x
    return x if x.__array_interface__ == out.__array_interface__ else x.copy("K")


def unmask(out: Array) -> None:
    """An idle ufunc leaves a mask as NumPy's fft does, even a hard or a shared one."""
    if isinstance(out, np.ma.MaskedArray):
        np.add(False, False, out=out, where=False)


def copy_into(out: Any, x: Array) -> Array:
    check_out(out, x.shape, x.dtype)
    np.asarray(out)[...] = x
    unmask(out)
    return out  # type: ignore[no-any-return]
