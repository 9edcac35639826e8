"""Whole calls of scipy.signal: as SciPy runs them, under the patch, and by IPP and OpenCV."""

from __future__ import annotations

import contextlib
import ctypes
import math
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
import scipy.fft
import scipy.signal
from common import aligned_zeros, best_seconds, print_setup, sample
from kernels import compile_library, find

import sangi_backend as sangi

Call = Callable[[], Any]
Case = tuple[str, str, list[tuple[int, ...]], dict[str, Any]]  # function, dtype, shapes, options
SAME = {"mode": "same"}
FAMILIES: dict[str, list[Case]] = {
    "short taps": [
        ("convolve", "float64", [(300_000,), (11,)], SAME),
        ("fftconvolve", "float32", [(480_000,), (63,)], SAME),
        ("oaconvolve", "float64", [(1_500_000,), (401,)], {}),
        ("oaconvolve", "float32", [(2_880_000,), (2047,)], SAME),
        ("fftconvolve", "float32", [(960_000,), (48_000,)], {}),
        ("convolve", "float32", [(2000,), (21,)], SAME),
    ],
    "equal lengths": [
        ("fftconvolve", "float64", [(500,), (500,)], {}),
        ("correlate", "float32", [(16_000,), (16_000,)], {}),
        ("correlate", "float64", [(250_000,), (250_000,)], {}),
    ],
    "images": [
        ("convolve2d", "float32", [(720, 1280), (3, 3)], SAME),
        ("convolve2d", "float64", [(512, 512), (7, 7)], SAME),
        ("fftconvolve", "float32", [(1200, 1600), (41, 41)], SAME),
        ("fftconvolve", "float64", [(300, 400), (21, 21)], SAME),
    ],
    "averages": [
        ("welch", "float64", [(480_000,)], {}),
        ("welch", "float32", [(32, 60_000)], {"nperseg": 512}),
        ("welch", "float64", [(2500,)], {"nperseg": 500}),
        ("welch", "float64", [(250_000,)], {"nperseg": 1024, "average": "median"}),
        ("coherence", "float64", [(200_000,), (200_000,)], {"nperseg": 1024}),
        ("csd", "float64", [(16, 1, 20_000), (1, 16, 20_000)], {}),
    ],
    "frames": [
        ("spectrogram", "float32", [(1_440_000,)], {"nperseg": 1024}),
        ("stft", "float32", [(480_000,)], {"nperseg": 2048, "noverlap": 1536}),
        ("istft", "complex128", [(257, 3000)], {}),
        ("ShortTimeFFT.stft", "float64", [(480_000,)], {}),
        ("ShortTimeFFT.istft", "complex128", [(257, 3000)], {}),
    ],
}


def by_ipp(x: np.ndarray, taps: np.ndarray, method: int) -> Call:
    """The full convolution. Method 1 sums directly, and 2 transforms."""
    name, size = f"ippsConvolve_{8 * x.itemsize}f", ctypes.c_int()
    archives = [find(f"libipp{part}.a") for part in ("s", "vm", "core")]
    library = compile_library("", f"-Wl,-u,{name},-u,ippsConvolveGetBufferSize", *archives, "-lm")
    number = {4: 13, 8: 19}[x.itemsize]  # of ippbase.h
    library.ippsConvolveGetBufferSize(len(x), len(taps), number, method, ctypes.byref(size))
    work = aligned_zeros((size.value + 1,), np.uint8)

    def call() -> np.ndarray:
        result = np.empty(len(x) + len(taps) - 1, x.dtype)
        library[name](x.ctypes, len(x), taps.ctypes, len(taps), result.ctypes, method, work.ctypes)
        return result

    return call


def peers(
    name: str, arrays: list[np.ndarray], options: dict[str, Any]
) -> Iterator[tuple[str, Call]]:
    if "convolve" not in name and name != "correlate":
        return
    x, taps = arrays
    if name != "convolve2d":
        yield "oaconvolve", partial(scipy.signal.oaconvolve, x, taps, **options)
    with contextlib.suppress(ImportError, FileNotFoundError):
        if x.ndim == 2:
            import cv2

            cv2.setNumThreads(1)
            yield "OpenCV", partial(cv2.filter2D, x, -1, taps, borderType=cv2.BORDER_CONSTANT)
        else:
            for method in (1, 2)[len(taps) > 1000 :]:
                yield f"IPP, {('direct', 'FFT')[method - 1]}", by_ipp(x, taps, method)


def call_of(name: str, arrays: list[np.ndarray], options: dict[str, Any]) -> Call:
    is_method = name.startswith("ShortTimeFFT")
    owner = (
        scipy.signal.ShortTimeFFT.from_window("hann", 1, 512, 384) if is_method else scipy.signal
    )
    return partial(getattr(owner, name.rpartition(".")[2]), *arrays, **options)


def race(calls: dict[str, Call], rounds: int = 7) -> dict[str, float]:
    """The calls whose names start with "sangi" run patched."""
    best = dict.fromkeys(calls, math.inf)
    for _ in range(rounds):
        for name, call in calls.items():
            with sangi.patch() if name.startswith("sangi") else contextlib.nullcontext():
                best[name] = min(best[name], best_seconds({"": (None, call)}, 1)[""])
    return best


def title_of(name: str, dtype: str, shapes: list[tuple[int, ...]], options: dict[str, Any]) -> str:
    sizes = " by ".join(" x ".join(f"{n:,}" for n in shape) for shape in shapes)
    return f"`{name}`, {dtype}, {sizes}" + ", median" * ("average" in options)


def print_calls() -> None:
    print("| Call | SciPy, ms | Patched, ms | Speed-up | Best other | Lead |")
    for family, cases in FAMILIES.items():
        figures = []
        for name, dtype, shapes, options in cases:
            arrays = [sample(shape, dtype) for shape in shapes]
            call = call_of(name, arrays, options)
            times = race({"sangi": call, "SciPy": call, **dict(peers(name, arrays, options))})
            ours = times.pop("sangi")
            peer = min(times, key=times.__getitem__)
            figures.append((times["SciPy"] / ours, times[peer] / ours))
            cells = f"{1e3 * times['SciPy']:.3g} | {1e3 * ours:.3g} | {figures[-1][0]:.1f} | {peer}"
            print(
                f"| {title_of(name, dtype, shapes, options)} | {cells} | {figures[-1][1]:.1f} |",
                flush=True,
            )
        gain, lead = map(geometric_mean, zip(*figures, strict=True))
        print(f"| **{family}** | | | **{gain:.1f}** | | **{lead:.1f}** |")


def with_two_workers(call: Call) -> Any:
    with scipy.fft.set_workers(2):
        return call()


def print_workers() -> None:
    print("\n| Call | Two workers over one |")
    for name, dtype, shapes, options in (case for cases in FAMILIES.values() for case in cases):
        if math.prod(shapes[0]) > 10**6:
            call = call_of(name, [sample(shape, dtype) for shape in shapes], options)
            one, two = race({"sangi": call, "sangi, two": partial(with_two_workers, call)}).values()
            print(f"| {title_of(name, dtype, shapes, options)} | {one / two:.2f} |", flush=True)


def surplus_memory(call: Call, x: np.ndarray) -> float:
    """Beyond the result, in inputs. tracemalloc does not see the cache, so that is added."""
    sangi.clear_cache()
    with sangi.patch():
        tracemalloc.start()
        result = call()
        peak = tracemalloc.get_traced_memory()[1] + sangi.cache_info().bytes
        tracemalloc.stop()
    arrays = result if isinstance(result, tuple) else (result,)
    return (peak - sum(array.nbytes for array in arrays)) / x.nbytes


def print_scaling() -> None:
    x, taps = sample((32_000_000,), "float64"), sample((2000,), "float64")
    calls = {f"sangi {n}": partial(scipy.signal.fftconvolve, x[:n], taps) for n in (10**6, 10**7)}
    short, long = race(calls).values()
    print(f"\n2,000 taps, ns a result: {1e3 * short:.2f} of a million, {1e2 * long:.2f} of ten")
    for name, *more in ("fftconvolve", taps), ("welch",), ("stft",):
        memory = surplus_memory(partial(getattr(scipy.signal, name), x, *more), x)
        print(f"{name} of 32 million, memory beyond the result, in inputs: {memory:.4f}")


def uniform_partitions(taps: np.ndarray, size: int) -> Callable[[np.ndarray], np.ndarray]:
    """A streaming filter as one would write it in NumPy. The ring of spectra is kept twice over, so
    that the latest ones are always one slice."""
    spectra = scipy.fft.rfft(taps.reshape(-1, size), 2 * size)[::-1].copy()
    count, window = len(spectra), np.zeros(2 * size, taps.dtype)
    ring, products, turn = np.zeros((2 * count, size + 1), spectra.dtype), np.empty_like(spectra), 0

    def step(block: np.ndarray) -> np.ndarray:
        nonlocal turn
        window[:size], window[size:] = window[size:], block
        turn = (turn + 1) % count
        ring[turn] = ring[turn + count] = scipy.fft.rfft(window)
        np.multiply(ring[turn + 1 : turn + 1 + count], spectra, out=products)
        return scipy.fft.irfft(products.sum(0))[size:]

    return step


def print_filter() -> None:
    taps, blocks = sample((96_000,), "float32"), sample((3000, 128), "float32")
    steps = {"NumPy": uniform_partitions(taps, 128), "Filter": sangi.signal.Filter(taps)}
    times: dict[str, list[float]] = {name: [] for name in steps}
    results = {}
    for _ in range(7):
        for name, step in steps.items():
            for block in blocks:
                start = time.perf_counter()
                results[name] = step(block)
                times[name].append(time.perf_counter() - start)
    assert np.allclose(*results.values(), atol=1e-2)
    print(
        "\n| 96,000 taps on blocks of 128 float32, us a block | Mean | 99% within | 99.9% within |"
    )
    for name, seconds in times.items():
        figures = np.mean(seconds), *np.percentile(seconds, [99, 99.9])
        print(f"| {name} |", *(f"{1e6 * figure:.1f} |" for figure in figures))


def main() -> None:
    print_setup()
    parts = {
        "calls": print_calls,
        "workers": print_workers,
        "scaling": print_scaling,
        "filter": print_filter,
    }
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
