"""`upfirdn` has SciPy's bits under the patch."""

import numpy as np
import pytest
import scipy.signal as S
from signal_support import has_scipys_bits, laid_out, needs_unfused_scipy, picker
from support import examples, noise

pytestmark = needs_unfused_scipy

MODES = "constant symmetric edge smooth wrap reflect antisymmetric antireflect line"


@pytest.mark.filterwarnings("ignore")  # of infinities times zeros
@pytest.mark.parametrize("mode", MODES.split())
def test_resampling_agrees_with_scipy(mode):
    generator, count, ours = np.random.default_rng(len(mode)), examples(60), 0
    pick = picker(generator)
    for _ in range(count):
        channels = pick((), (), (2,), (3,), (19,), (5, 4), (300,))
        axis, shape = int(generator.integers(len(channels) + 1)), list(channels)
        shape.insert(axis, -(-int(generator.integers(17_000, 30_000)) // int(np.prod(channels))))
        dtype = pick(*"dfDF")
        x = laid_out(generator, shape, pick(dtype, dtype, "h"))
        if x.dtype.kind != "i":
            x.flat[:: x.size - 1] *= pick(1, 1, 1, 1, 0, np.nan, np.inf)
        up, down = pick(1, 1, 2, 3, 7, 160), pick(1, 2, 3, 6, 10, 147)
        size = generator.integers(1, 12 * max(up, down) + 9)
        taps = noise(size, pick(dtype, dtype.lower()), size)
        ours += has_scipys_bits(S.upfirdn, taps, x, up, down, axis, mode, pick(0, 0, 1.3))
    assert ours > count // 2


@pytest.mark.parametrize("dtype", "dfDF")
def test_the_functions_that_are_built_on_it(dtype):
    x = noise((20_000, 2), dtype)
    assert has_scipys_bits(S.resample_poly, x, 160, 147)
    assert has_scipys_bits(S.resample_poly, x, 1, 3, padtype="line")
    assert has_scipys_bits(S.decimate, x, 10, ftype="fir", axis=0)


@pytest.mark.parametrize("tap", [np.inf, np.nan])
def test_taps_that_are_not_finite_meet_no_padding(tap):
    assert not has_scipys_bits(S.upfirdn, [tap, 1, 2, 3], noise(20_000))
