"""Moving the zero frequency to the middle of a spectrum, and back."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._core.aliases import Array, ArrayLike, Integers
from ._core.docstrings import complete
from ._core.shifts import roll


def _shift(name: str, x: Any, axes: Any, sign: int) -> Array:
    if type(x) in (list, tuple):
        x = np.asarray(x)
    if type(x) is np.ndarray:
        chosen = tuple(range(x.ndim)) if axes is None else (axes,) if type(axes) is int else axes
        if type(chosen) in (list, tuple):
            result = roll(x, [sign * (x.shape[axis] // 2) for axis in chosen], chosen)
            if result is not None:
                return result
    import scipy.fft  # for objects, other libraries' arrays, and unusual arguments

    return getattr(scipy.fft, name)(x, axes)  # type: ignore[no-any-return]


@complete
def fftshift(x: ArrayLike, axes: Integers = None) -> Array:
    """Move the zero frequency to the middle, along `axes` or along all.

    {parameters}

    Returns
    -------
    y : ndarray
        A copy of `x`, rolled by half of each length.

    Examples
    --------
    >>> sangi.fftshift([0, 1, 2, -2, -1])
    array([-2, -1,  0,  1,  2])
    """
    return _shift("fftshift", x, axes, 1)


@complete
def ifftshift(x: ArrayLike, axes: Integers = None) -> Array:
    """The inverse of `fftshift`. They differ for an odd length.

    {parameters}

    Returns
    -------
    y : ndarray
        A copy of `x`, rolled back by half of each length.

    Examples
    --------
    >>> sangi.ifftshift([-2, -1, 0, 1, 2])
    array([ 0,  1,  2, -2, -1])
    """
    return _shift("ifftshift", x, axes, -1)
