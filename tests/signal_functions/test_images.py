"""ndimage's linear filters have its bits under the patch."""

import numpy as np
import pytest
import scipy.ndimage as N
from signal_support import (
    assert_same_bits,
    has_scipys_bits,
    laid_out,
    needs_unfused_scipy,
    picker,
    served,
)
from support import examples, noise

pytestmark = needs_unfused_scipy

MODES = "reflect", "constant", "nearest", "mirror", "wrap"
DTYPES = [*"ddffBBbhHiIqQ?DF", ">f8"]


def random_image(generator):
    pick = picker(generator)
    shape = np.ceil(pick(9000, 30_000) ** generator.dirichlet([1.5] * pick(1, 2, 2, 3, 4)))
    x = laid_out(generator, shape.astype(int), pick(*DTYPES))
    if x.dtype.kind == "f":
        x[generator.random(x.shape) < pick(0, 0, 0.9)] = pick(0.0, -0.0)
        x.flat[:: x.size // 3] *= pick(1, 1, 1, np.nan, np.inf)
    return x


def random_options(generator):
    pick = picker(generator)
    return {
        "mode": pick(*MODES, *MODES, "grid-wrap"),
        "cval": pick(0, 0.0, -0.0, 1.7, np.float32(-3), np.nan),
        "output": pick(None, None, None, *"dfBhiQ"),
    }


@pytest.mark.filterwarnings("ignore")  # of infinities times zeros
def test_lines_agree_with_scipy():
    generator, count, ours = np.random.default_rng(1), examples(300), 0
    pick = picker(generator)
    for _ in range(count):
        x, weights = random_image(generator), generator.normal(size=pick(1, 2, 3, 5, 8, 9, 31, 75))
        weights += pick(0, 1, 1, -1) * weights[::-1] * (1 + pick(0, 0, 2e-16))
        origin = pick(0, generator.integers(-(weights.size // 2), (weights.size + 1) // 2))
        options = {
            "axis": generator.integers(x.ndim),
            "origin": origin,
            **random_options(generator),
        }
        ours += has_scipys_bits(pick(N.correlate1d, N.convolve1d), x, weights, **options)
    assert ours > count // 3


@pytest.mark.filterwarnings("ignore")
def test_footprints_agree_with_scipy():
    generator, count, ours = np.random.default_rng(2), examples(200), 0
    pick = picker(generator)
    for _ in range(count):
        x = random_image(generator)
        weights = generator.normal(size=generator.integers(1, 2 + 16 // x.ndim**2, x.ndim))
        weights[generator.random(weights.shape) < pick(0, 0.3)] = pick(0, 1e-17, np.nan)
        origin = [pick(0, generator.integers(-(m // 2), (m + 1) // 2)) for m in weights.shape]
        options = {"origin": origin, **random_options(generator)}
        ours += has_scipys_bits(pick(N.correlate, N.convolve), x, weights, **options)
    assert ours > count // 3


@pytest.mark.parametrize("shape", [(300, 1024), (2100, 70), (20, 30, 40), (100, 90, 3), (40_000,)])
@pytest.mark.parametrize("dtype", "dfBh")
@pytest.mark.parametrize("mode", MODES)
def test_an_output_that_is_the_input(shape, dtype, mode):
    x = (100 * abs(noise(shape))).astype(dtype)
    for function, *args in (N.gaussian_filter, 2.5), (N.sobel,), (N.gaussian_laplace, 1):
        assert has_scipys_bits(function, x, *args, mode=mode)
    for axis in range(x.ndim):
        own = x.copy()
        assert served(N.gaussian_filter1d, own, 3, axis, output=own, mode=mode)[1]
        assert_same_bits(own, N.gaussian_filter1d(x, 3, axis, mode=mode))


def test_an_output_that_only_overlaps_is_left_to_scipy():
    def shifted(x):
        x = x.copy()
        return N.correlate1d(x[:-1], [1.0, 2.0, 4.0], 0, output=x[1:])

    assert not has_scipys_bits(shifted, noise((200, 200)))


@pytest.mark.parametrize("dtype", "BhiIq")
@pytest.mark.parametrize("peak", [1e3, 1e12, 1e30, np.inf])
def test_sums_beyond_the_range_of_the_output(dtype, peak):
    has_scipys_bits(N.correlate1d, peak * noise((99, 99)), [1.0, -3.0], output=dtype)
