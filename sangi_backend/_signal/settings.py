"""The arguments that SciPy's spectral functions share, and remembering what they come to."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._core.arguments import INTEGER_CODES, Array, code_of
from .._core.library import lib
from .._core.memory import Store
from .._core.warning import warn
from .framer import Layout

_TRENDS = {"constant": 1, "c": 1, "linear": 2, "l": 2}


class DeclinedError(Exception):
    """The call is one for SciPy's own code, which also words its errors."""


def expect(condition: object) -> None:
    if not condition:
        raise DeclinedError


def layout_of(x: Array) -> Layout:
    return x.shape, x.strides, x.dtype


def expect_signal(layout: Layout, axis: Any) -> None:
    shape, _, dtype = layout
    expect(code_of(dtype) in "fdFD" + INTEGER_CODES and 0 not in shape and len(shape) < 63)
    expect(isinstance(axis, int | np.integer) and -len(shape) <= axis < len(shape))


def count_of(value: Any, default: int, truncates: bool = True) -> int:
    """Most of SciPy's functions take the whole part of a float."""
    if value is None:
        return default
    kinds = int | np.integer | float if truncates else int | np.integer
    expect(isinstance(value, kinds) and abs(value) <= lib.SANGI_MAX_LENGTH)
    return int(value)


def rate_of(fs: Any) -> float:
    expect(isinstance(fs, int | np.integer | float) and 1e-300 < fs < 1e300)
    return float(fs)


def fitted_by(detrend: Any) -> int:
    """The terms of the trend. SciPy's code runs a callable for each frame."""
    if detrend is None or detrend is False:
        return 0
    expect(type(detrend) is str and detrend in _TRENDS)
    return _TRENDS[detrend]


def is_named(window: Any) -> bool:
    return type(window) in (str, tuple)


def real_window(window: Any) -> Array:
    """Of the caller's own. It stays float32, since SciPy then rounds what it derives from it."""
    expect(type(window) in (np.ndarray, list))
    array = np.asarray(window)
    expect(array.ndim == 1 and array.size and code_of(array.dtype) in "fd" + INTEGER_CODES)
    return array if array.dtype.char == "f" else array.astype(float, copy=False)


def window_of(window: Any, length: int) -> Array:
    if is_named(window):
        from scipy.signal import get_window

        try:
            window = get_window(window, length)
        except Exception:  # whatever it is, SciPy's code will come to it in its turn
            raise DeclinedError from None
    array = real_window(window)
    expect(len(array) == length)
    return array


def total(terms: Array) -> Any:
    """SciPy adds these one after another, which shows in float32."""
    return terms.cumsum()[-1] if terms.dtype.char == "f" else terms.sum()


def expect_positive(number: Any) -> None:
    expect(0 < number < math.inf)


def frequencies(padded: int, rate: float, is_onesided: bool) -> Array:
    return (np.fft.rfftfreq if is_onesided else np.fft.fftfreq)(padded, 1 / rate)


class Planned(NamedTuple):
    """A call, for any samples of its layout."""

    run: Callable[[tuple[Array, ...], int | None], Any]  # of the arrays and the workers
    size: int  # of the arrays that it holds
    warnings: list[str]


Planner: TypeAlias = Callable[..., Planned]  # of the arrays' layouts, and then the other arguments
_planned: Store[tuple[Any, ...], Planned] = Store()


def serve(
    planner: Planner, arrays: tuple[Array, ...], settings: tuple[Any, ...], workers: int | None
) -> Any:
    """None if the call is declined. A window that is an array has no hash, so such a call is never
    remembered: the array's samples may change."""
    layouts = tuple(map(layout_of, arrays))
    key: tuple[Any, ...] | None = (planner, layouts, settings, tuple(map(type, settings)))
    try:
        planned = _planned.get(key)  # type: ignore[arg-type]
    except TypeError:
        planned = key = None
    if planned is None:
        try:
            planned = planner(layouts, *settings)
        except DeclinedError:
            return None
        if key:
            _planned.remember(key, planned, planned.size)
    answer = planned.run(arrays, workers)
    for message in planned.warnings if answer is not None else ():
        warn(message, UserWarning)
    return answer
