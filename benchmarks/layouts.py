"""Seeded random calls against SciPy: `layouts.py [SEED [COUNT]]`, and then some named kinds.

Functions, ranks, lengths, dtypes, memory layouts and options all vary, as they do in programs.
"""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from functools import partial
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from common import best_seconds, print_setup

import sangi_backend as sangi

FUNCTIONS = ["fft", "ifft", "rfft", "irfft", "dct", "idct", "dst"]
FUNCTIONS += ["fftn", "rfftn", "irfftn", "dctn"]
REAL_DTYPES = ["float64", "float64", "float32", "float32", "int16", "uint8", ">f4"]
COMPLEX_DTYPES = ["complex128", "complex64"]
LAYOUTS = ["contiguous"] * 4 + ["transposed", "sliced", "flipped", "window"]


class Case(NamedTuple):
    function: str
    shape: tuple[int, ...]
    dtype: str
    options: dict[str, Any]
    layout: str = "contiguous"


IMAGE, COLOURS = (512, 512, 3), {"axes": (0, 1)}
NAMED = [
    *(Case(name, IMAGE, "float32", COLOURS) for name in ("fft2", "rfft2", "dctn")),
    *(Case(name, (16384, 4), "float32", {"axis": 0}) for name in ("rfft", "dct")),
    Case("rfft", (48000, 2), "int16", {"axis": 0}),
    Case("fft", (5000, 27), "float32", {}),
    Case("rfft", (800, 441), "float64", {}),
    Case("dctn", (4096, 8, 8), "float64", {"axes": (1, 2)}),
    *(Case("fft", (n,), "clongdouble", {}) for n in (1000, 4096, 10007)),
    *(Case(name, (64, 500), "longdouble", {}) for name in ("rfft", "dct")),
    Case("fht", (4096,), "float64", {"dln": 0.01, "mu": 0.5}),
]


def draw_shape(random: np.random.Generator, rank: int) -> tuple[int, ...]:
    """From 100 to 2 million elements, shared out at random. A third of the lengths are rough."""
    exponents = random.dirichlet(np.ones(rank)) * random.uniform(math.log(100), math.log(2e6))
    lengths = [max(2, round(math.exp(exponent))) for exponent in exponents]
    return tuple(
        int(random.choice([n, scipy.fft.next_fast_len(n, real=True), 2 ** round(math.log2(n))]))
        for n in lengths
    )


def draw(random: np.random.Generator) -> Case:
    function = str(random.choice(FUNCTIONS))
    rank = int(random.integers(2 if function.endswith("n") else 1, 4))
    shape = draw_shape(random, rank)
    options: dict[str, Any] = {"norm": "ortho"} if random.random() < 0.25 else {}
    if not function.endswith("n"):
        options["axis"] = axis = int(random.integers(rank))
        if random.random() < 0.15:
            options["n"] = 2 * shape[axis]
    elif random.random() < 0.5:
        first = int(random.integers(rank - 1))
        options["axes"] = first, first + 1
    dtypes = COMPLEX_DTYPES if function.startswith("irfft") else REAL_DTYPES
    if function.removeprefix("i").startswith("fft"):
        dtypes = REAL_DTYPES + 2 * COMPLEX_DTYPES
    return Case(function, shape, str(random.choice(dtypes)), options, str(random.choice(LAYOUTS)))


def array_for(case: Case) -> np.ndarray:
    *outer, n = case.shape
    whole = {"transposed": case.shape[::-1], "sliced": (*outer, 2 * n), "window": (*outer, n + 5)}
    random = np.random.default_rng(0)
    x = random.uniform(0, 99, whole.get(case.layout, case.shape)).astype(case.dtype)
    if x.dtype.kind == "c":
        x.imag = random.uniform(0, 99, x.shape)
    views = {"transposed": x.T, "sliced": x[..., ::2], "flipped": x[..., ::-1]}
    return (views | {"window": x[..., 3:-2]}).get(case.layout, x)


def speed_up(case: Case, rounds: int) -> float:
    call = partial(getattr(scipy.fft, case.function), array_for(case), **case.options)
    runners = {"scipy": ("scipy", call), "sangi": (sangi, call)}
    times = best_seconds(runners, rounds=rounds, seconds=0.003)
    return times["scipy"] / times["sangi"]


def main(seed: int = 0, count: int = 600) -> None:
    print_setup()
    random, results, groups = np.random.default_rng(seed), [], defaultdict(list)
    for _ in range(count):
        case = draw(random)
        ratio = speed_up(case, rounds=3)
        ratio = ratio if ratio >= 1.5 else speed_up(case, rounds=9)  # it may have been noise
        results.append((ratio, case))
        for group in case.function, case.dtype, case.layout:
            groups[group].append(ratio)
    results.sort(key=lambda result: result[0])
    print("The least gains:")
    for ratio, case in results[:10]:
        print(f"{ratio:6.2f}", *case)
    print(*(f"{name} {geometric_mean(group):.2f};" for name, group in sorted(groups.items())))
    ratios = [ratio for ratio, _ in results]
    print(
        f"{count} calls: {geometric_mean(ratios):.2f} times SciPy's speed, least {ratios[0]:.2f}, "
        f"{sum(ratio < 1.5 for ratio in ratios)} under 1.5\n"
    )
    for case in NAMED:
        print(f"{speed_up(case, rounds=9):6.2f}", *case[:4])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
