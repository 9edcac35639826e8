"""SciPy's rules for its convolutions. Each function gives None for a call left to SciPy."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy import ndarray

from .._core.arguments import Array
from .._core.library import lib
from .._core.memory import Store
from .._core.native import Handle, convolve, with_room
from .._core.out import copy_into
from .._core.warning import warn
from . import convolver

_NOT_FINITE = (  # SciPy's words, which programs filter by
    "Use of fft convolution on input with NAN or inf results in NAN or inf output. "
    "Consider using method='direct' instead."
)
_DIRECT: int = lib.SANGI_DIRECT
_PADDINGS = {"fill": "constant", "wrap": "wrap", "circular": "wrap"}
_PADDINGS |= {"symm": "symmetric", "symmetric": "symmetric"}

# Calls of floats that need nothing but their plan, as long as the result is finite. Going through
# the rules again would take longer than a short convolution does.
_usual: Store[tuple[Any, ...], Handle] = Store()
_LEFT: Handle = object()  # in place of the plan of one that is left to SciPy


def as_array(x: Any) -> Array | None:
    """None unless SciPy would take it for a NumPy array in any mode."""
    return np.asarray(x) if type(x) in (ndarray, list, tuple, np.memmap) else None


def _plain_axes(axes: Any) -> tuple[int, ...]:
    """Empty, which is invalid, unless they are plain integers."""
    axes = axes if type(axes) in (tuple, list, range) else (axes,)
    return tuple(map(int, axes)) if all(isinstance(i, int | np.integer) for i in axes) else ()


def by_transforms(
    a: Any, b: Any, mode: Any, axes: Any, workers: int | None = None, out: Any = None
) -> Array | None:
    """`fftconvolve` and `oaconvolve`."""
    if type(a) is not ndarray or type(b) is not ndarray:
        a, b = as_array(a), as_array(b)
    if a is None or b is None or type(mode) is not str:
        return None
    result = convolver.run(a, b, mode, axes if axes is None else _plain_axes(axes), 0, workers, out)
    return result[0] if isinstance(result, tuple) else result


def _sums_fit_a_double(a: Array, b: Array) -> bool:
    terms = min(a.size, b.size)
    if terms << 8 * (a.itemsize + b.itemsize) <= 2**53:
        return True
    first, second = (max(int(x.max()), -int(x.min())) for x in (a, b))
    return terms * first * second <= 2**53


def _are_floats(a: Array, b: Array) -> bool:
    """Then SciPy's choices go by the shapes, and not by the values."""
    return a.dtype.kind in "fc" and b.dtype.kind in "fc"


def _is_finite(x: Array) -> bool:
    return bool(np.isfinite(x).all())


def _with_options(
    a: Array, b: Array, mode: str, options: int, workers: int | None, out: Any, key: Any = None
) -> Array | None:
    """For `convolve` and its like, whose result has the dtype of a product of their inputs."""
    found = convolver.find(a, b, mode, None, options)
    if found is None or (
        mode == "valid" and not convolver.has_larger(a.shape, b.shape, range(a.ndim))
    ):
        return None
    dtype, is_direct = np.result_type(a.dtype, b.dtype), options & _DIRECT
    if dtype.kind == "b" or (is_direct and dtype.kind in "iu" and not _sums_fit_a_double(a, b)):
        return None
    # A direct sum pads the larger array with zeros, which an infinite tap would make NaNs of.
    if is_direct and not _is_finite(a if a.size < b.size else b):
        return None
    # SciPy warns of a NaN even if no result has it as a term.
    crops_taps = not is_direct and mode == "same" and any(map(int.__lt__, a.shape, b.shape))
    is_final = dtype == found.dtype
    if key and _are_floats(a, b) and not (found.conversions or crops_taps):
        _usual.remember(key, found.handle)
    answer = convolver.run(a, b, mode, None, options, workers, out if is_final else None)
    result = answer[0] if isinstance(answer, tuple) else answer
    if result is None:
        return None
    is_spoiled = not is_direct and result is not answer and not _is_finite(result)
    if is_spoiled or (crops_taps and not _is_finite(b)):
        warn(_NOT_FINITE)
    if is_final:
        return result
    if dtype.kind in "iu":  # whose direct sums wrap round
        result = with_room(result.astype, np.int64) if is_direct else np.rint(result, out=result)
    result = with_room(result.astype, dtype, "K", "unsafe", True, False)
    return result if out is None else copy_into(out, result)


def by_method(
    options: int,
    a: Any,
    b: Any,
    mode: Any,
    method: Any,
    workers: int | None = None,
    out: Any = None,
) -> Array | None:
    """`convolve`, or with the option for it `correlate`."""
    if type(a) is not ndarray or type(b) is not ndarray:
        a, b = as_array(a), as_array(b)
    if a is None or b is None or type(mode) is not str or type(method) is not str:
        return None
    key = a.shape, a.strides, a.dtype, b.shape, b.strides, b.dtype, mode, method, options
    handle = _usual.get(key) if out is None else None
    if handle is _LEFT:
        return None
    if handle and type(result := convolve(handle, a, b, None, workers)) is ndarray:
        return result
    if method == "auto" and convolver.windows_of(a.shape, b.shape, mode, None, options):
        from scipy.signal import choose_conv_method

        operands = (b, a) if mode == "valid" and b.size > a.size else (a, b)
        method = choose_conv_method(*operands, mode)
    if method not in ("fft", "direct"):
        return None
    options |= _DIRECT if method == "direct" else 0
    if _are_floats(a, b) and convolver.find(a, b, mode, None, options) is None:
        _usual.remember(key, _LEFT)
    return _with_options(a, b, mode, options, workers, out, key)


def _padded(a: Array, taps: Array, mode: str, options: int, padding: str, **fill: Any) -> Array:
    """The array with all the samples beyond its edges that the mode takes."""
    widths = []
    for n, m in zip(a.shape, taps.shape, strict=True):
        first, count = convolver.window(n, m, mode, options)
        widths.append((m - 1 - first, first + count - n))
    return np.pad(a, widths, padding, **fill)  # type: ignore[call-overload, no-any-return]


def with_boundary(
    options: int, a: Any, b: Any, mode: Any, boundary: Any, fillvalue: Any
) -> Array | None:
    """`convolve2d`, or with the option for it `correlate2d`."""
    if type(a) is not ndarray or type(b) is not ndarray:
        a, b = as_array(a), as_array(b)
    if a is None or b is None or type(mode) is not str or type(boundary) is not str:
        return None
    if not isinstance(fillvalue, int | float):
        return None
    key = (
        a.shape,
        a.strides,
        a.dtype,
        b.shape,
        b.strides,
        b.dtype,
        mode,
        boundary,
        fillvalue,
        options,
    )
    if (handle := _usual.get(key)) and type(
        result := convolve(handle, a, b, None, None)
    ) is ndarray:
        return result
    if mode == "valid" and options and b.size > a.size and "c" in a.dtype.kind + b.dtype.kind:
        return None  # SciPy swaps the arrays, and then conjugates the other one
    options |= _DIRECT | (convolver.CENTRES_LATE if options else 0)
    padding = _PADDINGS.get(boundary)
    found = convolver.find(a, b, mode, None, options) if padding and a.ndim == 2 else None
    if not (found and padding) or (fillvalue and np.result_type(a.dtype, b.dtype) != found.dtype):
        return None
    if mode == "valid" or (padding == "constant" and not fillvalue):
        return _with_options(a, b, mode, options, None, None, key)
    if padding == "constant":
        a = _padded(
            a.astype(found.dtype, copy=False), b, mode, options, padding, constant_values=fillvalue
        )
    else:
        a = _padded(a, b, mode, options, padding)
    return _with_options(a, b, "valid", options, None, None)
