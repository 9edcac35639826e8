"""The names of types that many modules share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike as ArrayLike
else:
    ArrayLike = Any  # a program that does not use numpy.typing need not load it

Dtype: TypeAlias = np.dtype[Any]
Array: TypeAlias = np.ndarray[Any, Dtype]
Shape: TypeAlias = tuple[int, ...]  # or strides, axes or lengths
Layout: TypeAlias = tuple[Shape, Shape, Dtype]  # an array's shape, strides and dtype
Norm: TypeAlias = Literal["backward", "ortho", "forward"] | None
Integers: TypeAlias = SupportsIndex | Iterable[SupportsIndex] | None
Function: TypeAlias = Callable[..., Any]
Values: TypeAlias = tuple[Any, ...]
