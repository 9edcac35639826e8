"""Fit the figures in csrc/planner/costs.h to this machine, and print them.

A recipe's cost is linear in the figures. So the library is linked once more for each figure, with
that one raised a little, and the change in each sampled plan's cost says how often the figure
counts in it. Non-negative least squares then matches the costs to measured times. New figures
change some recipes, so run it again until they settle.
"""

from __future__ import annotations

import ctypes
import re
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from common import ROOT, direct_seconds, link_library, log_uniform, print_setup
from scipy.optimize import nnls

import sangi_backend as sangi
from sangi_backend import ffi, lib

HEADER = ROOT / "csrc" / "planner" / "costs.h"
NUDGE, PULL = 1.002, 0.6
ANCHOR = "COST_OPERATION"  # only ratios matter, so this one keeps its value
Problem = tuple[int, int, int, int, bool]  # kind, precision, length, count, whether columns


def problems() -> list[Problem]:
    generator, found = np.random.default_rng(0), []
    for index, n in enumerate(log_uniform(60, 600_000, 420)):
        n = sangi.next_valid_size(n) if index % 2 else n
        kind = generator.choice([lib.SANGI_FFT, lib.SANGI_FFT, lib.SANGI_RFFT, lib.SANGI_DCT2])
        rows = max(1, 30_000 // n) if n < 2000 or index % 3 == 0 else 1
        found.append((int(kind), int(generator.integers(2)), n, rows, rows > 1 and index % 5 < 2))
    return found


def dimensions(problem: Problem) -> list[list[int]]:
    """As sangi_plan_create_strided takes them."""
    kind, precision, n, count, in_columns = problem
    source = (4 << precision) * (2 if kind == lib.SANGI_FFT else 1)
    result = (4 << precision) * (1 if kind == lib.SANGI_DCT2 else 2)
    if in_columns:
        return [[n, n, count * source, count * result], [count, 0, source, result]]
    results = n // 2 + 1 if kind == lib.SANGI_RFFT else n
    return [[n, n, source, result], [count, 0, n * source, results * result]]


def measure(problem: Problem) -> float:
    kind, precision, n, rows, _ = problem
    plan, size = ffi.new("sangi_plan **"), 16 * (n + 2) * rows
    lib.sangi_plan_create_strided(plan, kind, precision, 0, 1, 1, dimensions(problem))
    source, destination = (sangi.fft(np.zeros(size // 16, complex)) for _ in range(2))  # aligned
    call = partial(lib.sangi_execute, plan[0], *map(ffi.from_buffer, (source, destination)), 1)
    seconds = direct_seconds({"": call}, rounds=2, seconds=0.001)[""]
    lib.sangi_plan_destroy(plan[0])
    return seconds


def costs_with(name: str, value: float, sample: list[Problem], folder: Path) -> np.ndarray:
    header, library = folder / f"{name}.h", folder / f"{name}.so"
    header.write_text(re.sub(rf"({name}) \S+", rf"\1 {value!r}", HEADER.read_text()))
    link_library(library, costs=header)
    nudged, plan, text = ctypes.CDLL(library), ctypes.c_void_p(), ctypes.create_string_buffer(4096)
    costs = []
    for problem in sample:
        options = *problem[:2], lib.SANGI_BORROW_TABLES
        sizes = np.array(dimensions(problem), np.int64)
        nudged.sangi_plan_create_strided(ctypes.byref(plan), *options, 1, 1, sizes.ctypes)
        nudged.sangi_plan_describe(plan, text, ctypes.c_size_t(len(text)))
        nudged.sangi_plan_destroy(plan)
        costs.append(float(re.findall(rb"about (\d+)", text.value)[0]))
    return np.array(costs)


def main() -> None:
    print_setup()
    figures = {k: float(v) for k, v in re.findall(r"(COST_\w+) (\S+)", HEADER.read_text())}
    del figures["COST_HANDOVER"]  # no part of a recipe's cost
    sample = problems()
    seconds = np.min([[measure(problem) for problem in sample] for _ in range(5)], axis=0)
    with tempfile.TemporaryDirectory() as name:
        costs = costs_with("unchanged", 0, sample, Path(name))
        nudged = [costs_with(k, v * NUDGE, sample, Path(name)) for k, v in figures.items()]
    shares = (np.array(nudged) - costs).T / (NUDGE - 1) / seconds[:, None]
    shares /= np.median(shares.sum(axis=1))
    # What no recipe can change gets columns of its own: the call, and the data's trip from memory.
    sizes = np.array(
        [n * rows * (8 << precision) >> bool(kind) for kind, precision, n, rows, _ in sample]
    )
    fixed = np.array([np.ones(len(sample)), sizes, sizes * (sizes > 2**19)]).T / seconds[:, None]
    system = np.hstack([shares, fixed / fixed.mean(axis=0)])
    # A pull towards the present figures settles those that the sample cannot tell apart.
    pull = PULL * np.eye(len(figures), system.shape[1])
    factors = nnls(np.vstack([system, pull]), np.r_[np.ones(len(sample)), pull.diagonal()])[0]
    print(f"the fitted costs miss the times by {np.std(system @ factors):.0%}")
    factors = factors[: len(figures)] / factors[list(figures).index(ANCHOR)]
    for (name, value), factor in zip(figures.items(), factors, strict=True):
        print(f"#define {name} {value * factor:.3g}")


if __name__ == "__main__":
    main()
