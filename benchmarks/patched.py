"""What `sangi.patch()` gains: for single calls, in float32's error, and end to end."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
import pywt
import scipy.fft
import scipy.fftpack
from astropy.convolution import convolve_fft
from common import best_seconds, log_uniform, print_setup, sample
from matplotlib import mlab

import sangi_backend as sangi

LENGTHS = [8, 64, 1000, 4096, 10007, 65536, 10**6]
SHAPES = [(8, 8), (64, 64), (600, 800), (64, 64, 64)]


def seconds(call: Callable[[], Any], rounds: int = 5) -> tuple[float, float]:
    """Without the patch and with it, taking turns."""
    best = [math.inf, math.inf]
    for _ in range(rounds):
        for patched in 0, 1:
            with sangi.patch() if patched else contextlib.nullcontext():
                timed = best_seconds({"": (None, call)}, rounds=1, seconds=0.005)
            best[patched] = min(best[patched], timed[""])
    return best[0], best[1]


def print_calls(functions: list[tuple[Any, str, str]], shapes: list[tuple[int, ...]]) -> None:
    print("\n| Call |", *(" x ".join(map(str, shape)) + " |" for shape in shapes))
    for module, name, dtype in functions:
        times = [seconds(partial(getattr(module, name), sample(s, dtype))) for s in shapes]
        figures = (f"{theirs / ours:.1f} |" for theirs, ours in times)
        print(f"| {module.__name__}.{name}, {dtype} |", *figures, flush=True)


def print_first_calls() -> None:
    """A program that meets one new length after another."""
    print("\n| First call of numpy.fft.fft | Speed-up, mean | least |")
    for low, high in (9, 100), (101, 3000), (3001, 100_000):
        lengths = sorted(set(log_uniform(low, high, 90)) - set(LENGTHS))
        inputs = [sample((n,), complex) for n in np.random.default_rng(0).permutation(lengths)]
        times = np.zeros((2, len(inputs)))
        for patched in 0, 1:
            with sangi.patch() if patched else contextlib.nullcontext():
                for index, x in enumerate(inputs):
                    start = time.perf_counter()
                    np.fft.fft(x)
                    times[patched, index] = time.perf_counter() - start
        ratios = (times[0] / times[1])[5:]  # the first few also load the code
        print(f"| {low} to {high} points | {geometric_mean(ratios):.2f} | {min(ratios):.2f} |")


def print_errors() -> None:
    print("\n| float32 error in eps | NumPy, mean | patched, mean | patched, worst |")
    for name in "fft", "ifft", "rfft", "irfft":
        function, theirs, ours = getattr(np.fft, name), [], []
        for n in LENGTHS[1:]:
            x = sample((n,), "f" if name == "rfft" else "F")
            exact = function(x.astype(np.result_type(x, float)), n)
            unit = np.linalg.norm(exact) * np.finfo("f").eps
            theirs.append(np.linalg.norm(function(x, n) - exact) / unit)
            with sangi.patch():
                ours.append(np.linalg.norm(function(x, n) - exact) / unit)
        figures = geometric_mean(theirs), geometric_mean(ours), max(ours)
        print(f"| {name} |", *(f"{figure:.2f} |" for figure in figures))


def print_packages() -> None:
    image, audio = sample((600, 800), float), sample((441000,), float)
    calls = {
        "astropy convolve_fft, 600 x 800 by 31 x 31": partial(
            convolve_fft, image, np.ones((31, 31))
        ),
        "matplotlib specgram, 441,000 in frames of 1,024": partial(mlab.specgram, audio, 1024),
        "PyWavelets cwt, 20,000 at 64 scales": partial(
            pywt.cwt, audio[:20000], np.arange(1, 65), "morl", method="fft"
        ),
    }
    print("\n| Call | Unpatched, ms | Patched, ms | Speed-up |")
    for title, call in calls.items():
        theirs, ours = seconds(call, rounds=9)
        print(f"| {title} | {1e3 * theirs:.1f} | {1e3 * ours:.1f} | {theirs / ours:.2f} |")


def main() -> None:
    print_setup("astropy", "matplotlib", "PyWavelets")
    rows = [(np.fft, "fft", "complex128"), (np.fft, "ifft", "complex64")]
    rows += [(np.fft, "rfft", "float64"), (np.fft, "rfft", "float32")]
    rows += [(np.fft, "irfft", "complex128"), (scipy.fft, "fft", "complex128")]
    rows += [(scipy.fftpack, name, "float64") for name in ("rfft", "dct", "hilbert")]
    print_calls(rows, [(n,) for n in LENGTHS])
    print_calls([(np.fft, "fftn", "complex128"), (np.fft, "rfftn", "float64")], SHAPES)
    print_first_calls()
    print_errors()
    print_packages()


if __name__ == "__main__":
    main()
