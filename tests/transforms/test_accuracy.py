"""Accuracy beside SciPy's, on structured signals, and at the ends of the range."""

import contextlib
import ctypes
import ctypes.util
import functools
import itertools
import platform
import statistics

import mpmath
import numpy as np
import pytest
import scipy.fft
from support import KINDS, assert_accurate, error_in_eps, input_for, noise, reference

import sangi_backend as sangi

LENGTHS = [60, 127, 1000, 1009, 2048, 2187, 4099, 7429, 10007]
every_kind = pytest.mark.parametrize(("name", "options"), KINDS)
both_precisions = pytest.mark.parametrize("precision", "fd")


@both_precisions
def test_on_average_no_worse_than_scipy(precision):
    ratios = []
    for n, (name, options) in itertools.product([*LENGTHS, 44100, 65537], KINDS):
        x = input_for(name, n, precision, seed=n)
        exact = reference(name, x, **options)
        ours, theirs = (getattr(module, name)(x, **options) for module in (sangi, scipy.fft))
        ratios.append(error_in_eps(ours, exact) / error_in_eps(theirs, exact))
    assert statistics.geometric_mean(ratios) <= 1


@both_precisions
def test_a_quarter_of_the_sample_rate_is_exact(precision):
    for n in (4 * m for m in (4, 16, 32, 64, 256, 1024, 4096)):
        spectrum = np.zeros(n, precision.upper())
        spectrum[n // 4] = n
        assert np.array_equal(sangi.ifft(spectrum), np.resize([1, 1j, -1, -1j], n))


def test_bluestein_beside_cooley_tukey():
    errors = []
    for n, algorithm in (999983, "bluestein"), (10**6, "cooley-tukey"):
        x = noise(n, complex)
        result = sangi.FFTEngine(n, algorithm=algorithm).fft(x)
        errors.append(error_in_eps(result, reference("fft", x)))
    assert errors[0] <= 3 * errors[1]


def exactly(number):
    numerator, denominator = number.as_integer_ratio()
    return mpmath.mpf(numerator) / denominator


@pytest.mark.parametrize("n", [16, 37, 90, 97, 167])
@pytest.mark.parametrize("name", ["fft", "rfft", "dct", "dst"])
def test_long_double_against_mpmath(name, n):
    x = input_for(name, n, "g") / 3
    weight = {
        "dct": lambda j, k: 2 * mpmath.cospi(mpmath.mpf((2 * j + 1) * k) / (2 * n)),
        "dst": lambda j, k: 2 * mpmath.sinpi(mpmath.mpf((2 * j + 1) * (k + 1)) / (2 * n)),
    }.get(name, lambda j, k: mpmath.expjpi(mpmath.mpf(-2 * j * k) / n))
    with mpmath.workdps(45):
        samples, result = (
            [mpmath.mpc(exactly(z.real), exactly(z.imag)) for z in array]
            for array in (x, getattr(sangi, name)(x))
        )
        exact = [sum(z * weight(j, k) for j, z in enumerate(samples)) for k in range(len(result))]
        error = mpmath.norm([a - b for a, b in zip(result, exact, strict=True)])
        assert error <= 4 * exactly(np.finfo("g").eps) * mpmath.norm(exact)


@pytest.mark.parametrize("n", [15, 16])
@pytest.mark.parametrize(("mu", "bias"), [(0, 0), (0.5, 0.125), (2, -0.125)])
def test_hankel_against_mpmath(n, mu, bias):
    """On a coarse grid, where the kernel's phases are small enough to round well."""
    x, dln, offset = noise(n), 1.0, 0.25
    with mpmath.workdps(30):

        def kernel(m):
            z = bias + 2j * mpmath.pi * m / (n * dln)
            ratio = mpmath.gamma((mu + 1 + z) / 2) / mpmath.gamma((mu + 1 - z) / 2)
            return 2**z * ratio * mpmath.exp(-1j * z.imag * offset)

        modes = {m: kernel(m) for m in range(-((n - 1) // 2), n // 2 + 1)}
        response = [
            sum(u * mpmath.expjpi(mpmath.mpf(2 * m * j) / n) for m, u in modes.items()).real / n
            for j in range(n)
        ]
        matrix = mpmath.matrix(n)
        for k, j in itertools.product(range(n), repeat=2):
            weight = mpmath.exp(-bias * ((j + k - n + 1) * dln + offset))
            matrix[k, j] = weight * response[(n - 1 - k - j) % n]
        for function, operator in (sangi.fht, matrix), (sangi.ifht, matrix**-1):
            exact = np.array(list(operator * mpmath.matrix(x)), float)
            assert (
                error_in_eps(function(x, dln, mu, offset, bias), exact) <= 32
            )  # loggamma costs 26


@both_precisions
@every_kind
def test_impulses_tones_and_offsets(name, options, precision):
    for n in LENGTHS:
        base, j = input_for(name, n, precision), np.arange(n)
        impulses = [j == place for place in (0, 1, n // 3, n - 1)]
        for signal in [*impulses, np.cos(2 * np.pi * 17 * j / n), np.ones(n), base + 1e6]:
            x = signal.astype(base.dtype)
            assert_accurate(getattr(sangi, name)(x, **options), name, x, **options)


@pytest.mark.parametrize("n", LENGTHS)
def test_linearity_shift_and_parseval(n):
    x, y = noise(n, complex, 1), noise(n, complex, 2)
    spectrum = sangi.fft(x)
    assert error_in_eps(sangi.fft(2 * x - 0.5j * y), 2 * spectrum - 0.5j * sangi.fft(y)) <= 4
    turn = reference("fft", np.arange(n) == 7)
    assert error_in_eps(sangi.fft(np.roll(x, 7)), spectrum * turn) <= 4
    energies = [np.sum(np.abs(z.astype("G")) ** 2) for z in (spectrum, x)]
    assert abs(energies[0] / (n * energies[1]) - 1) <= 4 * np.finfo(float).eps


@both_precisions
@every_kind
def test_ends_of_the_range(name, options, precision):
    """To the limits that docs/reliability.md states."""
    limits = np.finfo(precision)
    for n in [8, 15, *LENGTHS]:
        base = input_for(name, n, precision)
        for shape in base, np.ones_like(base), np.eye(1, n, 1, base.dtype)[0]:
            peak = max(np.max(np.abs(z)) for z in (shape, reference(name, shape, **options)))
            for size in limits.max / peak / 3, limits.tiny * 2**24:
                with np.errstate(all="ignore"):
                    x = (shape * size).astype(base.dtype)
                if np.isfinite(getattr(scipy.fft, name)(x, **options)).all():
                    assert_accurate(getattr(sangi, name)(x, **options), name, x, **options)


def peaked_within(n):
    """Signals with a flat spectrum, of which Bluestein's or Rader's convolution makes one spike."""
    j = np.arange(n)
    chirp = np.exp(-1j * np.pi * (j * j % (2 * n)) / n)
    residues = np.where(np.isin(j, j * j % n), 1.0, -1.0)
    return chirp, chirp.conj(), residues + 0j


@both_precisions
@pytest.mark.parametrize("name", ["fft", "ifft", "rfft"])
def test_large_values_within_a_convolution(name, precision):
    for n in 67, 1009, 3 * 1019, 10007, 65537:
        for shape in peaked_within(n):
            shape = shape.real if name == "rfft" else shape
            norm = "forward" if name == "ifft" else None
            peak = np.max(np.abs(reference(name, shape, norm=norm, precision="d")))
            x = shape * (np.finfo(precision).max / peak / 3.05)
            x = x.astype(precision if name == "rfft" else precision.upper())
            for rows in x, np.tile(x, (16 if n < 2000 else 1, 1)):
                assert_accurate(getattr(sangi, name)(rows, norm=norm), name, rows, norm=norm)


@pytest.mark.parametrize("rank", [2, 8, 20])
def test_the_errors_of_many_axes_add_up(rank):
    x = noise((2,) * rank, "f")
    error = error_in_eps(sangi.dctn(x, 4), reference("dctn", x, 4, precision="d"))
    assert error <= rank


@both_precisions
@every_kind
def test_nan_and_infinity_stay_in_their_row(name, options, precision):
    for n in 8, 45, 67, 1024:
        for x in (input_for(name, (21, n), precision), input_for(name, (n, 21), precision).T):
            clean = getattr(sangi, name)(x, **options)
            x[3, 1], x[20, 2] = np.nan, np.inf
            spoilt = getattr(sangi, name)(x, **options)
            assert np.array_equal(np.delete(spoilt, [3, 20], 0), np.delete(clean, [3, 20], 0))
            assert not np.isfinite(spoilt[[3, 20]]).all(axis=1).any()


@every_kind
def test_same_bits_whatever_the_alignment_workers_or_cache(name, options):
    rows = ((70001,), 0), ((3, 50000), 1), ((700, 134), 1)
    for shape, axis in *rows, ((300, 500), 0), ((30000, 3), 0), ((20000, 6), 0):
        x = input_for(name, shape, "d")
        expected = getattr(sangi, name)(x, axis=axis, **options)
        for offset, workers in (1, 1), (8, 2), (48, 10**9):
            sangi.clear_cache()
            moved, out = (
                np.ndarray(a.shape, a.dtype, bytearray(a.nbytes + 64), offset)
                for a in (x, expected)
            )
            moved[...] = x
            getattr(sangi, name)(moved, axis=axis, workers=workers, out=out, **options)
            assert out.tobytes() == expected.tobytes()


on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="uses x86's FE_ constants")
directed_modes = pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00], ids=["down", "up", "zero"])


@contextlib.contextmanager
def rounding(mode):
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    libm.fesetround(mode)
    try:
        yield
        assert libm.fegetround() == mode
    finally:
        libm.fesetround(0)


@on_x86
@directed_modes
@pytest.mark.parametrize("norm", [None, "ortho", "forward"])
def test_floating_point_mode_is_kept_and_not_cached(mode, norm):
    cases = [("fft", {}, 100003, "d"), ("irfftn", {}, (6, 7), "d"), ("stereo_fft", {}, 14, "d")]
    cases += [(*kind, n, precision) for kind in KINDS for n in (5, 67) for precision in "fdg"]
    for name, options, shape, precision in cases:
        x = noise(shape) if name == "stereo_fft" else input_for(name, shape, precision)
        function = functools.partial(getattr(sangi, name), x, norm=norm, **options)
        sangi.clear_cache()
        expected = function()
        sangi.clear_cache()
        with rounding(mode):
            results = [function(workers=workers) for workers in (1, 2)]
        assert np.array_equal(*results)
        assert np.array_equal(function(), expected), (name, options, shape, precision)


@on_x86
@directed_modes
def test_engines_do_not_keep_the_floating_point_mode(mode):
    for n in range(2, 40):
        x = noise(n, complex)
        with rounding(mode):
            engine = sangi.FFTEngine(n)
            engine.ifft(x, norm="ortho")
        assert np.array_equal(*(e.ifft(x, norm="ortho") for e in (engine, sangi.FFTEngine(n))))
