"""NumPy's work in pieces, and the conversions and averages that are done so."""

import numpy as np
import pytest
import scipy.fft
import scipy.signal
from support import noise

import sangi_backend as sangi
from sangi_backend._core.pieces import PIECE, in_pieces


def test_an_error_in_any_piece_reaches_the_caller():
    x = np.ones(9 * PIECE)
    x[-1] = 0
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        in_pieces(lambda part: 1 / x[part], len(x), len(x), 2)


@pytest.mark.parametrize("shape", [(1,), (1, 1), (0, 4), (1, 3 * PIECE), (PIECE, 1, 3), (700, 500)])
@pytest.mark.parametrize("order", "CF")
def test_conversions(shape, order):
    x = np.asarray(noise(shape, "f").astype("e"), order=order)[..., ::-1]
    assert np.array_equal(sangi.rfft(x, workers=2), sangi.rfft(x.astype("f")))


@pytest.mark.parametrize("frames", range(3, 11))
@pytest.mark.parametrize("length", [50, 70_001])
def test_medians(frames, length):
    x, y = noise((2, frames * length))
    options = {"nperseg": length, "noverlap": 0, "average": "median"}
    found, expected = (
        sangi.signal.csd(x, y, **options, workers=2),
        scipy.signal.csd(x, y, **options),
    )
    assert np.array_equal(found[0], expected[0])
    assert abs(found[1] - expected[1]).max() < 1e-13 * abs(expected[1]).max()


@pytest.mark.parametrize("n", [2 * PIECE + 2, 2 * PIECE + 3])
@pytest.mark.parametrize("dtype", "dD")
def test_one_long_frame(n, dtype):
    x, options = noise(n, dtype) + 3, {"fs": 44.1, "return_onesided": dtype == "d"}
    found = sangi.signal.periodogram(x, **options, workers=2)
    expected = scipy.signal.periodogram(x, **options)
    assert np.array_equal(found[0], expected[0])
    assert abs(found[1] - expected[1]).max() < 1e-13 * expected[1].max()
