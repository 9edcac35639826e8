"""What a transform does to an array's shape and dtype, and the C plan for it."""

from __future__ import annotations

import numpy as np

from .aliases import Dtype, Layout, Shape
from .arguments import INTEGER_CODES, code_of
from .library import error_for, lib
from .native import Handle, make_handle, planned

FROM_REALS = (lib.SANGI_RFFT, lib.SANGI_IHFFT)
TO_REALS = (lib.SANGI_IRFFT, lib.SANGI_HFFT)
INVERSES = (lib.SANGI_IFFT, lib.SANGI_IRFFT, lib.SANGI_IHFFT)
COMPLEX = (lib.SANGI_FFT, lib.SANGI_IFFT)
TRIGONOMETRIC = range(lib.SANGI_DCT1, lib.SANGI_DST4 + 1)

_COMPLEX_OF = {code: np.dtype(code.upper()) for code in "fdgFDG"}
_REAL_OF = {code: np.dtype(code.lower()) for code in "fdgFDG"}
_LOADED_AS = {"f": "f", "F": "F", "d": "df" + INTEGER_CODES, "D": "DF"}  # in either byte order


class Call:
    """One transform of one layout of array, with the `shape` and `dtype` of its result.

    `input_dtype` is the floating type that the input has, or is to be converted to.
    """

    def __init__(
        self, kind: int, options: int, lengths: Shape, axes: Shape, input_shape: Shape, dtype: Dtype
    ) -> None:
        shape, self.input_dtype = list(input_shape), dtype
        for place, axis in enumerate(axes):
            shape[axis] = lengths[place]
        shape[axis] = lib._result_length(kind, options, shape[axis])
        if kind in COMPLEX and dtype.kind == "f":
            options |= lib.SANGI_REAL_INPUT
        if options & lib._PACKED:
            pass
        elif kind in TO_REALS:
            self.input_dtype, dtype = _COMPLEX_OF[dtype.char], _REAL_OF[dtype.char]
        elif kind not in TRIGONOMETRIC:
            dtype = _COMPLEX_OF[dtype.char]
        self.kind, self.options, self.lengths, self.axes = kind, options, lengths, axes
        self.dtype, self.shape = dtype, tuple(shape)
        self.handle: Handle = None
        self.size = 0  # of the plan in bytes, without its tables

    def fits_in(self, shape: Shape) -> bool:
        """Whether the result is at most that long along every axis."""
        return all(length <= had for length, had in zip(self.shape, shape, strict=True))

    def can_load(self, dtype: Dtype) -> bool:
        """Whether this dtype is `input_dtype`, or one that the kernels convert as they load it."""
        if dtype == self.input_dtype:
            return True
        return code_of(dtype) in _LOADED_AS.get(self.input_dtype.char, "")

    def make_plan(self, layout: Layout, out_strides: Shape | None) -> None:
        """Without strides the result is in C order. A new result's strides must leave no gaps."""
        # Type 1 needs two points, but like SciPy we let that pass where there is nothing to do.
        kind = lib.SANGI_DCT2 if self.kind == lib.SANGI_DCT1 and 0 in self.shape else self.kind
        transform = kind, self.options, self.axes, self.dtype
        handle = planned(make_handle, transform, self.lengths, layout, out_strides)
        if type(handle) is int:
            raise error_for(handle, f"cannot transform lengths {list(self.lengths)}")
        self.handle, self.size = handle, handle.size
