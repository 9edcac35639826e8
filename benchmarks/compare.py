"""sangi against SciPy and its peers, each called through scipy.fft and returning a new array.

The lead is the fastest peer's time over sangi's. A backend whose result is wrong is left out.
"""

from __future__ import annotations

import argparse
import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import scipy.fft
from common import backends, best_seconds, log_uniform, print_setup, processor, sample

import sangi_backend as sangi

Times = dict[str, float]
COLOURS = {"scipy": "#777777", "pyfftw": "#009e73", "mkl_fft": "#0072b2", "ducc0": "#cc79a7"}


def read_cases(path: Path) -> Iterator[tuple[str, str, str, tuple[int, ...], dict[str, int]]]:
    for line in path.read_text().splitlines():
        if words := line.split("#")[0].split():
            options = {word.split("=")[0]: int(word.split("=")[1]) for word in words[4:]}
            for shape in words[3].split(","):
                yield words[0], words[1], words[2], tuple(map(int, shape.split("x"))), options


def time_case(contenders: dict[str, Any], name: str, x: np.ndarray, **options: int) -> Times:
    call = partial(getattr(scipy.fft, name), x, **options)
    expected, runners = call(), {}
    for contender, backend in contenders.items():
        try:
            with scipy.fft.set_backend(backend, only=True):
                error = np.linalg.norm(call() - expected) / np.linalg.norm(expected)
        except NotImplementedError:
            continue
        if error <= 1000 * np.finfo(x.dtype).eps:
            runners[contender] = backend, call
        else:
            print(f"{contender} is wrong on {name} {x.shape}", file=sys.stderr)
    return best_seconds(runners, seconds=0.012)


def lead(times: Times) -> float:
    return min(seconds for name, seconds in times.items() if name != "sangi") / times["sangi"]


def compare(contenders: dict[str, Any], cases: Path, families: list[str], workers: int) -> None:
    results: dict[str, list[Times]] = defaultdict(list)
    header = "".join(f"{name:>10}" for name in [*contenders, "lead"])
    print(f"{'us a call':46}{header}")
    for family, name, dtype, shape, options in read_cases(cases):
        if family in families or not families:
            threads = {"workers": workers} if workers != 1 else {}
            times = time_case(contenders, name, sample(shape, dtype), **options, **threads)
            results[family].append(times)
            cells = "".join(f"{1e6 * times.get(name, math.nan):10.1f}" for name in contenders)
            case = f"{name} {dtype} {'x'.join(map(str, shape))} {options or ''}"
            print(f"{family:7}{case:39}{cells}{lead(times):10.2f}", flush=True)
    results["all"] = [times for rows in results.values() for times in rows]
    print(f"\n{'speed-up over SciPy, geometric mean':46}{header}{'worst':>10}")
    for family, rows in results.items():
        speedups = [[t["scipy"] / t[name] for t in rows if name in t] for name in contenders]
        leads = [lead(times) for times in rows]
        figures = [geometric_mean(ratios) if ratios else math.nan for ratios in [*speedups, leads]]
        print(f"{family:46}" + "".join(f"{figure:10.2f}" for figure in [*figures, min(leads)]))


def draw_chart(contenders: dict[str, Any], path: Path) -> None:
    from matplotlib.figure import Figure

    panels = {
        "Powers of two": [2**exponent for exponent in range(4, 20)],
        "Random lengths": log_uniform(16, 2**17, 22, seed=4),
    }
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, (title, lengths) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        rows = [time_case(contenders, "fft", sample((n,), complex)) for n in lengths]
        for name in reversed(contenders):
            speeds = 5e-9 * np.log2(lengths) * lengths / [t.get(name, math.nan) for t in rows]
            style = {"color": COLOURS.get(name, "#d55e00"), "linewidth": 1.3 + (name == "sangi")}
            axes.plot(lengths, speeds, ".-", label=name, **style)
        axes.set(title=title, xscale="log", xlabel="length n", ylim=(0, None))
        axes.set_ylabel("speed: 5 n log₂ n per nanosecond")
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].legend(frameon=False)
    setup = f"one thread, {processor()}, {sangi.info().isa}"
    figure.suptitle(f"scipy.fft.fft of complex128, higher is faster ({setup})", fontsize=10)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*")
    parser.add_argument("--cases", type=Path, default=Path(__file__).with_name("cases.txt"))
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--skip", nargs="*", default=[], help="peers to leave out")
    parser.add_argument("--chart", type=Path, help="draw speed against length there instead")
    options = parser.parse_args()
    contenders = {k: v for k, v in backends(options.workers).items() if k not in options.skip}
    print_setup(*(name for name in contenders if name not in ("scipy", "sangi")))
    if options.chart:
        draw_chart(contenders, options.chart)
    else:
        compare(contenders, options.cases, options.families, options.workers)


if __name__ == "__main__":
    main()
