"""SciPy's two compiled loops for recursive filters of reals."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from .._core.aliases import Array, Dtype, Function, Values
from .._core.library import lib
from .._core.native import empty_like, run_channels
from .._core.trials import sample
from .convolver import loaded_dtype

_SIGNS = np.array([1, 1, 1, -1, -1, -1], "b")  # C takes the denominator negated


def sosfilt(agrees: Function, sos: Array, x: Array, state: Array) -> bool | None:
    """`_sosfilt`, which works in place on rows and on their state."""
    is_usual = all(each.dtype == x.dtype and each.flags.carray for each in (sos, x, state))
    if not (is_usual and x.dtype.char in "fd" and sos.shape[1:] == (6,) and x.ndim == 2):
        return None
    if state.shape != (len(x), len(sos), 2) or not agrees(x.dtype):
        return None
    run_channels(lib._BIQUADS, sos * _SIGNS, x, x, state.reshape(len(x), -1), 1, 0)
    return True


def lfilter(agrees: Function, b: Array, a: Array, x: Array, axis: int, *initial: Array) -> Any:
    """`_linear_filter`. With an initial state, it returns the final one too."""
    dtypes, order = [each.dtype for each in (b, a, x, *initial)], max(a.size, b.size) - 1
    if any(each.kind not in "biuf" or each.char in "eg" for each in dtypes) or a.ndim * b.ndim != 1:
        return None
    dtype = reduce(np.promote_types, dtypes)
    if dtype.kind != "f" or not -x.ndim <= axis < x.ndim:
        return None
    shape = list(x.shape)
    shape[axis] = order
    for given in initial:
        if given.ndim != x.ndim or given.shape[axis] != order:
            return None
        if any(m not in (1, n) for m, n in zip(given.shape, shape, strict=True)):
            return None
    if not (0 < order <= lib._MAX_ORDER and a[0] and agrees(dtype)):
        return None
    matrix = np.zeros((2, order + 1), dtype)
    matrix[0, : b.size], matrix[1, : a.size] = b, a
    with np.errstate(all="ignore"):
        matrix /= matrix[1, 0] * _SIGNS[::3, None]
    x = x.astype(loaded_dtype(x.dtype, dtype), copy=False)
    y = empty_like(np.broadcast_to(0, x.shape), dtype)
    rows = [np.moveaxis(each, axis, -1)[None] for each in (x, y, *initial)]
    state = np.zeros((*rows[0].shape[:-1], order), dtype)
    state[...] = rows[2] if initial else 0
    run_channels(lib._ONE_SECTION, matrix.reshape(1, -1), *rows[:2], state, 1, 0)
    return (y, np.moveaxis(state[0], -1, axis).copy()) if initial else y


def section_trials(dtype: Dtype) -> Iterator[Values]:
    yield sample(dtype, (2, 6)), sample(dtype, (3, 20)), sample(dtype, (3, 2, 2))


def filter_trials(dtype: Dtype) -> Iterator[Values]:
    yield *sample(dtype, (3, 4))[1:], sample(dtype, (20, 3)), 0, sample(dtype, (3, 1))
