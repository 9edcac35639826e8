"""From two arrays and a request to one call of C, which is planned when it is first seen."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy import ndarray

from .._core.arguments import INTEGER_CODES, Array, code_of
from .._core.layout import Shape
from .._core.library import lib
from .._core.memory import Store
from .._core.native import Handle, convolve, is_unusual, make_convolver, with_room
from .._core.out import check_out, copy_into, unmask
from .framer import DOUBLE, Dtype, dense_strides

Windows: TypeAlias = dict[int, tuple[int, int]]  # for each convolved axis: see `window`
Condition: TypeAlias = Callable[[Array, Array], bool]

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
    their_cycles: float = math.inf  # that the library would take, which we must beat
    has_their_bits: Callable[[], bool] | None = None  # None if it need not
    conditions: tuple[Condition, ...] = ()  # on the values, which each call must meet
    is_leaf: bool = False  # so it gives even a result that is not finite


class Convolver(NamedTuple):
    handle: Handle
    request: Request
    shape: Shape
    dtypes: tuple[Dtype, Dtype, Dtype]  # in which C has the two operands and the result
    is_plain: bool  # there is nothing to convert and nothing to check


Rules: TypeAlias = Callable[..., Request | None]  # of the arrays, whose values it does not read
_convolvers: Store[tuple[Any, ...], Convolver | None] = Store()
_UNSEEN: Any = object()


def _are_served(a: Array, b: Array) -> bool:
    codes = code_of(a.dtype), code_of(b.dtype)
    return all(code in _SERVED_CODES for code in codes) and bool(
        a.ndim == b.ndim and a.size * b.size
    )


def transform_dtype(a: Array, b: Array) -> Dtype:
    """SciPy transforms whole numbers as doubles."""
    return np.result_type(*(x.dtype if x.dtype.kind in "fc" else DOUBLE for x in (a, b)))


def window(n: int, m: int, mode: str) -> tuple[int, int]:
    """The first of the n + m - 1 sums that is wanted, and how many are."""
    if mode == "full":
        return 0, n + m - 1
    return ((m - 1) // 2, n) if mode == "same" else (min(n, m) - 1, abs(n - m) + 1)


def _loaded_dtype(given: Dtype, computed: Dtype) -> Dtype:
    """C loads any real dtype as doubles, and otherwise only the one that it works in."""
    if computed.char in "fFD":
        return computed
    return np.dtype("B") if given.kind == "b" else given


def plan(
    a: Array, b: Array, request: Request, out_strides: Shape | None = None
) -> Convolver | None:
    """None if the library would be quicker, would need much less memory, or has other bits."""
    if request.their_cycles <= 0:
        return None
    windows, is_direct = request.windows, request.options & lib.SANGI_DIRECT
    shape = tuple(windows[i][1] if i in windows else a.shape[i] for i in range(a.ndim))
    dtype = request.dtype if is_direct else transform_dtype(a, b)
    dtypes = _loaded_dtype(a.dtype, dtype), _loaded_dtype(b.dtype, dtype), dtype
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
    made = make_convolver(options, len(windows), dimensions, *dtypes, shape, *request[3:7])
    if isinstance(made, int):
        return None  # it is too large, and SciPy will find that too
    handle, cycles, scratch_bytes = made
    if cycles > request.their_cycles or (is_direct and scratch_bytes > _MOST_DIRECT_SCRATCH):
        return None
    if request.has_their_bits and not request.has_their_bits():
        return None
    is_plain = dtypes == (a.dtype, b.dtype, request.dtype) and not request.conditions
    return Convolver(handle, request, shape, dtypes, is_plain)


def find(
    rules: Rules, a: Array, b: Array, settings: tuple[Any, ...], out_strides: Shape | None = None
) -> Convolver | None:
    key = rules, a.shape, a.strides, a.dtype, b.shape, b.strides, b.dtype, settings, out_strides
    convolver: Convolver | None = _convolvers.get(key, _UNSEEN)
    if convolver is _UNSEEN:
        request = rules(a, b, *settings) if _are_served(a, b) else None
        _convolvers.remember(key, convolver := request and plan(a, b, request, out_strides))
    return convolver


def run(
    rules: Rules, a: Array, b: Array, settings: tuple[Any, ...],
    workers: int | None = None, out: Any = None,
) -> Array | None:  # fmt: skip
    """None for a call that the library is to answer. `out` must overlap neither array."""
    convolver = find(rules, a, b, settings)
    if convolver is None:
        return None
    if convolver.is_plain and out is None:
        answer = convolve(convolver.handle, a, b, None, workers)
        return answer if type(answer) is ndarray else _unless_unusual(convolver, answer)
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
    answer = convolve(convolver.handle, a, b, out if dtype == computed else None, workers)
    result = _unless_unusual(convolver, answer)
    if result is not None and dtype != computed:
        result = with_room(
            (np.rint(result, result) if dtype.kind in "iu" else result).astype, dtype
        )
        return result if out is None else copy_into(out, result)
    if result is not None and out is not None:
        unmask(out)
    return result


def _unless_unusual(convolver: Convolver, answer: Any) -> Array | None:
    result, faults = answer if type(answer) is tuple else (answer, 0)
    return None if is_unusual(faults) and not convolver.request.is_leaf else result
