"""What a transform does to an array's shape and dtype, and the C plan for it."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from .arguments import INTEGER_CODES, code_of
from .library import error_for, lib
from .native import Handle, handle_bytes, likeness, make_handle, shortcuts

Shape: TypeAlias = tuple[int, ...]

FROM_REALS = (lib.SANGI_RFFT, lib.SANGI_IHFFT)
TO_REALS = (lib.SANGI_IRFFT, lib.SANGI_HFFT)
COMPLEX = (lib.SANGI_FFT, lib.SANGI_IFFT)
TRIGONOMETRIC = range(lib.SANGI_DCT1, lib.SANGI_DST4 + 1)

_COMPLEX_OF = {code: np.dtype(code.upper()) for code in "fdg"}
_LOADED_AS = {"f": "f", "F": "F", "d": "df" + INTEGER_CODES, "D": "DF"}  # in either byte order
_REAL_OF = {code: np.dtype(code.lower()) for code in "FDG"}


class Call:
    """One transform of one layout of array.

    `input_dtype` starts as the floating type that the input has or is to be converted to.
    """

    __slots__ = ("axes", "dtype", "handle", "input_dtype", "kind", "lengths", "options", "shape")

    def __init__(
        self,
        kind: int,
        options: int,
        lengths: Shape,
        axes: Shape,
        input_shape: Shape,
        input_dtype: np.dtype[Any],
    ) -> None:
        shape, dtype = list(input_shape), input_dtype
        for place, axis in enumerate(axes):
            shape[axis] = lengths[place]
        if options & lib._PACKED:
            pass
        elif kind in COMPLEX:
            if dtype.kind == "f":
                options, dtype = options | lib.SANGI_REAL_INPUT, _COMPLEX_OF[dtype.char]
        elif kind in FROM_REALS:
            shape[axes[-1]], dtype = lengths[-1] // 2 + 1, _COMPLEX_OF[dtype.char]
        elif kind in TO_REALS:
            input_dtype = _COMPLEX_OF.get(dtype.char, dtype)
            dtype = _REAL_OF[input_dtype.char]
        elif kind == lib.SANGI_STEREO:
            shape[axes[-1]] = 2 * (lengths[-1] // 2 + 1)
        self.kind, self.options, self.lengths, self.axes = kind, options, lengths, axes
        self.input_dtype, self.dtype, self.shape = input_dtype, dtype, tuple(shape)
        self.handle: Handle | None = None

    @property
    def size(self) -> int:
        """In bytes, without the tables."""
        return 0 if self.handle is None else handle_bytes(self.handle)

    def fits_in(self, shape: Shape) -> bool:
        """Whether the result is nowhere longer than that."""
        return all(length <= had for length, had in zip(self.shape, shape, strict=True))

    def can_load(self, dtype: np.dtype[Any]) -> bool:
        """Whether this dtype is `input_dtype`, or one that the kernels convert as they load it."""
        if dtype == self.input_dtype:
            return True
        return code_of(dtype) in _LOADED_AS.get(self.input_dtype.char, "")

    def make_plan(
        self, shape: Shape, strides: Shape, dtype: np.dtype[Any], out_strides: Shape | None
    ) -> None:
        """By default the output is C-contiguous. A new one with other strides must be dense."""
        # Type 1 needs two points, but like SciPy we let that pass where there is nothing to do.
        kind = lib.SANGI_DCT2 if self.kind == lib.SANGI_DCT1 and 0 in self.shape else self.kind
        handle = make_handle(
            kind, self.options, self.axes, self.dtype, self.lengths,
            shape, strides, dtype, self.shape, out_strides,
        )  # fmt: skip
        if type(handle) is int:
            raise error_for(handle, f"cannot transform lengths {list(self.lengths)}")
        self.handle = handle

    def remember(self, key: bytes, workers: int | None, new_dtype: Any, is_pattern: bool) -> None:
        """Lets `repeat` serve it. A pattern takes its lengths from its input, whatever they are."""
        shortcuts.remember(key, (self.handle, workers, new_dtype), self.size)
        if is_pattern:
            pattern = self.kind, self.options, self.axes, self.dtype, workers
            shortcuts.remember(likeness(key), pattern)
