"""The convolutions of whole arrays."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from .._core.aliases import Array, ArrayLike, Integers
from .._core.arguments import worker_count
from .._core.library import lib
from .._core.native import with_room
from .._core.out import copy_into
from .._signal.convolutions import by_method, by_transforms
from .._signal.settings import as_array
from ._scipy import by_scipy

Mode: TypeAlias = Literal["full", "same", "valid"]
Method: TypeAlias = Literal["auto", "direct", "fft"]
_CONVOLVE, _CORRELATE = partial(by_method, 0), partial(by_method, lib.SANGI_CORRELATE)


def _call(
    name: str, ours: Callable[..., Array | None], workers: int | None, out: Any, *args: Any
) -> Array:
    workers = None if workers is None else worker_count(workers)
    if isinstance(out, np.ndarray):
        arrays = (with_room(np.array, x) if _may_overlap(x, out) else x for x in args[:2])
        args = *arrays, *args[2:]
    result = ours(*args, workers, out)
    if result is not None:
        return result
    answer: Array = by_scipy(name, workers, *args)
    return answer if out is None else copy_into(out, np.asarray(answer))


def _may_overlap(x: Any, out: Array) -> bool:
    array = as_array(x)
    return array is not None and bool(np.may_share_memory(array, out))


def fftconvolve(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", axes: Integers = None,
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.fftconvolve`, by whichever method is the quickest for these sizes.

    {parameters}

    Returns
    -------
    result : ndarray
        The convolution, in the shape that `mode` gives.

    Examples
    --------
    >>> sangi.signal.fftconvolve([1.0, 2.0, 3.0], [1.0, 1.0])
    array([1., 3., 5., 3.])
    """
    return _call("fftconvolve", by_transforms, workers, out, in1, in2, mode, axes)


def oaconvolve(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", axes: Integers = None,
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.oaconvolve`, the same as `fftconvolve`, which uses blocks where they help.

    {parameters}

    Returns
    -------
    result : ndarray
        The convolution, in the shape that `mode` gives.

    Examples
    --------
    >>> sangi.signal.oaconvolve([1.0, 2.0, 3.0], [1.0, 1.0])
    array([1., 3., 5., 3.])
    """
    return _call("oaconvolve", by_transforms, workers, out, in1, in2, mode, axes)


def convolve(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", method: Method = "auto",
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.convolve`. It sums term by term wherever SciPy would.

    {parameters}

    Returns
    -------
    result : ndarray
        The convolution, in the shape that `mode` gives.

    Examples
    --------
    >>> sangi.signal.convolve([1.0, 2.0, 3.0], [1.0, 1.0])
    array([1., 3., 5., 3.])
    """
    return _call("convolve", _CONVOLVE, workers, out, in1, in2, mode, method)


def correlate(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", method: Method = "auto",
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.correlate`. It sums term by term wherever SciPy would.

    {parameters}

    Returns
    -------
    result : ndarray
        The correlation, in the shape that `mode` gives.

    Examples
    --------
    >>> sangi.signal.correlate([1.0, 2.0, 3.0], [1.0, 1.0])
    array([1., 3., 5., 3.])
    """
    return _call("correlate", _CORRELATE, workers, out, in1, in2, mode, method)
