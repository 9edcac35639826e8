"""Both channels of a recording from one transform."""

import numpy as np
import pytest
from support import assert_accurate, noise

import sangi_backend as sangi


@pytest.mark.parametrize("dtype", ["i2", "i4", "f4", "f8", ">i2"])
@pytest.mark.parametrize("frames", [1, 2, 15, 1009, 44100])
def test_stereo(dtype, frames):
    pcm = (noise((frames, 2), seed=3) * 3000).astype(dtype)
    for layout in pcm, pcm.ravel(), np.asfortranarray(pcm):
        for spectrum, channel in zip(sangi.stereo_fft(layout), pcm.T, strict=True):
            assert spectrum.dtype == sangi.rfft(channel).dtype
            assert_accurate(spectrum, "rfft", channel)


@pytest.mark.parametrize(
    ("shape", "message"),
    [(5, "even number of samples, not 5"), ((4, 3), "2 channels"), (0, "no samples")],
)
def test_not_stereo(shape, message):
    with pytest.raises(ValueError, match=message):
        sangi.stereo_fft(np.ones(shape))
