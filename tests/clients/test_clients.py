"""Other libraries, unchanged, with sangi as the only backend."""

import numpy as np
import pytest
import scipy.fft
from support import Counting, noise


def with_and_without(call):
    backend = Counting()
    with scipy.fft.set_backend(backend, only=True):
        result = call()
    assert backend.calls > 0
    return result, call()


@pytest.mark.parametrize("feature", ["stft", "mfcc"])
def test_librosa(feature, monkeypatch):
    monkeypatch.setenv("NUMBA_OPT", "0")  # importing librosa compiles, and optimising doubles that
    librosa = pytest.importorskip("librosa")
    function = librosa.stft if feature == "stft" else librosa.feature.mfcc
    ours, theirs = with_and_without(lambda: function(y=noise(44100, "f")))
    assert ours.dtype == theirs.dtype
    assert np.linalg.norm(ours - theirs) <= 8 * np.finfo("f").eps * np.linalg.norm(theirs)


def test_scikit_image():
    register = pytest.importorskip("skimage.registration").phase_cross_correlation
    image = noise((201, 320))
    moved = np.roll(image, (5, -17), (0, 1))
    ours, theirs = with_and_without(lambda: register(image, moved, upsample_factor=10)[0])
    assert list(ours) == list(theirs) == [-5, 17]
