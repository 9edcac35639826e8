"""The peers, and what the benchmarks share."""

from __future__ import annotations

import json
import math
import os
import platform
import shlex
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import numpy as np

import sangi_backend as sangi
from sangi_backend._commands.bench import best_seconds, sample

__all__ = ["best_seconds", "sample"]

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "native"


class DuccBackend:
    """ducc0 has no backend of its own. This one covers the calls that the benchmarks make."""

    __ua_domain__ = "numpy.scipy.fft"

    def __init__(self) -> None:
        self.fft = import_module("ducc0.fft")

    def __ua_function__(self, method: Any, args: Any, kwargs: Any) -> Any:
        x, name = args[0], method.__name__
        inverse = name[0] == "i"
        axes = list(range(x.ndim)) if name[-1] in "2n" else [kwargs.get("axis", x.ndim - 1)]
        options = {"axes": axes, "inorm": 2 if inverse else 0, "nthreads": kwargs.get("workers", 1)}
        stem = name.lstrip("i").rstrip("2n")
        if stem == "fft":
            return self.fft.c2c(x, forward=not inverse, **options)
        if stem == "rfft" and inverse:
            return self.fft.c2r(x, lastsize=2 * (x.shape[axes[-1]] - 1), forward=False, **options)
        if stem == "rfft":
            return self.fft.r2c(x, **options)
        variety = kwargs.get("type", 2)
        variety = 5 - variety if inverse and variety in (2, 3) else variety
        return getattr(self.fft, stem)(x, type=variety, **options)


def _pyfftw() -> Any:
    pyfftw = import_module("pyfftw")
    backend = import_module("pyfftw.interfaces.scipy_fft")
    pyfftw.config.PLANNER_EFFORT = "FFTW_MEASURE"
    pyfftw.interfaces.cache.enable()
    pyfftw.interfaces.cache.set_keepalive_time(30)
    return backend


def backends(workers: int = 1) -> dict[str, Any]:
    """SciPy, the peers that are installed, and sangi."""
    os.environ.update(MKL_NUM_THREADS=str(workers), KMP_BLOCKTIME="5")
    found: dict[str, Any] = {"scipy": "scipy"}
    loaders = {
        "pyfftw": _pyfftw,
        "mkl_fft": lambda: import_module("mkl_fft.interfaces.scipy_fft"),
        "ducc0": DuccBackend,
    }
    for name, load in loaders.items():
        try:
            found[name] = load()
        except ImportError as error:
            print(f"leaving out {name}: {error}", file=sys.stderr)
    return found | {"sangi": sangi}


def direct_seconds(calls: dict[str, Callable[[], Any]], **options: Any) -> dict[str, float]:
    """The best time of each call, with sangi as the backend."""
    return best_seconds({name: (sangi, call) for name, call in calls.items()}, **options)


def log_uniform(low: float, high: float, count: int, seed: int = 0) -> list[int]:
    exponents = np.random.default_rng(seed).uniform(np.log(low), np.log(high), count)
    return sorted(int(length) for length in np.exp(exponents))


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    block = np.zeros(size + 64, np.uint8)
    return block[-block.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


def link_library(
    library: Path, *sources: Path, costs: Path | None = None, is_extension: bool = False
) -> None:
    """Link the objects of `make build` with more sources, or with other costs for the planner.

    A name that does not end in .so makes a program. A source takes the place of one of its name.
    """
    inputs, compiler = [], []
    folders = ("csrc/", "_native.") if is_extension else ("csrc/",)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        is_replaced = Path(entry["file"]).name in [source.name for source in sources]
        if entry["output"].startswith(folders) and not is_replaced:
            uses_costs = "COST_" in (BUILD / entry["file"]).read_text()
            inputs.append(entry["file" if uses_costs and costs else "output"])
            if uses_costs:
                compiler = shlex.split(entry["command"].partition(" -MD ")[0])
    options = ["-include", costs] * bool(costs) + ["-shared"] * (library.suffix == ".so")
    command = [*compiler, *options, "-o", library]
    subprocess.check_call([*command, *sources, *inputs, "-lm", "-lpthread"], cwd=BUILD)


def processor() -> str:
    information = Path("/proc/cpuinfo")
    lines = information.read_text().splitlines() if information.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()


def print_setup(*packages: str) -> None:
    versions = [f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", *packages)]
    python = f"Python {platform.python_version()}"
    print(f"{processor()}, {sangi.info().isa}; {python}, {', '.join(versions)}\n", flush=True)
