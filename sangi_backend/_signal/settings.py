"""Reading the arguments that SciPy's spectral functions share, and remembering their plans."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._core import array_api
from .._core.aliases import Array, Function, Layout, Values
from .._core.arguments import INTEGER_CODES, code_of
from .._core.library import lib
from .._core.modules import imported
from .._core.native import empty_like
from .._core.pieces import PIECE, in_pieces
from .._core.store import remembered
from .._core.warning import warn
from .declining import DeclinedError, attempt, expect

_TRENDS = {"constant": 1, "c": 1, "linear": 2, "l": 2}


def as_array(x: Any) -> Array | None:
    """None unless SciPy would make a NumPy array of it. Other libraries' arrays may be slow to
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
    """The number of terms in the trend that is removed. A callable is left to SciPy."""
    if detrend is None or detrend is False:
        return 0
    expect(type(detrend) is str and detrend in _TRENDS)
    return _TRENDS[detrend]


def is_named(window: Any) -> bool:
    return type(window) in (str, tuple)


def real_window(window: Any) -> Array:
    """A window that is given as samples. float32 stays so, since SciPy then scales in float32."""
    expect(type(window) in (np.ndarray, list))
    array = np.asarray(window)
    expect(array.ndim == 1 and array.size and code_of(array.dtype) in "fd" + INTEGER_CODES)
    return array if array.dtype.char == "f" else array.astype(float, copy=False)


def frame_length(window: Any, nperseg: Any) -> int:
    return count_of(nperseg, 256 if is_named(window) else len(real_window(window)))


def window_maker() -> Any:
    """`get_window` from its own module, since a program may have mocked the public name."""
    return imported("scipy.signal.windows._windows").get_window


def window_of(window: Any, length: int) -> Array:
    """The window's samples. One that SciPy warns about is declined, so that every call warns."""
    if is_named(window):
        try:
            expect(not (str(window[0]).startswith("cheb") and abs(window[1]) < 45))
            window = window_maker()(window, length)
        except Exception:  # SciPy's own code will raise it again
            raise DeclinedError from None
    array = real_window(window)
    expect(len(array) == length)
    return array


def total(terms: Array) -> Any:
    """Their sum. SciPy adds them in sequence, which makes a difference in float32."""
    return terms.cumsum()[-1] if terms.dtype.char == "f" else terms.sum()


def expect_positive(number: Any) -> None:
    expect(0 < number < math.inf)


def ramp(count: int, finish: Callable[[Array], object]) -> Function:
    """A function of the workers that gives a new array of the floats below `count`, after `finish`
    has changed them in place."""
    first = np.arange(float(min(count, PIECE)))
    if count <= PIECE:
        finish(first)
        return lambda workers: first.copy()

    def make(workers: int | None) -> Array:
        result = empty_like(np.broadcast_to(0, count), first.dtype)

        def fill(part: slice) -> None:
            finish(np.add(first[: part.stop - part.start], part.start, result[part]))

        in_pieces(fill, count, count, workers)
        return result

    return make


def frequencies(padded: int, rate: float, is_onesided: bool) -> Function:
    """A `ramp` with the bits of NumPy's `rfftfreq` or `fftfreq`."""

    def finish(k: Array) -> None:
        if not is_onesided:
            k[np.searchsorted(k, padded / 2) :] -= padded
        k *= 1 / (padded * (1 / rate))

    return ramp(padded // 2 + 1 if is_onesided else padded, finish)


class Planned(NamedTuple):
    """A checked call, ready for any arrays of the same layouts."""

    run: Function  # takes the arrays and the workers
    size: int  # the bytes of the arrays that it holds
    warning: str = ""


def _plan(planner: Function, layouts: Values, settings: Values, *types: type) -> Any:
    """The types only tell apart, in the store, settings that compare equal."""
    return attempt(planner, layouts, *settings)


def serve(planner: Function, inputs: Values, settings: Values, workers: int | None) -> Any:
    """The answer, or None if the call is declined. `planner` takes the layouts of the inputs and
    then the settings, and returns a `Planned`."""
    arrays = [x for x in map(as_array, inputs) if x is not None]
    if len(arrays) < len(inputs):
        return None
    layouts = tuple(map(layout_of, arrays))
    try:
        hash(settings)
    except TypeError:  # a window that is an array is not remembered, since its samples may change
        planned = _plan(planner, layouts, settings)
    else:
        planned = remembered[_plan, planner, layouts, settings, *map(type, settings)]
    answer = planned and attempt(planned.run, arrays, workers)
    if answer and planned.warning:
        warn(planned.warning)
    return answer
