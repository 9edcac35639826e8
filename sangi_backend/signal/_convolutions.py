"""The convolutions of whole arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from .._core.arguments import Array, Integers, worker_count
from .._core.library import lib
from .._core.out import copy_into
from .._signal.convolutions import by_method, by_transforms
from ._scipy import by_scipy

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Mode: TypeAlias = Literal["full", "same", "valid"]
Method: TypeAlias = Literal["auto", "direct", "fft"]


def _otherwise(name: str, workers: int | None, out: Any, *args: Any) -> Array:
    result = by_scipy(name, workers, *args)
    return result if out is None else copy_into(out, np.asarray(result))


def fftconvolve(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", axes: Integers = None,
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.fftconvolve`, by whichever method is the quickest for these sizes."""
    workers = None if workers is None else worker_count(workers)
    result = by_transforms(in1, in2, mode, axes, workers, out)
    return (
        _otherwise("fftconvolve", workers, out, in1, in2, mode, axes) if result is None else result
    )


def oaconvolve(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", axes: Integers = None,
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.oaconvolve`, the same as `fftconvolve`, which uses blocks where they help."""
    return fftconvolve(in1, in2, mode, axes, workers=workers, out=out)


def convolve(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", method: Method = "auto",
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.convolve`. It sums term by term wherever SciPy would."""
    workers = None if workers is None else worker_count(workers)
    result = by_method(0, in1, in2, mode, method, workers, out)
    return (
        _otherwise("convolve", workers, out, in1, in2, mode, method) if result is None else result
    )


def correlate(
    in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", method: Method = "auto",
    *, workers: int | None = None, out: Array | None = None,
) -> Array:  # fmt: skip
    """`scipy.signal.correlate`. It sums term by term wherever SciPy would."""
    workers = None if workers is None else worker_count(workers)
    result = by_method(lib.SANGI_CORRELATE, in1, in2, mode, method, workers, out)
    return (
        _otherwise("correlate", workers, out, in1, in2, mode, method) if result is None else result
    )
