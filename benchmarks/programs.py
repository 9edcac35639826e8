"""Whole programs from start to exit, under plain Python, `run` and `enable`.

It enables sangi in a virtual environment of its own, which borrows the packages of this one.
"""

from __future__ import annotations

import os
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import sample_programs
from common import ROOT, print_setup

Ways = dict[str, list[str]]


def make_environment(folder: Path, is_enabled: bool) -> str:
    venv.create(folder, symlinks=True)
    site = sysconfig.get_path("purelib", "venv", {"base": str(folder)})
    Path(site, "borrowed.pth").write_text(f"{ROOT}\n{sysconfig.get_path('purelib')}\n")
    python = str(folder / "bin" / "python")
    if is_enabled:
        output([python, "-m", "sangi_backend", "enable"])
    return python


def output(command: list[str]) -> str:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.check_output(command, env=variables, text=True)


def warm_memory() -> None:
    """A virtual machine can take seconds to supply pages that have not been used of late."""
    np.ones(1 << 30, np.uint8)


def process_figures(ways: Ways, arguments: list[str], turns: int) -> list[float]:
    """The seconds of the first way, and the gain of each other. A shared machine changes its speed
    from second to second, so a gain is the median over turns in which all ways run."""
    times: dict[str, list[float]] = {name: [] for name in ways}
    for _ in range(turns):
        for name in ways:
            if arguments[0] != "-c":
                warm_memory()
            start = time.perf_counter()
            output([*ways[name], *arguments])
            times[name].append(time.perf_counter() - start)
    plain, *others = times.values()
    return [median(plain), *(median(np.divide(plain, seconds)) for seconds in others)]


def work_figures(ways: Ways, arguments: list[str]) -> list[list[float]]:
    """Seconds and page faults, without sangi and with it."""
    commands = [[*ways[name], *arguments, "3"] for name in ("plain", "enable")] * 3
    figures = [list(map(float, output(command).split())) for command in commands]
    return [min(figures[::2]), min(figures[1::2])]


def print_programs(ways: Ways, path: str, programs: dict[str, Any], turns: int) -> None:
    print("| Program | Plain, s | `enable` | `run` | The work alone | Its page faults |")
    rows = []
    for name, set_up in programs.items():
        arguments = [path, name]
        plain, *process_gains = process_figures(ways, arguments, turns)
        (theirs, their_faults), (ours, our_faults) = work_figures(ways, arguments)
        rows.append([*process_gains, theirs / ours])
        title, gains = set_up.__doc__, (f"{g:.2f} |" for g in rows[-1])
        faults = f"{their_faults:,.0f} → {our_faults:,.0f} |"
        print(f"| {title} | {plain:.2f} |", *gains, faults, flush=True)
    means = (f"{geometric_mean(column):.2f} |" for column in zip(*rows, strict=True))
    print("| mean | |", *means, "|")


def main(path: str, programs: dict[str, Any], names: list[str], turns: int) -> None:
    print_setup()
    with tempfile.TemporaryDirectory() as folder:
        plain, enabled = (make_environment(Path(folder, str(i)), bool(i)) for i in range(2))
        ways = {"plain": [plain], "enable": [enabled]}
        for source in "pass", "import scipy.stats":
            seconds, gain = process_figures(
                ways, ["-c", source], turns * (12 if source == "pass" else 2)
            )
            print(f"python -c {source!r}: {1e3 * seconds:.1f} ms, enabled {1 / gain:.2f} times\n")
        ways["run"] = [plain, "-m", "sangi_backend", "run"]
        print_programs(ways, path, {name: programs[name] for name in names or programs}, turns)


if __name__ == "__main__":
    main(sample_programs.__file__, sample_programs.PROGRAMS, sys.argv[1:], turns=15)
