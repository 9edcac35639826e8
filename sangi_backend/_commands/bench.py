"""Everyday transforms through scipy.fft, with and without sangi."""

from __future__ import annotations

import math
import statistics
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

import numpy as np
import scipy
import scipy.fft

from .._core.aliases import Array, Shape
from .._library import info

_CASES = [
    ("a short frame", "rfft", "float32", (256,)),
    ("a power of two", "fft", "complex128", (4096,)),
    ("a second of CD audio", "rfft", "float64", (44100,)),
    ("a prime length", "fft", "complex128", (10007,)),
    ("an odd length", "fft", "complex64", (15625,)),
    ("a cosine transform", "dct", "float64", (1009,)),
    ("spectrogram frames", "rfft", "float32", (1000, 512)),
    ("a video frame", "rfft2", "float32", (1080, 1920)),
    ("an image", "dctn", "float64", (512, 512)),
    ("a volume", "fftn", "complex128", (64, 64, 64)),
    ("a minute of audio", "rfft", "float64", (2646000,)),
]


def sample(shape: Shape, dtype: Any) -> Array:
    """Seeded white noise."""
    generator = np.random.default_rng(0)
    noise: Array = generator.standard_normal(shape)
    if np.dtype(dtype).kind == "c":
        noise = noise + 1j * generator.standard_normal(shape)
    return noise.astype(dtype)


def _under(backend: Any) -> AbstractContextManager[Any]:
    """A SciPy without backends is served by the patch. None leaves things as they are."""
    if backend and hasattr(scipy.fft, "set_backend"):
        return scipy.fft.set_backend(backend, only=True)  # type: ignore[no-any-return]
    return nullcontext() if backend in (None, "scipy") else backend.patch()


def best_seconds(
    runners: Mapping[str, tuple[Any, Callable[[], Any]]], rounds: int = 7, seconds: float = 0.02
) -> dict[str, float]:
    """Each call's best time under its backend. They take turns, so noise falls on all alike."""
    best = dict.fromkeys(runners, math.inf)
    for _ in range(rounds):
        for name, (backend, call) in runners.items():
            with _under(backend):
                repeats = 1
                for _ in range(2):  # the first pass warms up and sizes the second
                    start = time.perf_counter()
                    for _ in range(repeats):
                        call()
                    elapsed = (time.perf_counter() - start) / repeats
                    repeats = max(1, int(seconds / elapsed))
            best[name] = min(best[name], elapsed)
    return best


def bench() -> bool:
    """Print the table, and say whether every result agreed with SciPy's."""
    sangi = sys.modules[__name__.partition(".")[0]]
    sangi.unpatch()  # after `enable`, SciPy's time would include the patch's
    print(f"sangi {info().version} against SciPy {scipy.__version__}, one thread, us a call.")
    print("The error is the relative L2 distance from SciPy's result.\n")
    print(f"{'':50}{'scipy':>10}{'sangi':>10}{'speed-up':>10}{'error':>9}  isa")
    speedups, agreed = [], True
    for title, name, dtype, shape in _CASES:
        call = partial(getattr(scipy.fft, name), sample(shape, dtype))
        expected = call()
        with _under(sangi):
            error = np.linalg.norm(call() - expected) / np.linalg.norm(expected)
        agreed &= bool(error < 10 * np.finfo(dtype).eps)
        best = best_seconds({"scipy": ("scipy", call), "sangi": (sangi, call)})
        speedups.append(best["scipy"] / best["sangi"])
        case = f"{name} {dtype} {'x'.join(map(str, shape))}"
        times = f"{1e6 * best['scipy']:10.1f}{1e6 * best['sangi']:10.1f}{speedups[-1]:9.1f}x"
        print(f"{title:22}{case:28}{times}{error:9.0e}  {info().isa}", flush=True)
    print(f"\n{'geometric mean':70}{statistics.geometric_mean(speedups):9.1f}x")
    return agreed
