"""SciPy's rules for its convolutions. Each function gives None for a call left to SciPy."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy import ndarray

from .._core.aliases import Array, Shape
from .._core.library import lib
from .._core.modules import imported
from .convolver import Request, Windows, run, transform_dtype, window
from .direct_sums import whole_request
from .settings import as_array


def _plain_axes(axes: Any) -> Shape:
    """The axes as a tuple. Unless they are plain integers it is empty, which declines the call."""
    axes = axes if type(axes) in (tuple, list, range) else (axes,)
    return tuple(map(int, axes)) if all(isinstance(i, int | np.integer) for i in axes) else ()


def _has_larger(first: Shape, second: Shape, axes: Any) -> bool:
    """Whether one array is at least as large as the other along all the axes, as "valid" needs."""
    return all(first[i] >= second[i] for i in axes) or all(first[i] <= second[i] for i in axes)


def _windows(first: Shape, second: Shape, mode: str, axes: Shape | None) -> Windows | None:
    """The range of results along each convolved axis, or None if the call is invalid. An axis that
    broadcasts counts as a convolution with one tap."""
    rank = len(first)
    if axes is None:
        axes = tuple(range(rank))
    chosen = {axis % rank for axis in axes if -rank <= axis < rank}
    thin = {axis for axis in range(rank) if 1 in (first[axis], second[axis])}
    if len(chosen) < len(axes) or not chosen or mode not in ("full", "same", "valid"):
        return None
    if mode == "valid" and not _has_larger(first, second, chosen - thin):
        return None
    if any(first[axis] != second[axis] for axis in {*range(rank)} - chosen - thin):
        return None
    return {i: window(first[i], second[i], mode) for i in sorted(chosen | thin)}


def _second_is_finite(a: Array, b: Array) -> bool:
    return bool(np.isfinite(b).all())


def _with_unread_taps(a: Array, b: Array, mode: str, request: Request) -> Request:
    """In SciPy, a tap that is not finite spoils the result even where no kept sum includes it."""
    if mode != "same" or all(map(int.__ge__, a.shape, b.shape)):
        return request
    return request._replace(conditions=(*request.conditions, _second_is_finite))


def _transforms(a: Array, b: Array, mode: str, axes: Shape | None) -> Request | None:
    """A convolution that is only a product is declined, since SciPy has other rules for it."""
    windows = _windows(a.shape, b.shape, mode, axes)
    if not windows or all(1 in (a.shape[axis], b.shape[axis]) for axis in windows):
        return None
    return _with_unread_taps(a, b, mode, Request(windows, transform_dtype(a, b)))


def by_transforms(
    a: Any, b: Any, mode: Any, axes: Any, workers: int | None = None, out: Any = None
) -> Array | None:
    """`fftconvolve` and `oaconvolve`."""
    if type(a) is not ndarray or type(b) is not ndarray:
        a, b = as_array(a), as_array(b)
    if a is None or b is None or type(mode) is not str:
        return None
    return run(_transforms, a, b, (mode, axes if axes is None else _plain_axes(axes)), workers, out)


def _scipy_transforms(mode: str, a: Array, b: Array) -> bool:
    choose = imported("scipy.signal._signaltools").choose_conv_method
    return bool(choose(*((b, a) if mode == "valid" and b.size > a.size else (a, b)), mode) == "fft")


def _method(a: Array, b: Array, mode: str, method: str, options: int) -> Request | None:
    windows, dtype = _windows(a.shape, b.shape, mode, None), np.result_type(a, b)
    if not windows or dtype.kind == "b" or method not in ("auto", "fft", "direct"):
        return None
    if mode == "valid" and not _has_larger(a.shape, b.shape, range(a.ndim)):
        return None
    like_them = (np.broadcast_to(0.0, x.shape) for x in (a, b))
    if method == "direct" or (method == "auto" and not _scipy_transforms(mode, *like_them)):
        keeps_order = method == "direct" and bool(options & lib.SANGI_CORRELATE)
        request = whole_request(a, b, windows, mode, options, keeps_order)
    elif method == "auto" and {a.dtype.kind, b.dtype.kind} & {"i", "u"}:  # SciPy reads the values
        request = Request(windows, dtype, options, conditions=(partial(_scipy_transforms, mode),))
    else:
        request = Request(windows, dtype, options)
    return request and _with_unread_taps(a, b, mode, request)


def by_method(
    options: int, a: Any, b: Any, mode: Any, method: Any,
    workers: int | None = None, out: Any = None,
) -> Array | None:  # fmt: skip
    """`convolve`, or `correlate` if `options` is SANGI_CORRELATE."""
    if type(a) is not ndarray or type(b) is not ndarray:
        a, b = as_array(a), as_array(b)
    if a is None or b is None or type(mode) is not str or type(method) is not str:
        return None
    return run(_method, a, b, (mode, method, options), workers, out)
