"""From a call's arguments to a C plan, and running it.

Arguments are checked only when a call is first seen. After that a call is one lookup, one
allocation and one cffi call.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.fft import get_workers

from . import _arguments as arguments
from ._arguments import Array
from ._library import create_plan, error_for, lib

Shape = tuple[int, ...]

FROM_REALS = (lib.SANGI_RFFT, lib.SANGI_IHFFT)
TO_REALS = (lib.SANGI_IRFFT, lib.SANGI_HFFT)
_COSINES_AND_SINES = range(lib.SANGI_DCT1, lib.SANGI_DST4 + 1)
_REMEMBERED_CALLS = 1024  # a few kilobytes each; their tables are in the C library's cache
_THREADED_SIZE = 4096  # fewer elements never get a second thread, so SciPy is not asked for one
_PRECISIONS = {"f": lib.SANGI_FLOAT, "d": lib.SANGI_DOUBLE, "g": lib.SANGI_LONG_DOUBLE}
_execute, _empty, _ndarray = lib._execute, np.empty, np.ndarray


class Operation:
    """What a public function computes. For cosines and sines, `kind` is that of type 1."""

    __slots__ = ("inverse", "kind", "many_axes", "name")

    def __init__(self, name: str, kind: int) -> None:
        self.name, self.kind = name, kind
        self.inverse = name.startswith("i")
        self.many_axes = name.endswith("n")


class Layout:
    """Everything about a transform but the strides of its arrays."""

    __slots__ = ("axes", "dtype", "input_dtype", "kind", "lengths", "options", "shape")

    def __init__(
        self,
        kind: int,
        options: int,
        lengths: list[int],
        axes: list[int],
        input_shape: Shape,
        input_dtype: np.dtype[Any],
    ) -> None:
        shape, code = list(input_shape), input_dtype.char
        for axis, length in zip(axes, lengths, strict=True):
            shape[axis] = length
        if kind in FROM_REALS:
            shape[axes[-1]] = lengths[-1] // 2 + 1
            code = code.upper()
        elif kind == lib.SANGI_STEREO:
            shape[axes[-1]] = 2 * (lengths[-1] // 2 + 1)
        elif kind in TO_REALS:
            input_dtype, code = np.dtype(code.upper()), code.lower()
        elif kind in (lib.SANGI_FFT, lib.SANGI_IFFT) and input_dtype.kind == "f":
            options |= lib.SANGI_REAL_INPUT
            code = code.upper()
        self.kind, self.options, self.lengths, self.axes = kind, options, lengths, axes
        self.input_dtype, self.dtype, self.shape = input_dtype, np.dtype(code), tuple(shape)

    def plan(self, shape: Shape, strides: Shape, out_strides: Shape | None) -> Any:
        if out_strides is None:
            stride, out_strides = self.dtype.itemsize, ()
            for length in reversed(self.shape):
                out_strides, stride = (stride, *out_strides), stride * length
            if max(out_strides) >= 2**63:
                raise ValueError(f"a result of shape {self.shape} is too large")
        dimensions = [
            (length, shape[axis], strides[axis], out_strides[axis])
            for axis, length in zip(self.axes, self.lengths, strict=True)
        ]
        for axis, length in enumerate(shape):
            if axis not in self.axes:
                dimensions.append((length, length, strides[axis], out_strides[axis]))
        if self.kind in _COSINES_AND_SINES and self.dtype.kind == "c":  # the parts are a batch of two
            dimensions.append((2, 2, self.dtype.itemsize // 2, self.dtype.itemsize // 2))
        precision = _PRECISIONS[self.dtype.char.lower()]
        return create_plan(self.kind, precision, self.options, len(self.axes), dimensions)


class Call:
    """A layout with its plan. With no plan, the input has to be converted first."""

    __slots__ = ("dtype", "input_dtype", "plan", "shape", "threaded")

    def __init__(
        self,
        layout: Layout,
        shape: Shape,
        strides: Shape,
        dtype: np.dtype[Any],
        out_strides: Shape | None,
    ) -> None:
        self.shape, self.dtype, self.input_dtype = layout.shape, layout.dtype, layout.input_dtype
        self.threaded = math.prod(layout.shape) >= _THREADED_SIZE
        self.plan = layout.plan(shape, strides, out_strides) if dtype == self.input_dtype else None


def lay_out(
    operation: Operation, settings: tuple[Any, ...], shape: Shape, dtype: np.dtype[Any]
) -> Layout | None:
    """Checks the settings. None if they leave nothing to transform."""
    n, axis, norm, variety, orthogonalize = settings
    kind, dtype = operation.kind, arguments.working_dtype(dtype)
    if kind in FROM_REALS:
        arguments.check_real(dtype)
    if operation.many_axes:
        lengths, axes = arguments.many_axes(shape, n, axis, kind in TO_REALS)
        if not axes and kind in FROM_REALS + TO_REALS:
            raise ValueError(f"at least 1 axis must be transformed: axes={axis}, s={n}")
        if not axes:
            return None
    options = lib.SANGI_BORROW_TABLES | arguments.scaling(norm, operation.inverse)
    if not operation.many_axes:
        lengths, axes = arguments.one_axis(shape, n, axis, kind in TO_REALS)
    if kind in _COSINES_AND_SINES:
        variety = arguments.integer("type", variety)
        if not 1 <= variety <= 4:
            raise ValueError(f"invalid type {variety}; the types are 1, 2, 3 and 4")
        kind += (5 - variety if operation.inverse and variety in (2, 3) else variety) - 1
        if orthogonalize is None or dtype.kind == "c":  # SciPy drops it for complex input
            orthogonalize = norm == "ortho"
        options |= lib.SANGI_ORTHOGONALIZE if orthogonalize else 0
    return Layout(kind, options, lengths, axes, shape, dtype)


@lru_cache(_REMEMBERED_CALLS, typed=True)
def prepare(
    shape: Shape,
    strides: Shape,
    dtype: np.dtype[Any],
    out_strides: Shape | None,
    operation: Operation,
    *settings: Any,
) -> Call | None:
    layout = lay_out(operation, settings, shape, dtype)
    return layout and Call(layout, shape, strides, dtype, out_strides)


def transform(
    request: tuple[Any, ...],
    x: Any,
    overwrite_x: Any,
    workers: Any,
    plan: Any,
    out: Any,
    prepare: Any = prepare,
) -> Array:
    """`request` is an operation and its settings: whatever `prepare` takes after the arrays."""
    if type(x) is not _ndarray:
        x = arguments.as_array(x)
    if plan is not None:
        raise NotImplementedError(f"plan must be None, not {plan!r}; see sangi.FFTEngine")
    if workers is not None:
        workers = arguments.worker_count(workers)
    try:
        call = prepare(x.shape, x.strides, x.dtype, None, *request)
    except TypeError:  # a setting may be fine but unhashable; a real error is raised again
        prepare, call = prepare.__wrapped__, None
    if call is None:
        call = prepare(x.shape, x.strides, x.dtype, None, *request)
        if call is None:
            return x if out is None else _copy_into(out, x)
    if call.plan is None:
        x = _converted(x, call.input_dtype)
        call = prepare(x.shape, x.strides, x.dtype, None, *request)
    if out is not None:
        x, call = _aim_at(out, x, call, lambda *layout: prepare(*layout, *request))
    elif overwrite_x and _is_worth_overwriting(x, call):
        out = x
    else:
        out = _empty(call.shape, call.dtype)
    if status := _execute(
        call.plan, id(x), id(out), workers or (min(get_workers(), 2**30) if call.threaded else 1)
    ):
        raise error_for(status, f"cannot transform an array of shape {x.shape}")
    return out  # type: ignore[no-any-return]


def _converted(x: Array, dtype: np.dtype[Any]) -> Array:
    try:
        return x.astype(dtype)
    except ValueError as error:
        raise ValueError(f"x has dtype {x.dtype}, and is not all numbers: {error}") from None


def _is_worth_overwriting(x: Array, call: Call) -> bool:
    """A lone row would be copied to scratch first, which gains nothing over a new array."""
    fits = x.shape == call.shape and x.dtype == call.dtype
    return fits and x.ndim > 1 and x.flags.writeable and x.flags.c_contiguous


def _check_out(out: Any, shape: Shape, dtype: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if out.dtype != dtype:
        raise TypeError(f"out has dtype {out.dtype}, but the result has dtype {dtype}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    steps = zip(out.shape, out.strides, strict=True)
    if out.size and any(count > 1 and abs(stride) < out.itemsize for count, stride in steps):
        raise ValueError(f"out has strides {out.strides}, so its elements overlap")


def _copy_into(out: Any, x: Array) -> Array:
    _check_out(out, x.shape, x.dtype)
    out[...] = x
    return out  # type: ignore[no-any-return]


def _aim_at(out: Any, x: Array, call: Call, prepare: Callable[..., Call]) -> tuple[Array, Call]:
    """The input and the call that are right for `out`, however the two overlap."""
    _check_out(out, call.shape, call.dtype)
    if not x.size or np.may_share_memory(x, out):
        same_layout = (x.shape, x.strides, x.dtype) == (out.shape, out.strides, out.dtype)
        if not (same_layout and (x is out or x.ctypes.data == out.ctypes.data)):
            x = x.copy("K")
    return x, prepare(x.shape, x.strides, x.dtype, out.strides)
