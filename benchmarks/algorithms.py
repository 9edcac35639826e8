"""The planner's pick beside each algorithm that applies, and real against complex transforms."""

from __future__ import annotations

import contextlib
import math
from functools import partial

from common import direct_seconds, print_setup, sample

import sangi_backend as sangi

ALGORITHMS = ["cooley-tukey", "pfa", "rader", "bluestein"]
LENGTHS = [
    *(61, 127, 257, 323, 769, 1001, 1009, 2003, 2018, 4099, 4757, 7681, 10007),
    *(12289, 20014, 30030, 40961, 44100, 51187, 65537, 100003, 147457, 786433),
]


def planner() -> None:
    print(f"{'us':>8}", *(f"{name:>13}" for name in [*ALGORITHMS, "pick", "pick / best"]))
    for n in LENGTHS:
        x, calls = sample((n,), complex), {}
        for name in ALGORITHMS:
            with contextlib.suppress(ValueError):
                calls[name] = partial(sangi.FFTEngine(n, algorithm=name).fft, x)
        times, pick = direct_seconds(calls, rounds=15, seconds=0.004), sangi.FFTEngine(n).algorithm
        cells = (f"{1e6 * times.get(name, math.nan):13.1f}" for name in ALGORITHMS)
        print(f"{n:8}", *cells, f"{pick:>13} {times[pick] / min(times.values()):13.2f}", flush=True)


def real_against_complex() -> None:
    print("\nrfft's speed over fft's")
    for n in 4096, 8192, 16384, 44100, 48000, 65536, 2**18, 10**6, 2**22:
        calls = {
            "rfft": partial(sangi.rfft, sample((n,), float)),
            "fft": partial(sangi.fft, sample((n,), complex)),
        }
        times = direct_seconds(calls, rounds=15, seconds=0.004)
        print(f"{n:8} {times['fft'] / times['rfft']:13.2f}", flush=True)


if __name__ == "__main__":
    print_setup()
    planner()
    real_against_complex()
