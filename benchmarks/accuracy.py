"""The relative L2 error of sangi and of SciPy on white noise, against SciPy in long double."""

from __future__ import annotations

from collections import defaultdict
from statistics import geometric_mean

import numpy as np
import scipy.fft
from common import print_setup, sample

import sangi_backend as sangi

LENGTHS = {
    "smooth": [60, 256, 1000, 2187, 4096, 15625, 44100, 65536, 10**6, 2**22],
    "prime": [61, 127, 1009, 4099, 10007, 65537, 100003, 999983],
    "awkward": [134, 323, 2018, 4757, 7429, 51187, 59 * 61 * 53, 2**20 + 1],
}
KINDS = [
    *((name, {}) for name in ("fft", "ifft", "rfft", "irfft", "hfft", "ihfft")),
    *((name, {"type": variety}) for name in ("dct", "dst") for variety in (1, 2, 3, 4)),
]


def errors(name: str, options: dict[str, int], n: int) -> dict[str, list[float]]:
    """In eps, by precision. The input is exact in both, so one reference serves."""
    is_complex = name in ("fft", "ifft", "irfft", "hfft")
    x = sample((n,), "F" if is_complex else "f")
    exact = getattr(scipy.fft, name)(x.astype("G" if is_complex else "g"), n=n, **options)
    found = defaultdict(list)
    for precision in "float32", "float64":
        for module in sangi, scipy.fft:
            result = getattr(module, name)(x.astype(np.result_type(x, precision)), n=n, **options)
            error = np.linalg.norm(result - exact) / np.linalg.norm(exact)
            found[precision].append(float(error / np.finfo(precision).eps))
    return found


def main() -> None:
    print_setup()
    table = defaultdict(list)
    for group, lengths in LENGTHS.items():
        for n in lengths:
            for name, options in KINDS:
                for precision, pair in errors(name, options, n).items():
                    table[precision, group].append(pair)
                    table[precision, "all"].append(pair)
    print("| Precision | Lengths | sangi, mean | SciPy, mean | sangi, worst | SciPy, worst |")
    for (precision, group), pairs in sorted(table.items()):
        columns = list(zip(*pairs, strict=True))
        figures = [*map(geometric_mean, columns), *map(max, columns)]
        print(f"| {precision} | {group} |", *(f"{figure:.2f} |" for figure in figures))


if __name__ == "__main__":
    main()
