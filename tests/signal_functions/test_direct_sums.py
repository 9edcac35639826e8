"""A direct sum has the installed library's bits, or else its accuracy and symmetries."""

import platform
from unittest import mock

import numpy as np
import pytest
import scipy.signal as S
from scipy.ndimage import gaussian_filter1d
from signal_support import assert_same_bits, laid_out, outcome, picker, served
from support import error_in_eps, examples, needs_long_double, noise, python

import sangi_backend as sangi
from sangi_backend._signal import direct_sums

DTYPES = [*"fdfdFDhBi", ">f8"]
IS_ARM = platform.machine() in (
    "aarch64",
    "arm64",
)  # where we fuse as SciPy does, but NumPy does not


def random_arrays(generator, rank):
    pick = picker(generator)
    shapes = (
        np.rint(size ** generator.dirichlet([1] * rank)).astype(int)
        for size in (5000, pick(10, 60, 200))
    )
    dtype = pick(*DTYPES)
    dtypes = dtype, pick(dtype, dtype, "d", "h")
    arrays = [laid_out(generator, *both) for both in zip(shapes, dtypes, strict=True)]
    return arrays[:: pick(1, 1, 1, -1)]


@pytest.mark.filterwarnings("ignore")  # SciPy's own casts of memory that it has not filled
@pytest.mark.parametrize("name", ["convolve2d", "correlate2d", "convolve", "correlate"])
def test_images_and_volumes_have_scipys_bits(name):
    generator, count, ours = np.random.default_rng(len(name)), examples(300), 0
    pick, function = picker(generator), getattr(S, name)
    for _ in range(count):
        arrays = random_arrays(generator, 2 if "2d" in name else pick(2, 3, 4))
        options = {"mode": pick("full", "same", "valid")}
        if "2d" in name:
            options["boundary"] = pick("fill", "wrap", "symm")
            options["fillvalue"] = pick(0, 3, np.float32(2.5))
        else:
            options["method"] = "direct"
        expected, _ = outcome(function, *arrays, **options)
        if not isinstance(expected, Exception):
            result, was_ours = served(function, *arrays, **options)
            assert_same_bits(result, expected)
            ours += was_ours
            if "2d" not in name:
                assert_same_bits(getattr(sangi.signal, name)(*arrays, **options), expected)
    assert ours > count // 3


@pytest.mark.parametrize("function", [S.convolve, S.correlate])
@pytest.mark.parametrize("method", ["auto", "direct"])
@pytest.mark.parametrize("dtype", "fd")
def test_short_taps_have_numpys_bits_away_from_the_edges(function, method, dtype):
    for taps in range(2, 12):
        arrays = noise(3000 + taps, dtype), noise(taps, dtype, 1)
        for a, b, mode in (*arrays, "same"), (*arrays[::-1], "valid"), (*arrays[::-1], "full"):
            result, was_ours = served(function, a, b, mode, method)
            assert was_ours or IS_ARM
            assert_same_bits(result[taps:-taps], function(a, b, mode, method)[taps:-taps])


@pytest.mark.skipif(IS_ARM, reason="SciPy's fused sums do not cancel either")
def test_flat_input_has_no_slope():
    sobel = np.outer([1, 2, 1], [1, 0, -1]) / 8
    with sangi.patch():
        assert not S.convolve2d(np.full((80, 80), 1234.56), [[1 / 60, 0, -1 / 60]], "valid").any()
        for level in range(1, 256):
            image = np.full((40, 40), level / 255)
            found = S.convolve2d(image, sobel, "valid")
            with sangi.patch(signal=False):
                assert_same_bits(found, S.convolve2d(image, sobel, "valid"))
        for one in 1, 1 + 1j:
            steps = S.convolve(np.repeat([0.7, 0.2], 500) * one, np.array([1, -1]) / 0.3, "valid")
            assert np.flatnonzero(steps).tolist() == [499]


@pytest.mark.parametrize("dtype", "fdFD")
def test_an_autocorrelation_is_exactly_symmetric(dtype):
    for n in *range(2, 70), 100, 257, 700, 1100:
        x = noise(n, dtype, n)
        result, was_ours = served(S.correlate, x, x, method="direct")
        assert was_ours or IS_ARM or n > 32  # where BLAS can be faster, NumPy keeps the call
        assert np.array_equal(result, result[::-1].conj()) or (IS_ARM and not was_ours), n


@needs_long_double
@pytest.mark.parametrize("taps", [12, 40, 300, 5000, 200_000])
def test_long_sums_are_about_as_accurate_as_numpys(taps):
    generator = np.random.default_rng(taps)
    x, h = (1 + generator.random(n, "f") for n in (taps + 511, taps))
    exact, result = np.convolve(x.astype("d"), h.astype("d"), "valid"), np.empty(512, "f")
    # By the C API, since Python leaves a call to NumPy where that is the quicker.
    ffi, lib = sangi.ffi, sangi.lib
    dimension = ffi.new("sangi_convolution_dimension *", [len(x), taps, taps - 1, 512, 4, 4, 4])
    arrays = map(ffi.from_buffer, (x, h, result))
    assert not lib.sangi_convolve(lib.SANGI_FLOAT, lib.SANGI_DIRECT, 1, 0, dimension, *arrays, 1)
    assert error_in_eps(result, exact) < {200_000: 4.5, 5000: 1}.get(taps, 0.7)
    with sangi.patch():
        found = S.convolve(x, h, "valid", "direct")
    assert error_in_eps(found, exact) < 0.5 + error_in_eps(np.convolve(x, h, "valid"), exact)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("dtype", "dD")
def test_what_is_not_finite_lands_where_scipy_puts_it(dtype, bad):
    for spoiled in range(2):
        arrays = noise((50, 60), dtype), noise((3, 5), dtype)
        arrays[spoiled][1, 0] = bad
        for a, b in arrays, arrays[::-1]:
            for call in (
                lambda: S.convolve2d(a, b),  # noqa: B023
                lambda: S.correlate(a, b, "same", "direct"),  # noqa: B023
                lambda: S.convolve(a, b, "full", "direct"),  # noqa: B023
            ):
                assert np.array_equal(served(call)[0].view("d"), call().copy().view("d"), True)


@pytest.mark.parametrize("dtype", "bBhHiIqQ")
def test_integers_wrap_round_as_scipys_do(dtype):
    generator, most = np.random.default_rng(0), min(np.iinfo(dtype).max, 2**20)
    a, b = (generator.integers(most, size=shape, dtype=dtype) for shape in [(90, 70), (4, 5)])
    for taps in b, b * np.iinfo(dtype).max // 3:
        assert_same_bits(served(S.convolve2d, a, taps)[0], S.convolve2d(a, taps))
    assert served(S.convolve2d, a, b)[1]


def test_a_library_with_other_bits_answers_for_itself():
    a, b, tools = noise((50, 60)), noise((3, 5)), S._sigtools
    original = tools._convolve2d
    direct_sums._agrees.cache_clear()
    sangi.clear_cache()
    with mock.patch.object(tools, "_convolve2d", lambda *args: np.nextafter(original(*args), 9)):
        result, was_ours = served(S.convolve2d, a, b)
        assert_same_bits(result, S.convolve2d(a, b))
    direct_sums._agrees.cache_clear()
    sangi.clear_cache()
    assert not was_ours


@pytest.mark.parametrize("isa", sangi.info().available[1:])
def test_on_each_other_instruction_set(isa):
    chosen = "(bits or symmetric or accurate) and not other"
    done = python(
        "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__, "-k", chosen, SANGI_ISA=isa
    )
    assert " passed" in done.stdout


@pytest.mark.parametrize("dtype", "dfBh")
def test_a_filter_has_scipys_bits_even_where_scipy_fuses(dtype):
    x = (100 * abs(noise((100, 90, 3)))).astype(dtype)
    for axis in range(3):
        found, _ = served(gaussian_filter1d, x, 3, axis, mode="nearest")
        assert found.tobytes() == gaussian_filter1d(x, 3, axis, mode="nearest").tobytes()
