"""An @njit loop that calls sangi: the loudest bin of each frame of a signal."""

import numba
import numpy as np

import sangi_backend as sangi


@numba.njit(parallel=True)
def loudest_bins(frames):
    loudest = np.empty(len(frames), np.int64)
    for i in numba.prange(len(frames)):
        loudest[i] = np.argmax(np.abs(sangi.rfft(frames[i])))
    return loudest


tones = np.cos(2 * np.pi * np.outer([3, 50, 440], np.arange(1000)) / 1000)
print(loudest_bins(tones))
