"""ndimage's two compiled loops for linear filters, as direct sums with their bits.

They sum in double whatever the dtypes, and then cast to the output's as C does.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._core.aliases import Array, Dtype, Function, Shape, Values
from .._core.arguments import INTEGER_CODES
from .._core.library import lib
from .._core.out import keeps_elements_apart
from .._core.trials import sample
from . import convolver
from .convolver import ALL_FAULTS, Request

_BOUNDARIES = dict(enumerate((lib._EDGE, lib._WRAPPED, lib._REFLECTED, lib._EVEN, lib._FILLED)))
_CONSTANT = 4  # among those modes
_EPSILON = 2.0**-52  # up to which ndimage takes weights for equal, or for zero


def _rules(
    x: Array, weights: Array, origins: Shape, terms: int, dtype: Dtype, options: int, *fields: Any
) -> Request | None:
    """ndimage skips a weight of zero, so a NaN that meets one spoils our sums but not its own."""
    windows = {
        axis: ((m - 1) // 2 - origin, n)
        for axis, (n, m, origin) in enumerate(zip(x.shape, weights.shape, origins, strict=True))
    }
    options |= lib.SANGI_DIRECT | lib.SANGI_CORRELATE | lib._WIDENED
    return Request(windows, dtype, options, *fields)._replace(
        their_cycles=x.size * (8 + 2 * terms), tolerated=ALL_FAULTS if terms == weights.size else 0
    )


def _fits_integers(x: Array, weights: Array, fill: float, out: Array) -> bool:
    """C does not say what a larger sum becomes."""
    peak = 65536 if x.itemsize <= 2 else max(float(x.max()), -float(x.min()))
    bound: float = (peak + abs(fill)) * sum(map(abs, weights.ravel().tolist()))
    return bound < 1 << (31 if out.itemsize < 8 else 62)


def _run(
    agrees: Function, x: Array, weights: Array, out: Array, mode: int, fill: float, origins: Any,
    order: int, terms: Any,
) -> bool | None:  # fmt: skip
    is_in_place, fill = np.may_share_memory(x, out), float(fill) if mode == _CONSTANT else 0.0
    if (
        mode not in _BOUNDARIES
        or str(fill) in ("nan", "-0.0")  # which would not do in a key
        or not {x.dtype.char, out.dtype.char} <= set("fd" + INTEGER_CODES)
        or not (out.shape == x.shape and out.dtype.isnative and out.flags.writeable)
        or not keeps_elements_apart(out)
        or (
            is_in_place
            and (order == lib._RUNNING or x.__array_interface__ != out.__array_interface__)
        )
        or (out.dtype.kind != "f" and not _fits_integers(x, weights, fill, out))
        or not agrees(out.dtype)
    ):
        return None
    fields = lib._IN_PLACE * is_in_place, order, False, _BOUNDARIES[mode], fill
    settings = tuple(map(operator.index, origins)), terms, out.dtype, *fields
    return convolver.run(_rules, x, weights, settings, None, np.asarray(out)) is not None or None


def correlate1d(
    agrees: Function, x: Array, weights: Array, axis: int, out: Array, mode: int, fill: float,
    origin: int,
) -> bool | None:  # fmt: skip
    taps, order = weights.tolist(), lib._ASYMMETRIC
    for sign in (-1, 1) * (len(taps) % 2):
        pairs = zip(taps[: len(taps) // 2], reversed(taps), strict=False)
        if not any(abs(a - sign * b) > _EPSILON for a, b in pairs):
            order = lib._ASYMMETRIC + sign
    shape, origins = [1] * x.ndim, [0] * x.ndim
    shape[axis], origins[axis] = len(taps), origin
    return _run(agrees, x, weights.reshape(shape), out, mode, fill, origins, order, len(taps))


def correlate(
    agrees: Function, x: Array, weights: Array, out: Array, mode: int, fill: float, origins: Any
) -> bool | None:
    if weights.ndim != x.ndim or any(map(int.__gt__, weights.shape, x.shape)):
        return None
    weights = np.where(abs(weights) > _EPSILON, weights, 0)
    return _run(
        agrees, x, weights, out, mode, fill, origins, lib._RUNNING, np.count_nonzero(weights)
    )


def line_trials(dtype: Dtype) -> Iterator[Values]:
    """The first gives doubles, since a narrower output hides whether SciPy fuses its products."""
    x, half = 100 * sample("f", (5, 99)), sample("d", (4,))
    for mode, weights in enumerate(
        [np.r_[half, 1, sign * half[::-1]] for sign in (1, -1, 2)] + [half] * 2
    ):
        yield x, weights, 1, np.zeros(x.shape, dtype if mode else float), mode, 0.3, 1


def image_trials(dtype: Dtype) -> Iterator[Values]:
    for x, *_, out, mode, fill, _ in line_trials(dtype):
        yield x, sample("d", (3, 4)), out, mode, fill, (0, 1)
