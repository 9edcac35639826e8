"""What each optimisation earns: `ablation.py [SEED [COUNT [NAME ...]]]`.

It times random layouts, large arrays and ordinary inputs with one optimisation off at a time. Each
figure is the time without it over the time with it. A call whose plan stays the same counts as 1.
"""

from __future__ import annotations

import math
import sys
from functools import partial
from statistics import geometric_mean
from typing import Any
from unittest import mock

import numpy as np
from common import ROOT, direct_seconds, print_setup
from compare import read_cases
from layouts import Case, array_for, draw

import sangi_backend as sangi
from sangi_backend._core import layout
from sangi_backend._core.native import describe, make_handle

COLOURS, COLUMNS = {"axes": (0, 1)}, {"axis": 0}
ORDINARY = [
    *(
        Case(name, shape, dtype, COLOURS)
        for name in ("fft2", "rfft2", "dctn")
        for shape in ((512, 512), (375, 625), (1080, 1920), (480, 640, 3))
        for dtype in ("float32", "float64")
    ),
    *(
        Case(name, shape, dtype, {"axes": (1, 2)})
        for name, dtype in (("fft2", "complex64"), ("rfft2", "float32"), ("dctn", "float64"))
        for shape in ((64, 256, 256), (20000, 8, 8), (3000, 28, 28), (200, 32, 32, 3))
    ),
    *(
        Case(name, shape, dtype, COLUMNS)
        for name in ("fft", "rfft", "dct")
        for shape, dtype in (
            ((48000, 2), "int16"),
            ((441000, 2), "float32"),
            ((5000, 64), "float64"),
        )
    ),
    *(
        Case(name, shape, "float32", {})
        for name in ("fft", "rfft", "dct")
        for shape in (
            (5000, 1024),
            (5000, 400),
            (20000, 40),
            (37,),
            (16,),
            (4096,),
            (4757,),
            (1009,),
        )
    ),
    *(Case("fft", (n,), "complex128", {}) for n in (31, 46, 1 << 16, 1 << 18, 1 << 20, 3 << 20)),
    *(Case("ifft2", (n, n), "complex128", {"overwrite_x": True}) for n in (256, 512, 1000)),
    Case("fft2", (500, 500), "complex128", {"s": (1024, 1024)}),
    Case("rfft2", (480, 640), "float64", {"s": (512, 720)}),
    Case("irfft2", (1080, 961), "complex64", {}),
    Case("fftn", (128, 128, 128), "complex128", {}),
    Case("fft", (10007, 64), "complex128", COLUMNS),
    Case("dct", (2000, 3000), "int16", COLUMNS),
    Case("rfft", (1125, 800), "float64", COLUMNS),
    Case("rfft", (59049, 120), "float64", COLUMNS),
    Case("fft", (80000, 16), "float64", COLUMNS),
    Case("fft", (32768, 9), "int16", {"axis": 0, "n": 65536}),
    Case("fft", (1 << 20, 4), "float64", COLUMNS),
    Case("rfft", (8192, 40), "float64", COLUMNS),
    Case("rfft", (1024, 1024), "float64", COLUMNS),
    Case("fft", (64, 120000), "complex128", {}),
    Case("fft", (1 << 22,), "complex64", {}),
    Case("rfft", (3900, 2048), "float32", {}),
]
_machines: list[Any] = []  # the library keeps their addresses


def machine_without(mask: int) -> Any:
    _machines.append(sangi.ffi.new("struct machine *", sangi.lib._this_machine()[0]))
    _machines[-1].disabled = mask
    return _machines[-1]


def plan_for(machine: Any, call: Any) -> str:
    """Makes the call's plan anew, and describes it."""
    handles = []

    def make_and_keep(*arguments: Any) -> Any:
        handles.append(make_handle(*arguments))
        return handles[-1]

    sangi.lib._pretend_machine(machine)
    sangi.clear_cache()
    with mock.patch.object(layout, "make_handle", make_and_keep):
        call()
    return describe(handles[-1])


def earnings(case: Case, whole: Any, lacking: dict[str, Any]) -> dict[str, float]:
    call = partial(getattr(sangi, case.function), array_for(case), **case.options)
    usual, ratios = plan_for(whole, call), dict.fromkeys(lacking, 1.0)
    changed = [name for name in lacking if plan_for(lacking[name], call) != usual]
    best = dict.fromkeys(["", *changed], math.inf)
    for name in [*best] * 3 * bool(changed):
        plan_for(lacking.get(name, whole), call)
        call(), call()  # by now its result's memory is kept
        best[name] = min(best[name], direct_seconds({name: call}, rounds=2, seconds=0.002)[name])
    return ratios | {name: best[name] / best[""] for name in changed}


def main(seed: str = "0", count: str = "300", *names: str) -> None:
    print_setup()
    bits = sangi.ffi.typeof("enum optimisation").relements
    whole, random = machine_without(0), np.random.default_rng(int(seed))
    lacking = {name[1:].lower(): machine_without(1 << bit) for name, bit in bits.items()}
    lacking = {name: lacking[name] for name in names or sorted(lacking)}
    large = read_cases(ROOT / "benchmarks" / "large_cases.txt")
    groups = {
        "random": [draw(random) for _ in range(int(count))],
        "large": [Case(name, shape, dtype, options) for _, name, dtype, shape, options in large],
        "ordinary": ORDINARY,
    }
    found = {
        group: [(earnings(case, whole, lacking), case) for case in cases]
        for group, cases in groups.items()
    }
    print(
        f"{'':24}", *(f"{group:>8}" for group in groups), "  the most on a large or ordinary input"
    )
    for name in lacking:
        means = (geometric_mean(ratios[name] for ratios, _ in rows) for rows in found.values())
        ratios, case = max(found["large"] + found["ordinary"], key=lambda row: row[0][name])
        print(f"{name:24}", *(f"{mean:8.3f}" for mean in means), f"{ratios[name]:6.2f}", *case[:4])


if __name__ == "__main__":
    main(*sys.argv[1:])
