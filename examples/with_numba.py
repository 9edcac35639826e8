"""An @njit loop that calls sangi: the loudest bin of each frame of a signal."""

import ctypes

import numba
import numpy as np

from sangi_backend import ffi, lib

FRAME = 1000


def address(pointer):
    return int(ffi.cast("uintptr_t", pointer))


# Numba calls ctypes functions from compiled code, with pointers passed as integers.
signature = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 3, ctypes.c_int)
execute = signature(address(ffi.addressof(lib, "sangi_execute")))


@numba.njit(nogil=True)
def loudest_bins(plan, frames):
    """`frames` is C-contiguous float64, with rows of the planned length."""
    spectrum = np.empty(frames.shape[1] // 2 + 1, np.complex128)
    loudest = np.empty(len(frames), np.int64)
    for i in range(len(frames)):
        if execute(plan, frames[i].ctypes.data, spectrum.ctypes.data, 1) != 0:
            raise RuntimeError("sangi_execute failed")
        loudest[i] = np.argmax(np.abs(spectrum))
    return loudest


plan = ffi.new("sangi_plan **")
if lib.sangi_plan_create(plan, lib.SANGI_RFFT, lib.SANGI_DOUBLE, 0, FRAME, 1) != lib.SANGI_OK:
    raise RuntimeError("sangi_plan_create failed")
tones = np.cos(2 * np.pi * np.outer([3, 50, 440], np.arange(FRAME)) / FRAME)
print(loudest_bins(address(plan[0]), tones))
lib.sangi_plan_destroy(plan[0])
