"""The rules for `out`, an array that the caller gives to hold the result."""

from __future__ import annotations

from typing import Any

import numpy as np

from .aliases import Array, Dtype, Shape
from .layout import Call
from .modules import attribute_if_loaded
from .native import with_room
from .refusals import refusal


def check_out(out: Any, shape: Shape, dtype: Dtype) -> None:
    if not isinstance(out, np.ndarray):
        raise refusal(TypeError, f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != shape:
        raise refusal(ValueError, f"out has shape {out.shape}, but the result has shape {shape}")
    if out.dtype != dtype:
        raise refusal(TypeError, f"out has dtype {out.dtype}, but the result has dtype {dtype}")
    if not out.flags.writeable:
        raise refusal(ValueError, "out is read-only")
    if not keeps_elements_apart(out):
        raise refusal(ValueError, f"out has strides {out.strides}, so its elements overlap")


def room_in(x: Array, call: Call) -> Array | None:
    """The part of `x` that takes the result under `overwrite_x`, if SciPy would use one."""
    if x.dtype != call.dtype or not x.flags.aligned:
        return None
    if x.shape != call.shape:
        if not call.fits_in(x.shape):
            return None
        x = x[tuple(map(slice, call.shape))]
    return x if keeps_elements_apart(x) and x.flags.writeable else None


def keeps_elements_apart(array: Array) -> bool:
    return array.flags.forc or _is_nested(array) or not _overlaps_itself(np.asarray(array))


def _is_nested(array: Array) -> bool:
    """Whether each stride exceeds the span of the smaller ones, as after slicing or transposing."""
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
    """The input, or a copy if it overlaps `out` without being the very same array."""
    if x is out or (x.size and not np.may_share_memory(x, out)):
        return x
    return x if x.__array_interface__ == out.__array_interface__ else with_room(x.copy, "K")


def unmask(out: Any) -> None:
    """A ufunc that writes nothing resets the mask as numpy.fft does, even a hard or shared one."""
    if isinstance(out, attribute_if_loaded("numpy.ma", "MaskedArray") or ()):
        np.add(False, False, out=out, where=False)


def copy_into(out: Any, x: Array) -> Array:
    check_out(out, x.shape, x.dtype)
    np.asarray(out)[...] = x
    unmask(out)
    return out  # type: ignore[no-any-return]
