"""What steady-state timings do not show.

Name any of: copy first_call hankel memory cliffs importing.
"""

from __future__ import annotations

import multiprocessing
import subprocess
import sys
import time
from functools import partial
from statistics import geometric_mean, median

import numpy as np
import scipy.fft
from common import best_seconds, direct_seconds, log_uniform, print_setup, sample

import sangi_backend as sangi

PEAK_MEMORY = """
import sys, numpy as np, scipy.fft, sangi_backend as sangi
def kilobytes(field):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if field in line)
x = np.ones(int(sys.argv[2]), complex)
before = kilobytes("VmRSS")
(sangi if sys.argv[1] == "sangi" else scipy.fft).fft(x)
print((kilobytes("VmHWM") - before) * 1024 / x.nbytes - 1)
"""
IMPORT_TIMES = """
import time
start = time.perf_counter()
import numpy
middle = time.perf_counter()
import sangi_backend
print((time.perf_counter() - middle) / (middle - start))
"""


def in_new_process(source: str, *arguments: object) -> float:
    return float(subprocess.check_output([sys.executable, "-c", source, *map(str, arguments)]))


def copy() -> None:
    x = sample((2**22,), complex)
    times = direct_seconds({"fft": partial(scipy.fft.fft, x), "copy": x.copy})
    print(f"fft of 2^22 points: {times['fft'] / times['copy']:.2f} times x.copy()")
    for shape, dtype in ((2048, 2048), "complex128"), ((256, 256, 256), "complex64"):
        x, out = sample(shape, dtype), sample(shape, dtype)
        calls = {"fft": partial(sangi.fftn, x, out=out), "copy": partial(np.copyto, out, x)}
        times = direct_seconds(calls)
        print(f"fftn of {shape} {dtype} with out=: {times['fft'] / times['copy']:.2f} copies")


def first_call_ratios(lengths: list[int]) -> list[float]:
    """SciPy's time over sangi's, for lengths that are new to a process that has used both."""
    ratios = []
    for n in [12, 13, 3001, *lengths]:
        x, seconds = sample((n,), complex), []
        for backend in "scipy", sangi:
            with scipy.fft.set_backend(backend, only=True):
                start = time.perf_counter()
                scipy.fft.fft(x)
                seconds.append(time.perf_counter() - start)
        ratios.append(seconds[0] / seconds[1])
    return ratios[3:]


def first_call() -> None:
    lengths = log_uniform(300, 3e6, 60)
    short = [int(n) for n in np.random.default_rng(0).permutation(range(16, 3000))]
    groups = {
        "300 to 3 million points": lengths,
        "the same, 5-smooth": sorted({sangi.next_valid_size(n) for n in lengths}),
        "16 to 3,000 points": short[:300],
        "the same, evenly in the logarithm": sorted(set(log_uniform(16, 3000, 300))),
        "the same, 11-smooth": [n for n in short if scipy.fft.next_fast_len(n) == n],
    }
    for title, group in groups.items():
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            ratios = pool.apply(first_call_ratios, [group])
        mean, least = geometric_mean(ratios), min(ratios)
        print(f"first call, {title}: {mean:.2f} times SciPy's speed, and at least {least:.2f}")
    x, seconds = sample((30_000_000,), float), []
    for module in scipy.fft, sangi:
        start = time.perf_counter()
        module.rfft(x)
        seconds.append(time.perf_counter() - start)
    print(f"first rfft of 30 million samples: {seconds[0] / seconds[1]:.2f} times SciPy's speed")


def hankel() -> None:
    for bias in 0.0, 0.3:
        ratios = []
        for n in sorted(set(log_uniform(64, 65536, 40))):
            x, seconds = sample((n,), float), []
            for module in scipy.fft, sangi:
                start = time.perf_counter()
                module.fht(x, 0.01, 0.5, bias=bias)
                seconds.append(time.perf_counter() - start)
            ratios.append(seconds[0] / seconds[1])
        print(
            f"fht with a new kernel, bias {bias}: {geometric_mean(ratios):.2f} times SciPy's speed"
        )


def memory() -> None:
    for n in 2**24, 4_000_037:
        ours, theirs = (in_new_process(PEAK_MEMORY, name, n) for name in ("sangi", "scipy"))
        print(f"peak memory beyond input and output at {n}: {ours:.2f} inputs (SciPy {theirs:.2f})")


def nearest_smooth(n: int) -> int:
    above = sangi.next_valid_size(n)
    return next((m for m in range(n, 2 * n - above, -1) if sangi.is_valid_size(m)), above)


def cliffs() -> None:
    for name, dtype in ("fft", complex), ("rfft", float), ("dct", float):
        speedups, steps = [], []
        for n in log_uniform(100, 1e6, 500):
            call, smooth = (
                partial(getattr(scipy.fft, name), sample((length,), dtype))
                for length in (n, nearest_smooth(n))
            )
            runners = {"scipy": ("scipy", call), "sangi": (sangi, call), "smooth": (sangi, smooth)}
            times = best_seconds(runners, rounds=2 if n > 50_000 else 4, seconds=0.001)
            speedups.append((times["scipy"] / times["sangi"], n))
            steps.append((times["sangi"] / times["smooth"], n))
        print(
            f"cliffs, {name}: least speed-up over SciPy {min(speedups)[0]:.2f}, at "
            f"{min(speedups)[1]}; time over the nearest 5-smooth length's: median "
            f"{median(step for step, _ in steps):.2f}, worst {max(steps)[0]:.2f} at "
            f"{max(steps)[1]}, {sum(step > 5 for step, _ in steps)} above 5",
            flush=True,
        )


def importing() -> None:
    ratio = median(in_new_process(IMPORT_TIMES) for _ in range(7))
    print(f"import sangi_backend: {ratio:.3f} of the time of import numpy")


if __name__ == "__main__":
    print_setup()
    for benchmark in copy, first_call, hankel, memory, cliffs, importing:
        if benchmark.__name__ in sys.argv or len(sys.argv) == 1:
            benchmark()
