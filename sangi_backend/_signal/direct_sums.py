"""Direct sums with the bits of the library's own, and the compiled loops of NumPy and scipy.signal
for them.

Programs test such sums for zero, truncate them and break ties among them, so the order of their
terms is part of their meaning.
"""

from __future__ import annotations

import math
from functools import cache, partial
from typing import Any

import numpy as np
from numpy import ndarray

from .._core.aliases import Array, Function, Shape, Values
from .._core.library import lib
from .._core.modules import imported
from .._core.trials import bits_agree, sample
from . import convolver
from .convolver import ALL_FAULTS, Request, Windows, window

_MODES = "valid", "same", "full"  # by SciPy's numbers, as are the boundaries
_BOUNDARIES = {0: lib._FILLED, 4: lib._REFLECTED, 8: lib._WRAPPED}
_MOST_RUNNING_TAPS = 11  # NumPy sums more of them, or complex ones, by BLAS in no fixed order
_CALL_CYCLES, _SCAN_CYCLES = 4000, 30_000  # our cost to reach C, and to find the extremes
_REAL_NUMBERS = int, float, np.integer, np.floating
_PYTHON_CYCLES = 30_000  # the cost of SciPy's `convolve` before it reaches a loop


def _sums_fit_a_double(terms: int, fill: float, a: Array, b: Array) -> bool:
    """Integers are summed as doubles, which are exact up to 2**53."""
    first, second = (max(int(x.max()), -int(x.min())) for x in (a, b))
    return terms * max(first, abs(int(fill))) * second <= 2**53


def _request(
    a: Array, b: Array, windows: Windows, terms: int, loop: str, head_start: int = 0, **fields: Any
) -> Request | None:
    """A request that matches the library's compiled `loop`, with `terms` products in each result.
    `head_start` is the cycles that the library would spend in Python first."""
    dtype, results = np.result_type(a, b), math.prod(count for _, count in windows.values())
    is_integer, is_blas = dtype.kind in "iu", loop == "dot"
    each = 40 + terms * dtype.itemsize / 48 if is_blas and not is_integer else 5 + 2 * terms
    summed_as = "d" if is_integer else dtype.char
    request = Request(
        windows, dtype, **fields, their_cycles=results * each + head_start - _CALL_CYCLES,
        has_their_bits=None if is_blas else partial(_agrees, loop, summed_as),
    )  # fmt: skip
    if is_integer and terms << 8 * (dtype.itemsize + b.itemsize) > 2**53:
        request = request._replace(
            conditions=(partial(_sums_fit_a_double, terms, request.fill),),
            their_cycles=request.their_cycles - _SCAN_CYCLES - a.size - b.size,
        )
    # SciPy's loops report no faults, but C's complex products treat infinities differently.
    tolerated = 0 if head_start or dtype.kind == "c" else ALL_FAULTS
    options = request.options | lib.SANGI_DIRECT
    return None if dtype.kind == "b" else request._replace(options=options, tolerated=tolerated)


def whole_request(
    a: Array, b: Array, windows: Windows, mode: str, options: int, keeps_order: bool,
    head_start: int = _PYTHON_CYCLES,
) -> Request | None:  # fmt: skip
    """For `convolve` and `correlate`. SciPy may swap the two arrays, which reverses the order of
    the terms, except in a correlation that `keeps_order`."""
    terms, dtype = min(a.size, b.size), np.result_type(a, b)
    is_numpys = a.ndim == 1 and (mode != "same" or a.size >= b.size)
    if is_numpys and (terms > _MOST_RUNNING_TAPS or dtype.kind != "f"):
        return _request(a, b, windows, terms, "dot", head_start, options=options)
    descends = b.size > a.size and (is_numpys or mode == "valid") and not keeps_order
    return _request(
        a, b, windows, terms, "correlate" if is_numpys else "_correlateND", head_start,
        options=options, order=lib._RUNNING, descends=descends,
    )  # fmt: skip


def _row(a: Array, b: Array, mode: str, options: int) -> Request | None:
    short, long = sorted((a.size, b.size))
    first, count = window(long, short, mode)
    if mode == "same" and b.size > a.size:  # NumPy swaps them, and reverses the results
        first = short // 2
    return whole_request(a, b, {0: (first, count)}, "full", options, False, head_start=1)


def correlate_row(options: int, a: Array, b: Array, mode: Any = 0) -> Array | None:
    """NumPy's `correlate2` if `options` is SANGI_CORRELATE. Otherwise it is `correlate`, to which
    `np.convolve` gives the shorter array second, and reversed."""
    mode = _MODES[mode] if type(mode) is int and 0 <= mode <= 2 else mode
    if type(mode) is not str or mode not in _MODES or a.ndim != 1 or b.ndim != 1:
        return None
    if b.size > a.size and not options:
        return None
    return convolver.run(_row, a, b if options else b[::-1], (mode, options))


def _holds(a: Array, b: Array) -> bool:
    return all(map(int.__ge__, a.shape, b.shape))


def _image(a: Array, b: Array, flips: int, mode: int, boundary: int, fill: float) -> Request | None:
    dtype = np.result_type(a, b)
    limits: Any = np.iinfo(dtype) if dtype.kind in "iu" else np.finfo("f")
    if a.ndim != 2 or boundary not in _BOUNDARIES or not (mode or _holds(a, b)):
        return None
    if not float(limits.min) <= fill <= min(float(limits.max), 2**53):
        return None
    windows = {
        axis: (m // 2, n) if mode == 1 and not flips else window(n, m, _MODES[mode])
        for axis, (n, m) in enumerate(zip(a.shape, b.shape, strict=True))
    }
    return _request(
        a, b, windows, b.size, "_convolve2d", order=lib._BY_FOURS, descends=flips,
        boundary=_BOUNDARIES[boundary], fill=int(fill) if dtype.kind in "iu" else fill,
    )  # fmt: skip


def convolve2d(*args: Any) -> Any:
    """`scipy.signal._sigtools._convolve2d`, or None for a call left to that."""
    if len(args) != 6:
        return None
    a, b, flips, mode, boundary, fill = args
    if type(a) is not ndarray or type(b) is not ndarray or b.ndim != 2 or mode not in (0, 1, 2):
        return None
    if not isinstance(fill, _REAL_NUMBERS) or not -(2**53) < fill < 2**53:
        return None
    return convolver.run(
        _image, a, b if flips else b[::-1, ::-1], (flips, mode, boundary, float(fill))
    )


def _volume(a: Array, b: Array, mode: int, shape: Shape) -> Request | None:
    """Unless the mode is "valid", SciPy has padded the signal to the length of the full result."""
    windows = {
        axis: window(n - m + 1 if mode else n, m, _MODES[mode])
        for axis, (n, m) in enumerate(zip(a.shape, b.shape, strict=True))
    }
    if not (a.ndim and _holds(a, b)) or shape != tuple(count for _, count in windows.values()):
        return None
    return _request(
        a, b, windows, b.size, "_correlateND", options=lib.SANGI_CORRELATE, order=lib._RUNNING
    )


def correlate_nd(*args: Any) -> Any:
    """`scipy.signal._sigtools._correlateND`, which fills `out` if that has the result's dtype."""
    if len(args) != 4:
        return None
    a, b, out, mode = args
    if not type(a) is type(b) is type(out) is ndarray or out.dtype != a.dtype:
        return None
    if mode not in (0, 1, 2) or not out.flags.carray:
        return None
    is_filled = a.dtype.isnative and np.can_cast(b.dtype, a.dtype)
    return convolver.run(_volume, a, b, (mode, out.shape), None, out if is_filled else None)


@cache
def _agrees(loop: str, code: str) -> bool:
    """Whether that loop of the library gives our bits, which depends on how it was compiled."""
    a, b = sample(code, (2, 10)), sample(code, (9, 2)).T
    trials: list[Values] = [(a, b, np.empty_like(a), 2), (a, b, a[:1, :2].copy(), 1)]
    if loop == "_convolve2d":
        trials = [(a, b, 1, 2, 0, 2), (a, b, 0, 1, 4, 0), (a, b, 1, 1, 8, 0), (a, b, 0, 0, 0, 0)]
    elif loop == "correlate":
        trials = [(a.ravel(), b[0], np.empty(12, code), 0)]

    def theirs(*args: Any) -> Any:
        if loop == "correlate":
            args[2][...] = np.correlate(*args[:2])
            return args[2]
        return getattr(imported("scipy.signal._sigtools"), loop)(*args)

    ours: Function = convolve2d if loop == "_convolve2d" else correlate_nd
    return bits_agree(theirs, ours, trials)
