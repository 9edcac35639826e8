"""Short rows on the widest instruction set, over their speed on the next: every length to 256.

A process chooses its instruction set once, so each of the two gets a copy of the library.
"""

from __future__ import annotations

import ctypes
import math
import os
import shutil
import tempfile
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from common import aligned_zeros, link_library, print_setup
from kernels import Ready, seconds

from sangi_backend import ffi, lib

LENGTHS, BATCH = range(2, 257), 64
ROUNDS, ROUND_SECONDS = 15, 2e-4
SLOWER = 0.9
KINDS = {"fft": lib.SANGI_FFT, "rfft": lib.SANGI_RFFT, "dct": lib.SANGI_DCT2}
PRECISIONS = {"float32": lib.SANGI_FLOAT, "float64": lib.SANGI_DOUBLE}
ARRAYS = [aligned_zeros((BATCH, LENGTHS[-1]), np.complex128) for _ in range(2)]


def load(original: Path, isa: str) -> ctypes.CDLL:
    os.environ["SANGI_ISA"] = isa
    library = ctypes.CDLL(shutil.copy(original, original.with_stem(isa)))
    library.sangi_isa()  # reads the variable
    return library


def ratio(libraries: list[ctypes.CDLL], kind: int, precision: int, n: int, rows: int) -> float:
    plans, calls = [ctypes.c_void_p() for _ in libraries], []
    for library, plan in zip(libraries, plans, strict=True):
        shape = map(ctypes.c_int64, (n, rows))
        library.sangi_plan_create(ctypes.byref(plan), kind, precision, 0, *shape)
        calls.append(Ready(library.sangi_execute, (plan.value, *ARRAYS, 1)))
    seconds(calls[0], 1)
    count = math.ceil(ROUND_SECONDS / seconds(calls[0], 100))
    wide, narrow = np.min([[seconds(call, count) for call in calls] for _ in range(ROUNDS)], 0)
    for library, plan in zip(libraries, plans, strict=True):
        library.sangi_plan_destroy(plan)
    return float(narrow / wide)


def main() -> None:
    print_setup()
    sets = [ffi.string(lib.sangi_available_isa(index)).decode() for index in range(2)]
    with tempfile.TemporaryDirectory() as folder:
        link_library(Path(folder, "sangi.so"))
        libraries = [load(Path(folder, "sangi.so"), isa) for isa in sets]
    print(f"{' over '.join(sets):28}{'mean':>6}{'least':>7}  lengths under {SLOWER}")
    for rows, kind, precision in product((1, BATCH), KINDS, PRECISIONS):
        found = {n: ratio(libraries, KINDS[kind], PRECISIONS[precision], n, rows) for n in LENGTHS}
        print(
            f"{f'{kind}, {precision}, {rows} rows':28}"
            f"{geometric_mean(found.values()):6.2f}{min(found.values()):7.2f} ",
            *(n for n, figure in found.items() if figure < SLOWER),
            flush=True,
        )


if __name__ == "__main__":
    main()
