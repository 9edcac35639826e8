"""The arguments that SciPy's spectral functions share, and remembering what they come to."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.fft import fftfreq, rfftfreq

from .._core import array_api
from .._core.arguments import INTEGER_CODES, Array, code_of
from .._core.library import lib
from .._core.memory import Store
from .._core.modules import imported
from .._core.warning import warn
from .declining import DeclinedError, attempt, expect
from .framer import Layout

_TRENDS = {"constant": 1, "c": 1, "linear": 2, "l": 2}


def as_array(x: Any) -> Array | None:
    """None unless SciPy would make a NumPy array of it. Other libraries' arrays may be dear to
    convert, and a call that is declined would do that twice."""
    if type(x) is not np.ndarray:
        if not isinstance(x, np.ndarray | list | tuple) and not hasattr(type(x), "to_numpy"):
            return None
        try:
            array_api.check_class(x)
        except TypeError:
            return None
    return np.asarray(x)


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


def window_maker() -> Any:
    """From its own module, since a program may have mocked the public name."""
    return imported("scipy.signal.windows._windows").get_window


def window_of(window: Any, length: int) -> Array:
    """One that comes with a warning is left to SciPy, which gives that at every call."""
    if is_named(window):
        try:
            expect(not (str(window[0]).startswith("cheb") and abs(window[1]) < 45))
            window = window_maker()(window, length)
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
    return (rfftfreq if is_onesided else fftfreq)(padded, 1 / rate)


class Planned(NamedTuple):
    """A call, for any samples of its layout."""

    run: Callable[[tuple[Array, ...], int | None], Any]  # of the arrays and the workers
    size: int  # of the arrays that it holds
    warning: str = ""


Planner: TypeAlias = Callable[..., Planned]  # of the arrays' layouts, and then the other arguments
_planned: Store[tuple[Any, ...], Any] = Store()


def serve(
    planner: Planner, arrays: tuple[Array, ...], settings: tuple[Any, ...], workers: int | None
) -> Any:
    """None if the call is declined. A window that is an array has no hash, so such a call is never
    remembered: the array's samples may change."""
    layouts = tuple(map(layout_of, arrays))
    key: Any = planner, layouts, settings, tuple(map(type, settings))
    try:
        planned = _planned.get(key, False)
    except TypeError:
        planned = key = False
    if planned is False:
        planned = attempt(planner, layouts, *settings)
        if key:
            _planned.remember(key, planned, planned.size if planned else 0)
    answer = planned and attempt(planned.run, arrays, workers)
    if answer and planned.warning:
        warn(planned.warning)
    return answer
