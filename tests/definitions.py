"""scipy.fft's transforms by their definitions, to about 0.4 eps, with nothing wider than double.

They are the reference where long double is only double. Each is a sum with roots of unity, and so a
convolution with a chirp. A number is held as a coarse part, on a grid so that its products
and convolutions are exact, and a remainder, whose rounding errors are too small to count.
"""

import inspect
import math
from functools import lru_cache

import mpmath
import numpy as np
import scipy.fft

# For each type: twice the offsets of the samples and of the terms, the period less 2 n, and the
# samples that count once where the others count twice. A cosine comes first, and then a sine.
TYPES = {
    1: [(0, 0, -2, [0, -1]), (2, 2, 2, [])],
    2: [(1, 0, 0, []), (1, 2, 0, [])],
    3: [(0, 1, 0, [0]), (2, 1, 0, [-1])],
    4: [(1, 1, 0, [])] * 2,
}


def regridded(coarse, rest, bits):
    unit = 2.0 ** (np.frexp(abs(coarse + rest).max(-1, keepdims=True))[1] - bits)
    top = np.round((coarse + rest) / unit) * unit
    return top, coarse - top + rest


def product(a, b):
    (a, a_rest), (b, b_rest) = regridded(*a, 24), regridded(*b, 24)
    return a * b, a * b_rest + a_rest * (b + b_rest)


@lru_cache(64)
def roots(order, step, count):
    with mpmath.workprec(100):
        exact = [mpmath.expjpi(mpmath.mpf(-2 * i * step) / order) for i in range(count)]
        return np.array([(complex(z), complex(z - complex(z))) for z in exact]).T


def chirp(places, order):
    """exp(-2 pi i places**2 / order), from two short tables."""
    size = math.isqrt(order) + 1
    high, low = np.divmod(places**2 % order, size)
    return product(roots(order, size, size)[:, high], roots(order, 1, size)[:, low])


def sums(x, count, period, first=0, second=0):
    """For k < count, the sum of x[j] exp(-2 pi i (j + first / 2) (k + second / 2) / period)."""
    n, order = x.shape[-1], 8 * period
    scale = 2.0 ** (np.frexp(abs(x).max(-1, keepdims=True))[1] - 1)
    a = regridded(*product((x / scale, 0), chirp(2 * np.arange(n) + first, order)), 11)
    b = regridded(*np.conj(chirp(2 * np.arange(1 - n, count) + second - first, order)), 11)
    with scipy.fft.set_backend("scipy", only=True):
        spectra = [scipy.fft.fft(part, scipy.fft.next_fast_len(n + count)) for part in (*a, *b)]
        parts = spectra[0] * spectra[2], spectra[0] * spectra[3] + spectra[1] * sum(spectra[2:])
        coarse, rest = (scipy.fft.ifft(part)[..., n - 1 : n - 1 + count] for part in parts)
    coarse = np.round(coarse * 2**23) / 2**23  # the grid of the products, which makes them exact
    return scale * sum(product((coarse, rest), chirp(2 * np.arange(count) + second, order)))


def trigonometric(x, is_sine, variety, is_orthogonal):
    if x.dtype.kind == "c":
        real, imag = (
            trigonometric(part, is_sine, variety, is_orthogonal) for part in (x.real, x.imag)
        )
        return real[0] + 1j * imag[0], real[1]
    first, second, surplus, singles = TYPES[variety][is_sine]
    x, period = 2 * x, 2 * x.shape[-1] + surplus
    x[..., singles] /= 2**0.5 if is_orthogonal else 2
    y = sums(x, x.shape[-1], period, first, second)
    y = -y.imag if is_sine else y.real
    if is_orthogonal:
        y[..., TYPES[{2: 3, 3: 2}.get(variety, variety)][is_sine][3]] /= 2**0.5
    return y, period


def along_last(kind, x, n, variety, is_orthogonal):
    """The unscaled transform, and the length that scales it."""
    needed = n // 2 + 1 if kind in ("irfft", "hfft") else n
    x = np.pad(x[..., :needed], [(0, 0)] * (x.ndim - 1) + [(0, max(0, needed - x.shape[-1]))])
    if "fft" not in kind:
        variety = {2: 3, 3: 2}.get(variety, variety) if kind[0] == "i" else variety
        return trigonometric(x, "dst" in kind, variety, is_orthogonal)
    if kind in ("irfft", "hfft"):
        x[..., 1 : (n + 1) // 2] *= 2
        x[..., [0, -1][: 2 - n % 2]] = x[..., [0, -1][: 2 - n % 2]].real
    count, turn = (
        n // 2 + 1 if kind in ("rfft", "ihfft") else n,
        np.conj if kind[0] == "i" else np.asarray,
    )
    y = turn(sums(turn(x), count, n))
    return y.real if kind in ("irfft", "hfft") else y, n


def by_definition(name, x, *args, **options):
    function, kind = getattr(scipy.fft, name), name.rstrip("2n")
    bound = inspect.signature(function).bind(x, *args, **options)
    bound.apply_defaults()
    given, norm = bound.arguments, bound.arguments["norm"] or "backward"
    lengths, axes = given.get("s", given.get("n")), given.get("axes", given.get("axis"))
    axes = np.ravel(
        range(-(x.ndim if lengths is None else np.size(lengths)), 0) if axes is None else axes
    )
    lengths = [
        x.shape[axis] if n in (None, -1) else n
        for axis, n in np.broadcast(axes, np.array(lengths, object))
    ]
    steps = [(kind, axis, n) for axis, n in zip(axes, lengths, strict=True)]
    if kind not in ("fft", "ifft") and "fft" in kind:  # only the last axis is real
        steps[:-1] = [("ifft" if kind[0] == "i" else "fft", *step[1:]) for step in steps[:-1]]
        if kind in ("rfft", "ihfft"):
            steps.reverse()
        elif given.get("s", given.get("n")) is None:
            steps[-1] = kind, axes[-1], 2 * (lengths[-1] - 1) or 1
    is_orthogonal = (
        norm == "ortho" if given.get("orthogonalize") is None else given["orthogonalize"]
    )
    total = 1
    for own, axis, n in steps:
        y, size = along_last(own, np.moveaxis(x, axis, -1), n, given.get("type"), is_orthogonal)
        x, total = np.moveaxis(y, -1, axis), total * size
    is_divided = norm == ("backward" if kind[0] == "i" else "forward")
    return x / (total**0.5 if norm == "ortho" else total if is_divided else 1)
