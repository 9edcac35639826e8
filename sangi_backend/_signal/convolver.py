"""From two arrays and a mode to one call of C, which is planned when it is first seen."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._core.arguments import INTEGER_CODES, Array, code_of
from .._core.layout import Shape
from .._core.library import lib
from .._core.memory import Store
from .._core.native import Handle, convolve, make_convolver, with_room
from .._core.out import check_out, unmask
from .framer import DOUBLE, Dtype, dense_strides

# An option beside those of sangi_signal.h: "same" starts a sample later for an even number of taps.
CENTRES_LATE = 1
_MODES = "full", "same", "valid"

_SERVED_CODES = "?fdFD" + INTEGER_CODES
# A direct sum has its results in the lanes. For fewer, by more taps, SciPy's dot products beat it.
_FEW_RESULTS, _MANY_TAPS = 32, 4096


class Convolver(NamedTuple):
    handle: Handle
    shape: Shape
    dtype: Dtype
    conversions: tuple[Dtype | None, Dtype | None] | None  # of operands that C cannot load


_convolvers: Store[tuple[Any, ...], Convolver] = Store()


def _working_dtype(first: Dtype, second: Dtype, options: int) -> Dtype | None:
    """SciPy transforms whole numbers as doubles, and sums directly in the dtype of the result."""
    if code_of(first) not in _SERVED_CODES or code_of(second) not in _SERVED_CODES:
        return None
    if not options & lib.SANGI_DIRECT:
        first, second = (dtype if dtype.kind in "fc" else DOUBLE for dtype in (first, second))
    dtype = np.result_type(first, second)
    return dtype if dtype.kind in "fc" else DOUBLE


def _conversion(given: Dtype, working: Dtype) -> Dtype | None:
    """C loads any real dtype as doubles, and otherwise only the one that it works in."""
    if working != DOUBLE:
        return None if given == working else working
    return np.dtype("B") if given.kind == "b" else None


def window(n: int, m: int, mode: str, options: int) -> tuple[int, int]:
    """The first of the n + m - 1 sums that is wanted, and how many are."""
    if mode == "full":
        return 0, n + m - 1
    if mode == "same":
        return (m if options & CENTRES_LATE else m - 1) // 2, n
    return min(n, m) - 1, abs(n - m) + 1


def has_larger(first: Shape, second: Shape, axes: Any) -> bool:
    """Whether one array is at least as large as the other along all the axes, as "valid" needs."""
    return all(first[i] >= second[i] for i in axes) or all(first[i] <= second[i] for i in axes)


def windows_of(
    first: Shape, second: Shape, mode: str, axes: Shape | None, options: int
) -> tuple[dict[int, tuple[int, int]], Shape] | None:
    """A window for each axis but those of a batch, and the result's shape. An axis that broadcasts
    is a convolution with one tap. None if the call is invalid, or is only a product."""
    rank = len(first)
    if len(second) != rank or 0 in first + second or mode not in _MODES:
        return None
    if axes is None:
        axes = tuple(range(rank))
    chosen = {axis % rank for axis in axes if -rank <= axis < rank}
    thin = {axis for axis in range(rank) if 1 in (first[axis], second[axis])}
    if len(chosen) < len(axes) or chosen <= thin:
        return None
    if mode == "valid" and not has_larger(first, second, chosen - thin):
        return None
    if any(first[axis] != second[axis] for axis in {*range(rank)} - chosen - thin):
        return None
    windows = {i: window(first[i], second[i], mode, options) for i in sorted(chosen | thin)}
    return windows, tuple(windows[i][1] if i in windows else first[i] for i in range(rank))


def _plan(
    a: Array, b: Array, mode: str, axes: Shape | None, options: int, out_strides: Shape | None
) -> Convolver | None:
    dtype = _working_dtype(a.dtype, b.dtype, options)
    found = windows_of(a.shape, b.shape, mode, axes, options)
    if dtype is None or found is None:
        return None
    windows, shape = found
    is_direct_row = options & lib.SANGI_DIRECT and a.ndim == 1
    if is_direct_row and shape[0] < _FEW_RESULTS and min(a.size, b.size) > _MANY_TAPS:
        return None
    conversions = _conversion(a.dtype, dtype), _conversion(b.dtype, dtype)
    a_strides, b_strides = (
        x.strides if new is None else dense_strides(x.shape, new.itemsize)
        for x, new in zip((a, b), conversions, strict=True)
    )
    strides = out_strides or dense_strides(shape, dtype.itemsize)
    dimensions = tuple(
        (
            a.shape[i],
            b.shape[i],
            *windows.get(i, (0, shape[i])),
            a_strides[i],
            b_strides[i],
            strides[i],
        )
        for i in sorted(range(a.ndim), key=lambda axis: axis not in windows)
    )
    options = options & ~CENTRES_LATE | (lib.SANGI_COMPLEX if dtype.kind == "c" else 0)
    a_dtype, b_dtype = (
        x.dtype if new is None else new for x, new in zip((a, b), conversions, strict=True)
    )
    handle = make_convolver(options, len(windows), dimensions, a_dtype, b_dtype, dtype, shape)
    if isinstance(handle, int):
        return None  # it is too large, and SciPy will find that too
    converts = any(new is not None for new in conversions)
    return Convolver(handle, shape, dtype, conversions if converts else None)


def find(
    a: Array,
    b: Array,
    mode: str,
    axes: Shape | None,
    options: int,
    out_strides: Shape | None = None,
) -> Convolver | None:
    """None unless it is a convolution that sangi computes."""
    key = a.shape, a.strides, a.dtype, b.shape, b.strides, b.dtype, mode, axes, options, out_strides
    convolver = _convolvers.get(key)
    if convolver is None and (convolver := _plan(a, b, mode, axes, options, out_strides)):
        _convolvers.remember(key, convolver)
    return convolver


def run(
    a: Array, b: Array, mode: str, axes: Shape | None, options: int, workers: int | None, out: Any
) -> Array | tuple[Array] | None:
    """The result, in a tuple if it may not be finite. None as for `find`."""
    convolver = find(a, b, mode, axes, options)
    if convolver is not None and out is not None:
        check_out(out, convolver.shape, convolver.dtype)
        a, b = (with_room(x.copy) if np.may_share_memory(x, out) else x for x in (a, b))
        convolver = find(a, b, mode, axes, options, out.strides)
    if convolver is None:
        return None
    if convolver.conversions:
        a, b = (
            x if new is None else with_room(x.astype, new, "C")
            for x, new in zip((a, b), convolver.conversions, strict=True)
        )
    result = convolve(convolver.handle, a, b, out, workers)
    if out is not None:
        unmask(out)
    return result
