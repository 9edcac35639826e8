"""A user's program for `make lint`, whose type checker must see the precision of each result."""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import sangi_backend as sangi

single, double, counts = np.ones(8, np.float32), np.ones(8, np.float64), np.ones(8, np.int16)
assert_type(sangi.rfft(single, 16), NDArray[np.complex64])
assert_type(sangi.fftn(double, workers=2), NDArray[np.complex128])
assert_type(sangi.fft(counts), NDArray[np.complex128])
assert_type(sangi.fft([1.0, 2.0]), NDArray[np.complex128])
assert_type(sangi.irfft2(sangi.rfft2(single)), NDArray[np.float32])
extended = np.ones(8, np.longdouble)
assert_type(sangi.ifft(extended), NDArray[np.clongdouble])
assert_type(sangi.dct(single, 4), NDArray[np.float32])
assert_type(sangi.idstn(counts), NDArray[np.float64])
assert_type(sangi.dct(sangi.fft(single)), NDArray[np.complex64])
