"""What more workers gain on large calls under the patch: `scaling.py [WORD ...]`.

The first table is measured, from one worker up to the CPUs at hand, beside ducc0 and MKL. The
second is simulated, on arrays four times as large. It plans for 8, 16 and 64 CPUs, runs each share
of each parallel region on one thread, and adds up the critical path: see threads.c. That ignores
the bandwidth of memory, so a real machine gains less. Words choose the calls that have them.
"""

from __future__ import annotations

import ctypes
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from common import ROOT, backends, link_library, print_setup, sample
from scipy import fft, signal

import sangi_backend as sangi

SIMULATED, ROUNDS = (8, 16, 64), 5
RIVALS = {"fft": ("mkl_fft", "ducc0"), "dct": ("ducc0",)}
Call = Callable[[], Any]
_machines: list[Any] = []  # the library keeps their addresses


def large_calls(side: int, words: list[str]) -> dict[str, Call]:
    """On about `side` squared samples. Those named "fft" or "dct" are plain transforms."""
    image = sample((side, side), "f")
    row, counts = image.ravel().astype(float), (100 * image.ravel()).astype("h")
    cube, channels = sample((round(side ** (2 / 3)),) * 3, "D"), row[: side**2 // 8].reshape(16, -1)
    prime = next(n for n in range(side**2 // 6, side**2) if pow(2, n, n) == 2)
    spectra = signal.stft(row, nperseg=1024)[2]
    calls = {
        "fft of one real row": partial(fft.rfft, row),
        "fft of a prime length": partial(fft.fft, row[:prime]),
        "fft down 8 columns": partial(fft.fft, row.reshape(-1, 8), axis=0),
        "fft of an image": partial(fft.fft2, image),
        "fft of a cube": partial(fft.fftn, cube),
        "dct of an image": partial(fft.dctn, image),
        "a padded row": partial(fft.rfft, row[: side**2 // 4], side**2),
        "float16 rows": partial(fft.rfft, image.astype("e")),
        "a first call": lambda: (sangi.clear_cache(), fft.rfft(row)),
        "a shift": partial(fft.fftshift, image),
        "convolution by 401 taps": partial(signal.fftconvolve, row, row[:401]),
        "convolution of two images": partial(signal.fftconvolve, image[::2, ::2], image[1::2, ::2]),
        "convolve2d, symm": partial(signal.convolve2d, image, image[:5, :5], "same", "symm"),
        "convolution of int16": partial(signal.convolve, counts, counts[:31]),
        "welch": partial(signal.welch, row, nperseg=4096),
        "welch, long frames": partial(signal.welch, row, nperseg=65536),
        "welch, median": partial(signal.welch, row, nperseg=4096, average="median"),
        "periodogram": partial(signal.periodogram, row),
        "csd of all pairs": partial(signal.csd, channels[:, None], channels),
        "stft": partial(signal.stft, row, nperseg=1024),
        "istft": partial(signal.istft, spectra),
    }
    return {name: call for name, call in calls.items() if any(w in name for w in words or [""])}


def seconds(call: Call, workers: int, clock: Callable[[], float] = time.perf_counter) -> float:
    best = math.inf
    with fft.set_workers(workers):
        for _ in range(ROUNDS):
            start = clock()
            call()
            best = min(best, clock() - start)
    return best


def print_gains(counts: list[int], rows: Any) -> None:
    print(f"{'':36}{'one, ms':>9}", *(f"{count:6}" for count in counts))
    gains = []
    for name, (one, *more) in rows:
        print(f"{name:36}{1e3 * one:9.1f}", *(f"{one / t:6.2f}" for t in more), flush=True)
        if not name.startswith("  by "):
            gains.append(one / np.array(more))
    for label, summary in ("mean", geometric_mean), ("least", min):
        print(f"{label + ' of sangi':45}", *(f"{summary(g):6.2f}" for g in np.transpose(gains)))


def measure(words: list[str]) -> None:
    cpus = len(os.sched_getaffinity(0))
    counts = sorted({cpus, *(2**power for power in range(1, cpus.bit_length()))})
    peers = backends(cpus)

    def rows() -> Any:
        for name, call in large_calls(2048, words).items():
            yield name, [seconds(call, count) for count in (1, *counts)]
            for peer in RIVALS.get(name[:3], ()):
                if peer in peers:
                    with fft.set_backend(peers[peer], only=True):
                        times = [seconds(partial(call, workers=n), n) for n in (1, *counts)]
                    yield f"  by {peer}", times

    print_gains(counts, rows())


def simulate(words: list[str]) -> None:
    saved = ctypes.c_int64.in_dll(ctypes.CDLL(sangi._native.__file__), "saved_nanoseconds")

    def on(cpus: int, call: Call) -> float:
        _machines.append(sangi.ffi.new("struct machine *", sangi.lib._this_machine()[0]))
        _machines[-1].cpus = cpus
        sangi.lib._pretend_machine(_machines[-1])
        sangi.clear_cache()
        return seconds(call, cpus, lambda: time.perf_counter() - 1e-9 * saved.value)

    calls = large_calls(4096, words).items()
    print_gains(
        [*SIMULATED], ((name, [on(n, call) for n in (1, *SIMULATED)]) for name, call in calls)
    )


def main(*words: str) -> None:
    sangi.patch()
    if words[:1] == ("--simulate",):
        return simulate([*words[1:]])
    print_setup()
    measure([*words])
    print("\nSimulated", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        package = shutil.copytree(ROOT / "sangi_backend", Path(folder, "sangi_backend"))
        pool = Path(__file__).resolve().with_name("threads.c")
        link_library(package / "_native.abi3.so", pool, is_extension=True)
        command = [sys.executable, __file__, "--simulate", *words]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": folder}, check=True)
    return None


if __name__ == "__main__":
    main(*sys.argv[1:])
