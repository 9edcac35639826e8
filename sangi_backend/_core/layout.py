"""What a transform does to an array's shape and dtype, and the C plan for it."""

from __future__ import annotations

import math
import sys
from typing import Any, TypeAlias

import numpy as np

from .library import create_plan, ffi, lib

Shape: TypeAlias = tuple[int, ...]
# A call as C reads it: the plan's address, the result's shape, dtype and bytes, and the plan.
Handle: TypeAlias = tuple[int, Shape, np.dtype[Any], int, Any]

FROM_REALS = (lib.SANGI_RFFT, lib.SANGI_IHFFT)
TO_REALS = (lib.SANGI_IRFFT, lib.SANGI_HFFT)
COMPLEX = (lib.SANGI_FFT, lib.SANGI_IFFT)
TRIGONOMETRIC = range(lib.SANGI_DCT1, lib.SANGI_DST4 + 1)

_PRECISIONS = {"f": lib.SANGI_FLOAT, "d": lib.SANGI_DOUBLE, "g": lib.SANGI_LONG_DOUBLE}


class Call:
    """One transform of one layout of array.

    `input_dtype` starts as the floating type that the input has or is to be converted to.
    """

    __slots__ = (
        "axes",
        "dtype",
        "handle",
        "input_dtype",
        "kind",
        "lengths",
        "options",
        "plan",
        "shape",
    )

    def __init__(
        self,
        kind: int,
        options: int,
        lengths: list[int],
        axes: list[int],
        input_shape: Shape,
        input_dtype: np.dtype[Any],
    ) -> None:
        shape, code = list(input_shape), str(input_dtype.char)
        for axis, length in zip(axes, lengths, strict=True):
            shape[axis] = length
        if kind in FROM_REALS:
            shape[axes[-1]], code = lengths[-1] // 2 + 1, code.upper()
        elif kind in TO_REALS:
            input_dtype, code = np.dtype(code.upper()), code.lower()
        elif kind in COMPLEX and input_dtype.kind == "f":
            options, code = options | lib.SANGI_REAL_INPUT, code.upper()
        elif kind == lib.SANGI_STEREO:
            shape[axes[-1]] = 2 * (lengths[-1] // 2 + 1)
        self.kind, self.options, self.lengths, self.axes = kind, options, lengths, axes
        self.input_dtype, self.dtype, self.shape = input_dtype, np.dtype(code), tuple(shape)
        self.plan: Any = None

    def make_plan(self, shape: Shape, strides: Shape, out_strides: Shape | None) -> None:
        """For an input of `input_dtype`. By default the output is contiguous."""
        itemsize = self.dtype.itemsize
        if out_strides is None:
            stride, out_strides = itemsize, ()
            for length in reversed(self.shape):
                out_strides, stride = (stride, *out_strides), stride * length
            if out_strides[0] >= 2**63:
                raise ValueError(f"a result of shape {self.shape} is too large")
        dimensions = [
            (length, shape[axis], strides[axis], out_strides[axis])
            for axis, length in zip(self.axes, self.lengths, strict=True)
        ]
        for axis, length in enumerate(shape):
            if axis not in self.axes:
                dimensions.append((length, length, strides[axis], out_strides[axis]))
        if self.kind in TRIGONOMETRIC and self.dtype.kind == "c":  # the parts are a batch of two
            dimensions.append((2, 2, itemsize // 2, itemsize // 2))
        precision = _PRECISIONS[self.dtype.char.lower()]
        self.plan = create_plan(self.kind, precision, self.options, len(self.axes), dimensions)
        size = min(math.prod(self.shape) * itemsize, sys.maxsize)
        self.handle: Handle = (
            int(ffi.cast("uintptr_t", self.plan)),
            self.shape,
            self.dtype,
            size,
            self.plan,
        )
