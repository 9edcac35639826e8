"""What SciPy's Array API mode changes. Trial calls of SciPy find that out, since the variable
SCIPY_ARRAY_API need not be what decides."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from .aliases import Dtype
from .modules import imported
from .refusals import refusal

_MODE = "the Array API mode that SciPy enters with SCIPY_ARRAY_API"
# SciPy knows these libraries' arrays by their class, since not all declare a namespace.
_ARRAY_LIBRARIES = {"cupy", "dask", "jax", "jaxlib", "torch"}


class ForeignArrayError(TypeError):
    """The array belongs to another library, and SciPy would keep it there."""


class _ForeignArray:
    was_asked = False

    def __array_namespace__(self, **options: Any) -> Any:
        self.was_asked = True
        return np

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return np.zeros(1, dtype)


def _try_on_scipy(x: Any) -> None:
    imported("scipy.fft").fftshift(x)


@cache
def _keeps_foreign_arrays() -> bool:
    x = _ForeignArray()
    with suppress(Exception):  # whatever SciPy goes on to want of a real array
        _try_on_scipy(x)
    return x.was_asked


@cache
def _refuses(array_class: type, dtype: type) -> bool:
    try:
        _try_on_scipy(np.zeros((1, 1), dtype).view(array_class))
    except TypeError:
        return True
    return False


def class_name(x: Any) -> str:
    return f"{type(x).__module__}.{type(x).__qualname__}".removeprefix("builtins.")


def check_class(x: Any) -> None:
    if isinstance(x, np.ndarray):
        for base in type(x).__mro__:
            is_odd = base.__module__.startswith("numpy") and base.__name__ in (
                "MaskedArray",
                "matrix",
            )
            if is_odd and _refuses(base, float):
                raise refusal(TypeError, f"x is a {class_name(x)}, which {_MODE} does not support")
    elif not isinstance(x, list | tuple | np.generic):
        libraries = {base.__module__.partition(".")[0] for base in type(x).__mro__}
        is_foreign = hasattr(x, "__array_namespace__") or libraries & _ARRAY_LIBRARIES
        if is_foreign and _keeps_foreign_arrays():
            raise ForeignArrayError(
                f"x is a {class_name(x)}, which stays in its own library in {_MODE}; "
                "convert it with numpy.asarray to have sangi transform it"
            )


def check_dtype(dtype: Dtype) -> None:
    if dtype.kind not in "biufc" and _refuses(np.ndarray, object):
        message = f"x has dtype {dtype}; only boolean and numerical ones are supported"
        raise refusal(TypeError, message)
