"""The nanoseconds that a repeated `fft` of complex128 takes by each way in, and from C."""

from __future__ import annotations

import math
from contextlib import nullcontext
from functools import partial
from timeit import Timer

import kernels
import numpy as np
import scipy.fft
import scipy.fftpack
from common import aligned_zeros, print_setup, sample

import sangi_backend as sangi

LENGTHS, ROUNDS, CALLS = (16, 64, 256, 1024, 4096), 30, 400
WAYS = [  # a label, what is in force, and the call
    ("`set_backend`", partial(scipy.fft.set_backend, sangi), "scipy.fft.fft(x)"),
    ("the patch", sangi.patch, "scipy.fft.fft(x)"),
    ("the patch", sangi.patch, "scipy.fftpack.fft(x)"),
    ("the patch", sangi.patch, "np.fft.fft(x)"),
    ("the patch", sangi.patch, "np.fft.fft(x, out=y)"),
    ("", nullcontext, "sangi.fft(x)"),
    ("", nullcontext, "sangi.fft(x, out=y)"),
    ("", nullcontext, "engine.fft(x)"),
    ("", nullcontext, "engine.fft(x, out=y)"),
    ("no sangi", nullcontext, "scipy.fft.fft(x)"),
    ("no sangi", nullcontext, "np.fft.fft(x)"),
]


def column(n: int) -> list[float]:
    x, y = aligned_zeros((n,), complex), aligned_zeros((n,), complex)
    x[...] = sample((n,), "D")
    names = {"np": np, "scipy": scipy, "sangi": sangi, "x": x, "y": y, "engine": sangi.FFTEngine(n)}
    plan, best = kernels.sangi(x[None], y[None]), np.full(1 + len(WAYS), math.inf)
    for _ in range(ROUNDS):
        times = [kernels.seconds(plan, CALLS)]
        for _, setting, call in WAYS:
            with setting():
                times.append(Timer(call, globals=names).timeit(CALLS) / CALLS)
        best = np.minimum(best, times)
    return list(1e9 * best)


def main() -> None:
    print_setup()
    labels = ["`sangi_execute`, from C"]
    labels += [f"`{call}`" + (label and f", with {label}") for label, _, call in WAYS]
    print("| Call |", *(f"{n:,} |" for n in LENGTHS))
    for label, *row in zip(labels, *map(column, LENGTHS), strict=True):
        print(f"| {label} |", *(f"{round(time, -1):,.0f} |" for time in row))


if __name__ == "__main__":
    main()
