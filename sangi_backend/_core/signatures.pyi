"""The signatures of the transforms, by which a type checker sees the precision of a result."""

# mypy: disable-error-code="overload-overlap, overload-cannot-match"

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .aliases import Array, Integers, Norm

_Single = TypeVar("_Single", bound=np.generic, covariant=True)
_Double = TypeVar("_Double", bound=np.generic, covariant=True)
_Long = TypeVar("_Long", bound=np.generic, covariant=True)
_Inexact = TypeVar("_Inexact", bound=np.inexact[Any])

SingleArray: TypeAlias = NDArray[np.float16 | np.float32 | np.complex64]
DoubleArray: TypeAlias = (
    NDArray[np.float64 | np.complex128 | np.integer[Any] | np.bool] | Sequence[complex]
)
LongArray: TypeAlias = NDArray[np.longdouble | np.clongdouble]

class OneAxis(Protocol[_Single, _Double, _Long]):
    @overload
    def __call__(
        self,
        x: SingleArray,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[_Single]: ...
    @overload
    def __call__(
        self,
        x: DoubleArray,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[_Double]: ...
    @overload
    def __call__(
        self,
        x: LongArray,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[_Long]: ...
    @overload
    def __call__(
        self,
        x: ArrayLike,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[Any]: ...

class ManyAxes(Protocol[_Single, _Double, _Long]):
    @overload
    def __call__(
        self,
        x: SingleArray,
        s: Integers = None,
        axes: Integers = ...,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[_Single]: ...
    @overload
    def __call__(
        self,
        x: DoubleArray,
        s: Integers = None,
        axes: Integers = ...,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[_Double]: ...
    @overload
    def __call__(
        self,
        x: LongArray,
        s: Integers = None,
        axes: Integers = ...,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[_Long]: ...
    @overload
    def __call__(
        self,
        x: ArrayLike,
        s: Integers = None,
        axes: Integers = ...,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        *,
        plan: None = None,
        out: Array | None = None,
    ) -> NDArray[Any]: ...

class CosineOneAxis(Protocol):
    @overload
    def __call__(
        self,
        x: NDArray[np.float16 | np.float32],
        type: int = 2,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[np.float32]: ...
    @overload
    def __call__(
        self,
        x: NDArray[np.integer[Any] | np.bool],
        type: int = 2,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[np.float64]: ...
    @overload
    def __call__(
        self,
        x: NDArray[_Inexact],
        type: int = 2,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[_Inexact]: ...
    @overload
    def __call__(
        self,
        x: ArrayLike,
        type: int = 2,
        n: int | None = None,
        axis: int = -1,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[Any]: ...

class CosineManyAxes(Protocol):
    @overload
    def __call__(
        self,
        x: NDArray[np.float16 | np.float32],
        type: int = 2,
        s: Integers = None,
        axes: Integers = None,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[np.float32]: ...
    @overload
    def __call__(
        self,
        x: NDArray[np.integer[Any] | np.bool],
        type: int = 2,
        s: Integers = None,
        axes: Integers = None,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[np.float64]: ...
    @overload
    def __call__(
        self,
        x: NDArray[_Inexact],
        type: int = 2,
        s: Integers = None,
        axes: Integers = None,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[_Inexact]: ...
    @overload
    def __call__(
        self,
        x: ArrayLike,
        type: int = 2,
        s: Integers = None,
        axes: Integers = None,
        norm: Norm = None,
        overwrite_x: bool = False,
        workers: int | None = None,
        orthogonalize: bool | None = None,
        *,
        out: Array | None = None,
    ) -> NDArray[Any]: ...
