"""The lead over IPP, from C, at every length from FIRST to LAST with no prime factor above 13:
`lengths.py [FIRST LAST]`. It finds the dips between the lengths that the other benchmarks list."""

from __future__ import annotations

import sys
from statistics import geometric_mean

import kernels
import numpy as np
from common import aligned_zeros, print_setup, sample

from sangi_backend import ffi, lib

ROUNDS, POINTS_A_ROUND, SHOWN = 8, 150_000, 5


def lead(n: int, dtype: str) -> float:
    bins = n if dtype.isupper() else n // 2 + 1
    x, y = aligned_zeros((1, n), dtype), aligned_zeros((1, bins), dtype.upper())
    x[...] = sample((n,), dtype)
    both, times = [kernels.ipp(x, y), kernels.sangi(x, y)], 1 + POINTS_A_ROUND // n
    rounds = [[kernels.seconds(ready, times) for ready in both] for _ in range(ROUNDS)]
    lib.sangi_plan_destroy(ffi.cast("sangi_plan *", both[1].arguments[0]))
    theirs, ours = np.min(rounds, axis=0)
    return theirs / ours


def main(first: str = "48", last: str = "6000") -> None:
    print_setup()
    lengths = [n for n in range(int(first), int(last) + 1) if pow(30030, 64, n) == 0]
    print(
        f"{len(lengths)} lengths: the mean lead, the share of lengths behind, and the least leads"
    )
    for dtype in "DFdf":
        leads = sorted((lead(n, dtype), n) for n in lengths)
        figures = np.array(leads)[:, 0]
        least = ", ".join(f"{figure:.2f} at {n}" for figure, n in leads[:SHOWN])
        mean, behind = geometric_mean(figures), np.mean(figures < 1)
        print(f"{np.dtype(dtype)!s:12}{mean:6.2f}{behind:6.0%}  {least}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
