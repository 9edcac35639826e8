"""From two arrays and a request to one call of C, which is planned when it is first seen."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy import ndarray

from .._core.aliases import Array, Dtype, Shape, Values
from .._core.arguments import INTEGER_CODES, code_of
from .._core.library import lib
from .._core.native import Handle, execute, make_convolver, planned, unless_unusual, with_room
from .._core.out import check_out, copy_into, unmask
from .._core.store import remembered
from .._core.trials import is_trying
from .framer import DOUBLE, dense_strides

Windows: TypeAlias = dict[int, tuple[int, int]]  # for each convolved axis: see `window`
Condition: TypeAlias = Callable[[Array, Array], bool]

ALL_FAULTS = -1  # to tolerate
_SERVED_CODES = "?fdFD" + INTEGER_CODES
_MOST_DIRECT_SCRATCH = 16 << 20  # bytes; the library's direct sums need none


class Request(NamedTuple):
    """`order` to `fill` are as in `struct linear_request` of csrc/signal/linear_plan.h."""

    windows: Windows
    dtype: Dtype  # of the result
    options: int = 0
    order: int = lib._ANY_ORDER
    descends: bool = False
    boundary: int = lib._FILLED
    fill: float = 0
    their_cycles: float = math.inf  # the library's estimated time, which we must beat
    has_their_bits: Callable[[], bool] | None = None  # checks them, where they must match
    conditions: tuple[Condition, ...] = ()  # on the values, which each call must meet
    tolerated: int = 0  # the floating-point faults that do not send the call to the library


class Convolver(NamedTuple):
    handle: Handle
    request: Request
    shape: Shape
    dtypes: tuple[Dtype, Dtype, Dtype]  # of the two operands and the result, as C sees them
    is_plain: bool  # there is nothing to convert and nothing to check


# Takes the two arrays and the settings. Its answer is remembered, so it must not read their values.
Rules: TypeAlias = Callable[..., Request | None]
_UNSEEN: Any = object()


def _are_served(a: Array, b: Array) -> bool:
    codes = code_of(a.dtype), code_of(b.dtype)
    return all(code in _SERVED_CODES for code in codes) and bool(
        a.ndim == b.ndim and a.size * b.size
    )


def transform_dtype(a: Array, b: Array) -> Dtype:
    """SciPy transforms integers as doubles."""
    return np.result_type(*(x.dtype if x.dtype.kind in "fc" else DOUBLE for x in (a, b)))


def window(n: int, m: int, mode: str) -> tuple[int, int]:
    """The index of the first result in the full convolution, and the number of results."""
    if mode == "full":
        return 0, n + m - 1
    return ((m - 1) // 2, n) if mode == "same" else (min(n, m) - 1, abs(n - m) + 1)


def loaded_dtype(given: Dtype, computed: Dtype) -> Dtype:
    """C converts any real dtype to double as it loads. For other precisions, Python converts."""
    if computed.char in "fFD":
        return computed
    return np.dtype("B") if given.kind == "b" else given


def plan(
    a: Array, b: Array, request: Request, out_strides: Shape | None = None
) -> Convolver | None:
    """None if the library would be quicker, would need much less memory, or has other bits."""
    if is_trying.get():  # the bits are being checked, on tiny arrays
        request = request._replace(their_cycles=math.inf, has_their_bits=None)
    if request.their_cycles <= 0:
        return None
    windows, is_direct = request.windows, request.options & lib.SANGI_DIRECT
    shape = tuple(windows[i][1] if i in windows else a.shape[i] for i in range(a.ndim))
    dtype = request.dtype if is_direct else transform_dtype(a, b)
    computed = DOUBLE if request.options & lib._WIDENED else dtype
    dtypes = loaded_dtype(a.dtype, computed), loaded_dtype(b.dtype, computed), dtype
    strides = [
        x.strides if loaded == x.dtype else dense_strides(x.shape, loaded.itemsize)
        for x, loaded in zip((a, b), dtypes, strict=False)
    ]
    strides.append(out_strides or dense_strides(shape, dtype.itemsize))
    dimensions = tuple(
        (a.shape[i], b.shape[i], *windows.get(i, (0, shape[i])), *(own[i] for own in strides))
        for i in sorted(range(a.ndim), key=lambda axis: axis not in windows)
    )
    options = request.options | (lib.SANGI_COMPLEX if dtype.kind == "c" else 0)
    handle = planned(
        make_convolver, options, len(windows), dimensions, *dtypes, shape, *request[3:7]
    )
    if type(handle) is int:
        return None  # it is too large, and SciPy will find that too
    if handle.cycles > request.their_cycles or (is_direct and handle.size > _MOST_DIRECT_SCRATCH):
        return None
    if request.has_their_bits and not request.has_their_bits():
        return None
    is_plain = dtypes == (a.dtype, b.dtype, request.dtype) and not request.conditions
    return Convolver(handle, request, shape, dtypes, is_plain)


def find(
    rules: Rules, a: Array, b: Array, settings: Values, out_strides: Shape | None = None
) -> Convolver | None:
    layouts = a.shape, a.strides, a.dtype, b.shape, b.strides, b.dtype, out_strides
    key = rules, layouts, settings, is_trying.get()
    convolver: Convolver | None = remembered.get(key, _UNSEEN)
    if convolver is _UNSEEN:
        request = rules(a, b, *settings) if _are_served(a, b) else None
        remembered.remember(key, convolver := request and plan(a, b, request, out_strides))
    return convolver


def run(
    rules: Rules, a: Array, b: Array, settings: Values,
    workers: int | None = None, out: Any = None,
) -> Array | None:  # fmt: skip
    """None for a call that the library is to answer. `out` must overlap neither array, unless the
    request is in place."""
    convolver = find(rules, a, b, settings)
    if convolver is None:
        return None
    if convolver.is_plain and out is None:
        answer = execute(convolver.handle, None, workers, a, b)
        if type(answer) is ndarray:
            return answer
        return unless_unusual(answer, convolver.request.tolerated)
    dtype, computed = convolver.request.dtype, convolver.dtypes[2]
    if out is not None:
        check_out(out, convolver.shape, dtype)
        convolver = find(rules, a, b, settings, out.strides) if dtype == computed else convolver
    if convolver is None or not all(holds(a, b) for holds in convolver.request.conditions):
        return None
    a, b = (
        x if x.dtype == loaded else with_room(x.astype, loaded, "C")
        for x, loaded in zip((a, b), convolver.dtypes, strict=False)
    )
    answer = execute(convolver.handle, out if dtype == computed else None, workers, a, b)
    if (result := unless_unusual(answer, convolver.request.tolerated)) is None:
        return None
    if dtype != computed:
        rounded = np.rint(result, result) if dtype.kind in "iu" else result
        result = with_room(rounded.astype, dtype)
        return result if out is None else copy_into(out, result)
    unmask(out)
    return result
