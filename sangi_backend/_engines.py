"""Transforms of one length that hold their own tables, and a view of what the planner chose."""

from __future__ import annotations

import re
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TextIO

import numpy as np

from . import _arguments as arguments
from ._arguments import Array, Norm
from ._calls import TO_REALS, Call, Layout, Shape, transform
from ._library import describe, lib

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

Algorithm = Literal["cooley-tukey", "bluestein", "rader", "pfa"] | None

ALGORITHMS = {  # the option, and the lengths that it serves
    "cooley-tukey": (lib.SANGI_COOLEY_TUKEY, "a composite length, or a prime of at most 61"),
    "bluestein": (lib.SANGI_BLUESTEIN, "a length of at most 2**40"),
    "rader": (lib.SANGI_RADER, "a prime length below 2**31"),
    "pfa": (lib.SANGI_PFA, "a length below 2**31 with two coprime factors"),
}
EXPLAINED = {
    **{name: getattr(lib, f"SANGI_{name.upper()}") for name in ("fft", "ifft", "rfft", "irfft")},
    **{f"dct{i + 1}": lib.SANGI_DCT1 + i for i in range(4)},
    **{f"dst{i + 1}": lib.SANGI_DST1 + i for i in range(4)},
}
_REMEMBERED_LAYOUTS = 16


class MathError(ValueError):
    """The input's length is not the one that the engine was made for."""


def _option_for(algorithm: Algorithm) -> int:
    if algorithm is not None and algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
    return int(ALGORITHMS[algorithm][0]) if algorithm else 0


def _plan_rows(kind: int, n: int, rows: int, dtype: np.dtype[Any], algorithm: Algorithm) -> Any:
    """A plan that holds its tables, for contiguous rows in the precision of `dtype`."""
    takes_complex = kind in (lib.SANGI_FFT, lib.SANGI_IFFT, *TO_REALS)
    dtype = np.dtype(dtype.char.upper() if takes_complex else dtype.char.lower())
    shape = rows, n // 2 + 1 if kind in TO_REALS else n
    layout = Layout(kind, _option_for(algorithm), [n], [1], shape, dtype)
    try:
        return layout.plan(shape, (shape[1] * dtype.itemsize, dtype.itemsize), None)
    except ValueError as error:
        if algorithm is None:
            raise
        inner = "" if kind in (lib.SANGI_FFT, lib.SANGI_IFFT) else " in the complex transform within"
        needs = ALGORITHMS[algorithm][1]
        raise ValueError(f"{algorithm} cannot serve n={n}: it needs {needs}{inner}") from error


def _prepare(
    n: int,
    precision: str,
    option: int,
    shape: Shape,
    strides: Shape,
    dtype: np.dtype[Any],
    out_strides: Shape | None,
    kind: int,
    axis: int,
    norm: Norm,
) -> Call:
    axis = arguments.checked_axis(axis, len(shape))
    expected = n // 2 + 1 if kind in TO_REALS else n
    if shape[axis] != expected:
        raise MathError(f"x has length {shape[axis]} along axis {axis}, but {expected} is expected")
    options = option | arguments.scaling(norm, kind in (lib.SANGI_IFFT, lib.SANGI_IRFFT))
    if kind == lib.SANGI_RFFT:
        arguments.check_real(dtype)
    working = np.dtype(precision if kind == lib.SANGI_RFFT else precision.upper())
    return Call(Layout(kind, options, [n], [axis], shape, working), shape, strides, dtype, out_strides)


class _Engine:
    _kinds: ClassVar[tuple[int, int]]
    _dtypes: ClassVar[str]

    def __init__(self, n: int, dtype: DTypeLike, algorithm: Algorithm) -> None:
        self._n, self._dtype = arguments.checked_length("n", n), np.dtype(dtype)
        if self._dtype.char not in self._dtypes or not self._dtype.isnative:
            names = ", ".join(np.dtype(code).name for code in self._dtypes)
            raise TypeError(f"dtype must be one of {names}, not {self._dtype}")
        self._demand = algorithm
        self._plan = _plan_rows(self._kinds[0], self._n, 1, self._dtype, algorithm)
        prepare = partial(_prepare, self._n, self._dtype.char.lower(), _option_for(algorithm))
        self._prepare = lru_cache(_REMEMBERED_LAYOUTS, typed=True)(prepare)

    @property
    def n(self) -> int:
        """The number of samples."""
        return self._n

    @property
    def dtype(self) -> np.dtype[Any]:
        """The samples' dtype. Other input is converted to its precision."""
        return self._dtype

    @property
    def algorithm(self) -> str:
        """The outermost algorithm of the complex transform, as asked for or as chosen."""
        return str(re.findall("|".join(ALGORITHMS), describe(self._plan))[0])

    def fft(
        self, x: ArrayLike, axis: int = -1, norm: Norm = None, *,
        out: Array | None = None, workers: int | None = None,
    ) -> Array:  # fmt: skip
        """The forward transform along `axis`. A wrong length raises `MathError`."""
        return transform((self._kinds[0], axis, norm), x, False, workers, None, out, self._prepare)

    def ifft(
        self, x: ArrayLike, axis: int = -1, norm: Norm = None, *,
        out: Array | None = None, workers: int | None = None,
    ) -> Array:  # fmt: skip
        """The inverse transform along `axis`. A wrong length raises `MathError`."""
        return transform((self._kinds[1], axis, norm), x, False, workers, None, out, self._prepare)

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}({self.n}, dtype={self.dtype.name!r}, algorithm={self.algorithm!r})"

    # A stored format: the constructor's arguments, by name. Keys may be added, never changed.
    def __getstate__(self) -> dict[str, Any]:
        return {"n": self._n, "dtype": self._dtype.char, "algorithm": self._demand}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _Engine.__init__(self, state["n"], state["dtype"], state["algorithm"])


class FFTEngine(_Engine):
    """A complex transform of length `n`. It may be shared between threads, and pickled.

    `algorithm` is "cooley-tukey", "bluestein", "rader" or "pfa"; by default, the cheapest.
    """

    __module__ = "sangi_backend"  # pickles name the public path
    _kinds, _dtypes = (lib.SANGI_FFT, lib.SANGI_IFFT), "FDG"

    def __init__(
        self, n: int, dtype: DTypeLike = np.complex128, *, algorithm: Algorithm = None
    ) -> None:
        super().__init__(n, dtype, algorithm)


class RealFFT(_Engine):
    """Like `FFTEngine`, between `n` real samples and their `n // 2 + 1` bins.

    For even `n`, `algorithm` applies to the complex transform of length `n // 2`.
    """

    __module__ = "sangi_backend"
    _kinds, _dtypes = (lib.SANGI_RFFT, lib.SANGI_IRFFT), "fdg"

    def __init__(
        self, n: int, dtype: DTypeLike = np.float64, *, algorithm: Algorithm = None
    ) -> None:
        super().__init__(n, dtype, algorithm)


def explain(
    n: int,
    dtype: DTypeLike = np.complex128,
    *,
    kind: str = "fft",
    rows: int = 1,
    algorithm: Algorithm = None,
    file: TextIO | None = None,
) -> None:
    """Print the recipe for `rows` contiguous transforms of length `n`, in `dtype`'s precision.

    `kind` is "fft", "ifft", "rfft", "irfft", or "dct1" to "dst4".
    """
    if kind not in EXPLAINED:
        raise ValueError(f"kind must be one of {', '.join(EXPLAINED)}, not {kind!r}")
    n, rows = arguments.checked_length("n", n), arguments.checked_length("rows", rows)
    plan = _plan_rows(EXPLAINED[kind], n, rows, arguments.working_dtype(np.dtype(dtype)), algorithm)
    print(describe(plan), end="", file=file)
