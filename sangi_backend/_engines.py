"""Transforms of one length that hold their own tables, and a view of what the planner chose."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Literal, TextIO

import numpy as np

from ._core import arguments
from ._core.aliases import Array, ArrayLike, Dtype, Norm, Shape
from ._core.calls import Operation, Settings
from ._core.docstrings import complete
from ._core.layout import COMPLEX, TO_REALS, Call
from ._core.library import lib
from ._core.native import Handle, algorithm_of, describe
from ._core.store import Store

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

Algorithm = Literal["cooley-tukey", "bluestein", "rader", "pfa"] | None

ALGORITHMS = {  # the option, and the lengths that it serves
    "cooley-tukey": (lib.SANGI_COOLEY_TUKEY, "a composite length, or a prime of at most 61"),
    "bluestein": (lib.SANGI_BLUESTEIN, "a length of at most 2**40"),
    "rader": (lib.SANGI_RADER, "a prime length below 2**31"),
    "pfa": (lib.SANGI_PFA, "a length below 2**31 with two coprime factors"),
}
EXPLAINED = {
    name: getattr(lib, f"SANGI_{name.upper()}")
    for name in ("fft", "ifft", "rfft", "irfft", *(c + n for c in ("dct", "dst") for n in "1234"))
}
_REMEMBERED_LAYOUTS = 16


class MathError(ValueError):
    """The input's length is not the one that the engine was made for.

    Examples
    --------
    >>> try:
    ...     sangi.FFTEngine(4).fft([1, 2, 3])
    ... except sangi.MathError as error:
    ...     print(error)
    x has length 3 along axis 0, but 4 is expected
    """


class _FixedLength(Operation):
    """An operation of one length and precision, whose plans hold their own tables."""

    def __init__(self, kind: int, n: int, dtype: Dtype, algorithm: Algorithm) -> None:
        super().__init__(kind, store=Store(2 * _REMEMBERED_LAYOUTS))  # each has two keys
        self.n, self.algorithm = n, algorithm
        if algorithm not in (None, *ALGORITHMS):
            raise ValueError(f"algorithm must be one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
        self.options = ALGORITHMS[algorithm][0] if algorithm else 0
        self.inputs = n // 2 + 1 if kind in TO_REALS else n
        self.dtype = np.dtype(
            dtype.char.upper() if kind in COMPLEX + TO_REALS else dtype.char.lower()
        )

    def check(self, shape: Shape, dtype: Dtype, settings: Settings) -> Call:
        axis = arguments.checked_axis(settings[1], len(shape))
        if self.dtype.kind == "f":
            arguments.check_real(dtype)
        if shape[axis] != self.inputs:
            raise MathError(
                f"x has length {shape[axis]} along axis {axis}, but {self.inputs} is expected"
            )
        options = self.options | arguments.scaling(settings[2], self.inverse)
        return Call(self.kind, options, (self.n,), (axis,), shape, self.dtype)

    def plan_rows(self, rows: int) -> Handle:
        shape, itemsize = (rows, self.inputs), self.dtype.itemsize
        call = self.check(shape, self.dtype, (None, 1, None, None, None))
        try:
            call.make_plan((shape, (self.inputs * itemsize, itemsize), self.dtype), None)
        except ValueError as error:
            if self.algorithm is None:
                raise
            needs = ALGORITHMS[self.algorithm][1]
            where = "" if self.kind in COMPLEX else " in the complex transform within"
            message = f"{self.algorithm} cannot serve n={self.n}: it needs {needs}{where}"
            raise ValueError(message) from error
        return call.handle


class _Engine:
    _kinds: ClassVar[tuple[int, int]]
    _dtypes: ClassVar[str]

    def __init__(self, n: int, dtype: DTypeLike, algorithm: Algorithm) -> None:
        self._n, self._dtype = arguments.checked_length("n", n), np.dtype(dtype)
        if arguments.code_of(self._dtype) not in self._dtypes or not self._dtype.isnative:
            names = ", ".join(np.dtype(code).name for code in self._dtypes)
            raise TypeError(f"dtype must be one of {names}, not {self._dtype}")
        self._forward, self._inverse = (
            _FixedLength(kind, self._n, self._dtype, algorithm) for kind in self._kinds
        )
        self._plan = self._forward.plan_rows(1)

    @property
    def n(self) -> int:
        """The number of samples."""
        return self._n

    @property
    def dtype(self) -> Dtype:
        """The samples' dtype. Other input is converted to its precision."""
        return self._dtype

    @property
    def algorithm(self) -> str:
        """The outermost algorithm of the complex transform, as asked for or as chosen."""
        return algorithm_of(self._plan)

    @complete
    def fft(
        self, x: ArrayLike, axis: int = -1, norm: Norm = None, *,
        out: Array | None = None, workers: int | None = None,
    ) -> Array:  # fmt: skip
        """The forward transform along `axis`. A wrong length raises `MathError`.

        {parameters}

        Returns
        -------
        bins : ndarray
            There are `n` of them, or `n // 2 + 1` for `RealFFT`.

        Examples
        --------
        >>> abs(sangi.RealFFT(4).fft([1, 1, 1, 1]))
        array([4., 0., 0.])
        """
        return self._forward.run(x, (None, axis, norm, None, None), False, workers, None, out)

    @complete
    def ifft(
        self, x: ArrayLike, axis: int = -1, norm: Norm = None, *,
        out: Array | None = None, workers: int | None = None,
    ) -> Array:  # fmt: skip
        """The inverse transform along `axis`. A wrong length raises `MathError`.

        {parameters}

        Returns
        -------
        samples : ndarray
            There are `n` of them.

        Examples
        --------
        >>> sangi.RealFFT(4).ifft([4, 0, 0])
        array([1., 1., 1., 1.])
        """
        return self._inverse.run(x, (None, axis, norm, None, None), False, workers, None, out)

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}({self.n}, dtype={self.dtype.name!r}, algorithm={self.algorithm!r})"

    # A stored format: the constructor's arguments, by name. Keys may be added, never changed.
    def __getstate__(self) -> dict[str, Any]:
        return {"n": self._n, "dtype": self._dtype.char, "algorithm": self._forward.algorithm}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _Engine.__init__(self, state["n"], state["dtype"], state["algorithm"])


class FFTEngine(_Engine):
    """A complex transform of one length that holds its own tables.

    It may be shared between threads, and pickled.

    Parameters
    ----------
    n : int
        The number of samples.
    dtype : dtype, optional
        A complex dtype, to whose precision any input is converted.
    algorithm : {"cooley-tukey", "bluestein", "rader", "pfa"}, optional
        By default, the cheapest.

    Examples
    --------
    >>> engine = sangi.FFTEngine(4)
    >>> engine.ifft(engine.fft([1, 2, 3, 4])).real
    array([1., 2., 3., 4.])
    """

    _kinds, _dtypes = (lib.SANGI_FFT, lib.SANGI_IFFT), "FDG"

    def __init__(
        self, n: int, dtype: DTypeLike = np.complex128, *, algorithm: Algorithm = None
    ) -> None:
        super().__init__(n, dtype, algorithm)


class RealFFT(_Engine):
    """Like `FFTEngine`, between `n` real samples and their `n // 2 + 1` bins.

    For even `n`, `algorithm` applies to the complex transform of length `n // 2`.

    Parameters
    ----------
    n : int
        The number of samples.
    dtype : dtype, optional
        A real dtype, to whose precision any input is converted.
    algorithm : {"cooley-tukey", "bluestein", "rader", "pfa"}, optional
        By default, the cheapest.

    Examples
    --------
    >>> sangi.RealFFT(8).fft(np.ones(8)).shape
    (5,)
    """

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
    """Print how sangi would compute a transform. The text is for people, and may change.

    Parameters
    ----------
    n : int
        The length.
    dtype : dtype, optional
        It sets the precision.
    kind : str, optional
        "fft", "ifft", "rfft", "irfft", or "dct1" to "dst4".
    rows : int, optional
        How many contiguous transforms there are.
    algorithm : str, optional
        As for `FFTEngine`.
    file : file, optional
        Where to print, instead of `sys.stdout`.

    Examples
    --------
    >>> sangi.explain(65537)  # doctest: +ELLIPSIS
    rader 65537 ...
    """
    if kind not in EXPLAINED:
        raise ValueError(f"kind must be one of {', '.join(EXPLAINED)}, not {kind!r}")
    n, rows = arguments.checked_length("n", n), arguments.checked_length("rows", rows)
    precision = arguments.working_dtype(np.dtype(dtype))
    plan = _FixedLength(EXPLAINED[kind], n, precision, algorithm).plan_rows(rows)
    print(describe(plan), end="", file=file)
