"""Time the planner's pick for a row against every other way to factor it into three phases."""

from __future__ import annotations

import ctypes
import itertools
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from common import aligned_zeros, link_library, log_uniform, print_setup

import sangi_backend as sangi

LENGTHS, FINALISTS, ROUNDS = 100, 6, 15
POINTS_A_ROUND = 100_000
Radices = tuple[int, ...]  # in the order in which they run


def factorings(n: int, most: int = 16) -> Iterator[Radices]:
    if n == 1:
        yield ()
    for radix in range(2, most + 1):
        if n % radix == 0:
            yield from ((radix, *rest) for rest in factorings(n // radix, radix))


def candidates(n: int) -> set[Radices]:
    """Every first radix, with up to one pass more than it needs, and any first and last pass."""
    found: set[Radices] = set()
    for first in range(2, 33):
        sets = list(factorings(n // first)) if n % first == 0 else []
        for passes in sets:
            if len(passes) == 1:
                found.add((first, *passes))
            elif len(passes) <= min(map(len, sets)) + 1:
                for a, b in itertools.permutations(range(len(passes)), 2):
                    between = (radix for i, radix in enumerate(passes) if i not in (a, b))
                    found.add((first, passes[a], *between, passes[b]))
    return found


def smooth_from(n: int) -> int:
    return next(m for m in itertools.count(n) if pow(2 * 3 * 5 * 7, 64, m) == 0)


def pick_over_best(
    library: ctypes.CDLL, n: int, precision: int, is_real: bool
) -> tuple[float, str]:
    arrays = [aligned_zeros((n,), "FD"[precision]) for _ in range(2)]
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in arrays]

    def seconds(radices: Radices | None) -> float:
        order = radices and bytes([radices[0], *radices[:0:-1], 0])
        repeats = max(1, POINTS_A_ROUND // n)
        taken = library.time_candidate(
            precision, is_real, ctypes.c_int64(n), order, *pointers, repeats
        )
        return taken or np.inf

    finalists = sorted(candidates(n), key=lambda c: min(seconds(c), seconds(c)))[:FINALISTS]
    times = np.min([[seconds(c) for c in [None, *finalists]] for _ in range(ROUNDS)], axis=0)
    plan, text = ctypes.c_void_p(), ctypes.create_string_buffer(4096)
    library.sangi_plan_create(
        ctypes.byref(plan), 2 * is_real, precision, 0, *map(ctypes.c_int64, (n, 1))
    )
    library.sangi_plan_describe(plan, text, ctypes.c_size_t(len(text)))
    library.sangi_plan_destroy(plan)
    picked = re.findall(r"radices ([\d ]+)", text.value.decode())[0]
    best = " ".join(map(str, finalists[times[1:].argmin()]))
    return times[0] / times.min(), f"picked {picked}; the best other is {best}"


def main() -> None:
    print_setup()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "candidates.so")
        link_library(path, Path(__file__).resolve().with_suffix(".c"))
        library = ctypes.CDLL(str(path))
    library.time_candidate.restype = ctypes.c_double
    ratios = []
    for index, least in enumerate(log_uniform(256, 200_000, LENGTHS, seed=12)):
        n, precision, is_real = smooth_from(least), index % 2, index % 4 > 1
        ratio, words = pick_over_best(library, n, precision, is_real)
        ratios.append(ratio)
        print(f"{np.dtype('FDfd'[index % 4])} {n}: {ratio:.2f}; {words}", flush=True)
    mean, isa = geometric_mean(ratios), sangi.info().isa
    print(f"\nthe pick over the best, on {isa}: {mean:.3f} in the mean, {max(ratios):.2f} at worst")


if __name__ == "__main__":
    main()
