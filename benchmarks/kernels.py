"""The bare kernels: sangi's C API against FFTW, MKL and IPP, called from a loop in C.

Each library runs a ready plan, out of place, on the same aligned arrays. The cases are the forward
transforms of contiguous rows. MKL and IPP come from pip, and FFTW from the system (Debian's
libfftw3-dev). One that is missing or wrong is left out.
"""

from __future__ import annotations

import argparse
import ctypes
import math
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from ctypes import byref, c_int, c_long, c_void_p
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from common import aligned_zeros, print_setup, sample
from compare import lead, read_cases

from sangi_backend import ffi, lib

LONGEST = 2**18  # FFTW would plan for minutes
ROUNDS, ROUND_SECONDS = 7, 0.012
PIP_LIBRARIES = Path(sys.prefix, "lib")
LOOP = """
void repeat(void (*function)(char *, char *, char *, char *), char **words, long times,
            long rows, long input_pitch, long output_pitch) {
    while (times--)
        for (long row = 0; row < rows; row++)
            function(words[0] + row * input_pitch, words[1] + row * output_pitch,
                     words[2], words[3]);
}
"""


class Ready(NamedTuple):
    """A C function and its arguments. With `rows`, it is called for each row of the first two."""

    function: Any
    arguments: tuple[Any, ...]
    rows: tuple[int, int, int] = (1, 0, 0)  # their count, and the two pitches


@cache
def compile_library(source: str, *flags: str) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "library.so")
        command = ["cc", "-O2", "-shared", "-fPIC", "-o", path, "-xc", "-", "-xnone", *flags]
        subprocess.run(command, input=source, text=True, check=True)
        return ctypes.CDLL(str(path))


def find(pattern: str) -> str:
    for path in sorted(PIP_LIBRARIES.glob(pattern)):
        return str(path)
    raise FileNotFoundError(pattern)


def fftw(x: np.ndarray, y: np.ndarray) -> Ready:
    suffix, real = "f" if y.dtype == "F" else "", x.dtype.kind == "f"
    library = ctypes.CDLL(f"libfftw3{suffix}.so.3")
    create = library[f"fftw{suffix}_plan_many_dft{'_r2c' if real else ''}"]
    create.restype = c_void_p
    layouts = [word for a in (x, y) for word in (c_void_p(a.ctypes.data), None, 1, a.shape[1])]
    sign, measure = [] if real else [-1], 0
    plan = create(1, byref(c_int(x.shape[1])), len(x), *layouts, *sign, measure)
    return Ready(library[f"fftw{suffix}_execute"], (plan,))


def mkl(x: np.ndarray, y: np.ndarray) -> Ready:
    # The numbers of mkl_dfti.h.
    domain = 33 if x.dtype.kind == "f" else 32
    storage, placement, count, input_distance, output_distance = 10, 11, 7, 14, 15
    settings = {
        placement: 44,
        count: len(x),
        input_distance: x.shape[1],
        output_distance: y.shape[1],
    }
    if x.dtype.kind == "f":
        settings[storage] = 39
    library, descriptor = ctypes.CDLL(find("libmkl_rt.so*"), ctypes.RTLD_GLOBAL), c_void_p()
    create = library[f"DftiCreateDescriptor_{'s' if y.dtype == 'F' else 'd'}_1d"]
    create(byref(descriptor), domain, c_long(x.shape[1]))
    for setting, value in settings.items():
        library.DftiSetValue(descriptor, setting, c_long(value))
    library.DftiCommitDescriptor(descriptor)
    return Ready(library.DftiComputeForward, (descriptor.value, x, y))


def ipp(x: np.ndarray, y: np.ndarray) -> Ready:
    real, undivided = x.dtype.kind == "f", 8
    number = f"{4 * y.itemsize}f{'' if real else 'c'}"
    stages = [f"{stage}_{'R' if real else 'C'}" for stage in ("GetSize", "Init")]
    names = [
        f"ippsDFT{stage}_{number}" for stage in (*stages, f"Fwd_{'RToCCS' if real else 'CToC'}")
    ]
    archives = [find(f"libipp{part}.a") for part in ("s", "vm", "core")]
    library = compile_library("", *(f"-Wl,-u,{name}" for name in names), *archives, "-lm")
    sizes = c_int(), c_int(), c_int()
    library[names[0]](x.shape[1], undivided, 0, *map(byref, sizes))
    tables, setup, work = (aligned_zeros((size.value + 1,), np.uint8) for size in sizes)
    library[names[1]](x.shape[1], undivided, 0, *(c_void_p(a.ctypes.data) for a in (tables, setup)))
    return Ready(library[names[2]], (x, y, tables, work), (len(x), x.strides[0], y.strides[0]))


def sangi(x: np.ndarray, y: np.ndarray) -> Ready:
    kind = lib.SANGI_RFFT if x.dtype.kind == "f" else lib.SANGI_FFT
    precision = lib.SANGI_FLOAT if y.dtype == "F" else lib.SANGI_DOUBLE
    plan = ffi.new("sangi_plan **")
    lib.sangi_plan_create(plan, kind, precision, 0, x.shape[1], len(x))
    execute = int(ffi.cast("uintptr_t", ffi.addressof(lib, "sangi_execute")))
    return Ready(c_void_p(execute), (int(ffi.cast("uintptr_t", plan[0])), x, y, 1))


LIBRARIES: list[Callable[[np.ndarray, np.ndarray], Ready]] = [fftw, mkl, ipp, sangi]


def seconds(ready: Ready, times: int) -> float:
    words = [word.ctypes.data if isinstance(word, np.ndarray) else word for word in ready.arguments]
    arguments = ready.function, (c_void_p * 4)(*words), *map(c_long, (times, *ready.rows))
    repeat = compile_library(LOOP).repeat
    start = time.perf_counter()
    repeat(*arguments)
    return (time.perf_counter() - start) / times


def time_rows(rows: np.ndarray) -> dict[str, float]:
    expected = (scipy.fft.rfft if rows.dtype.kind == "f" else scipy.fft.fft)(rows)
    x, y = (aligned_zeros(array.shape, array.dtype) for array in (rows, expected))
    contenders = {}
    for prepare in LIBRARIES:
        try:
            ready = prepare(x, y)
        except OSError:
            continue
        x[...], y[...] = rows, 0  # FFTW's planner writes over both
        seconds(ready, 1)
        if np.linalg.norm(y - expected) <= 200 * np.finfo(x.dtype).eps * np.linalg.norm(expected):
            contenders[prepare.__name__] = ready
        else:
            print(f"{prepare.__name__} is wrong on {x.dtype} {x.shape}", file=sys.stderr)
    times: dict[str, float] = defaultdict(lambda: math.inf)
    for _ in range(ROUNDS):
        for name, ready in contenders.items():
            count = math.ceil(ROUND_SECONDS / seconds(ready, 3))
            times[name] = min(times[name], seconds(ready, count))
    return dict(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*")
    parser.add_argument("--cases", type=Path, default=Path(__file__).with_name("cases.txt"))
    options = parser.parse_args()
    os.environ["MKL_NUM_THREADS"] = "1"
    print_setup()
    names, leads = [library.__name__ for library in LIBRARIES], defaultdict(list)
    print(f"{'us a call':40}" + "".join(f"{name:>11}" for name in [*names, "lead"]))
    for family, function, dtype, shape, settings in read_cases(options.cases):
        is_wanted = family in options.families or not options.families
        if (
            is_wanted
            and function in ("fft", "ifft", "rfft")
            and not settings
            and shape[-1] <= LONGEST
        ):
            times = time_rows(np.atleast_2d(sample(shape, dtype)))
            if len(times) < 2:
                sys.exit("none of FFTW, MKL and IPP is installed")
            leads[family].append(lead(times))
            cells = "".join(f"{1e6 * times.get(name, math.nan):11.3f}" for name in names)
            case = f"{dtype} {'x'.join(map(str, shape))}"
            print(f"{family:8}{case:32}{cells}{lead(times):11.2f}", flush=True)
    leads["all"] = [figure for figures in leads.values() for figure in figures]
    print(f"\n{'':8}{'lead':>8}{'worst':>8}")
    for family, figures in leads.items():
        print(f"{family:8}{geometric_mean(figures):8.2f}{min(figures):8.2f}")


if __name__ == "__main__":
    main()
