"""The Fourier transforms.

The arguments are scipy.fft's, and `out` is NumPy's: an array of the result's shape and dtype, with
any strides, which may overlap `x`.
"""

from __future__ import annotations

from ._core.aliases import Array, ArrayLike, Integers, Norm
from ._core.calls import Operation, publish
from ._core.library import lib


class _Family:
    """The three public functions of one kind of transform, such as fft, fft2 and fftn."""

    def __init__(self, name: str, kind: int, summary: str) -> None:
        along_one, over_many = Operation(kind).run, Operation(kind, many_axes=True).run

        @publish(name, f"Along one axis, {summary}.")
        def one_axis(
            x: ArrayLike, n: int | None = None, axis: int = -1, norm: Norm = None,
            overwrite_x: bool = False, workers: int | None = None, *,
            plan: None = None, out: Array | None = None,
        ) -> Array:  # fmt: skip
            return along_one(x, (n, axis, norm, None, None), overwrite_x, workers, plan, out)

        @publish(name + "2", f"Over two axes, {summary}.")
        def two_axes(
            x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: Norm = None,
            overwrite_x: bool = False, workers: int | None = None, *,
            plan: None = None, out: Array | None = None,
        ) -> Array:  # fmt: skip
            return over_many(x, (s, axes, norm, None, None), overwrite_x, workers, plan, out)

        @publish(name + "n", f"Over any axes, {summary}.")
        def many_axes(
            x: ArrayLike, s: Integers = None, axes: Integers = None, norm: Norm = None,
            overwrite_x: bool = False, workers: int | None = None, *,
            plan: None = None, out: Array | None = None,
        ) -> Array:  # fmt: skip
            return over_many(x, (s, axes, norm, None, None), overwrite_x, workers, plan, out)

        self.functions = one_axis, two_axes, many_axes


fft, fft2, fftn = _Family("fft", lib.SANGI_FFT, "the discrete Fourier transform").functions
ifft, ifft2, ifftn = _Family(
    "ifft", lib.SANGI_IFFT, "the inverse discrete Fourier transform"
).functions
rfft, rfft2, rfftn = _Family(
    "rfft", lib.SANGI_RFFT, "the Fourier transform of real input, as its half spectrum"
).functions
irfft, irfft2, irfftn = _Family(
    "irfft", lib.SANGI_IRFFT, "the inverse Fourier transform of a half spectrum, which is real"
).functions
hfft, hfft2, hfftn = _Family(
    "hfft", lib.SANGI_HFFT, "the real Fourier transform of a Hermitian signal, given its half"
).functions
ihfft, ihfft2, ihfftn = _Family(
    "ihfft", lib.SANGI_IHFFT, "the inverse transform of real input, as half of a Hermitian signal"
).functions
