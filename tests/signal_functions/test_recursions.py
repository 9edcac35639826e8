"""Recursive filters have SciPy's bits under the patch."""

import numpy as np
import pytest
import scipy.signal as S
from signal_support import has_scipys_bits, laid_out, needs_unfused_scipy, picker
from support import examples, noise

pytestmark = needs_unfused_scipy


def random_channels(generator, dtype):
    pick = picker(generator)
    channels = pick((), (), (2,), (3,), (9,), (37,), (5, 4), (2, 1, 17), (700,))
    axis = int(generator.integers(len(channels) + 1))
    shape = list(channels)
    shape.insert(axis, -(-int(generator.integers(17_000, 30_000)) // int(np.prod(channels))))
    x = laid_out(generator, shape, pick(dtype, dtype, dtype, *"dfhB?D", ">f8"))
    if x.dtype.kind == "f":
        x[generator.random(x.shape) < pick(0, 0, 1)] = pick(0.0, -0.0)
        x.flat[:: x.size // 3] *= pick(1, 1, 1, np.nan, np.inf)
    return x, axis


@pytest.mark.filterwarnings("ignore")  # of infinities times zeros
def test_sections_agree_with_scipy():
    generator, count, ours = np.random.default_rng(1), examples(200), 0
    pick = picker(generator)
    for _ in range(count):
        sos = S.cheby1(generator.integers(1, 20), 1, 0.3, output="sos").astype(pick("d", "f"))
        x, axis = random_channels(generator, sos.dtype)
        shape = len(sos), *x.shape[:axis], 2, *x.shape[axis + 1 :]
        state = pick(None, laid_out(generator, shape, sos.dtype))
        ours += has_scipys_bits(S.sosfilt, sos, x, axis, state)
    assert ours > count * 3 // 4


@pytest.mark.filterwarnings("ignore")
def test_transfer_functions_agree_with_scipy():
    generator, count, ours = np.random.default_rng(2), examples(300), 0
    pick = picker(generator)
    for _ in range(count):
        dtype, scale = pick("d", "f"), pick(1, 1, -3.7)
        b, a = (scale * generator.uniform(-0.1, 0.1, generator.integers(k, 15)) for k in (1, 2))
        a[0] = scale
        x, axis = random_channels(generator, dtype)
        shape = [pick(n, n, 1) for n in x.shape]
        shape[axis] = max(a.size, b.size) - 1 + pick(*[0] * 20, 1)
        state = pick(None, laid_out(generator, shape, dtype))
        ours += has_scipys_bits(
            S.lfilter, b.astype(dtype), a.astype(dtype), x, axis - x.ndim, state
        )
    assert ours > count // 2


@pytest.mark.parametrize("shape", [(30_000,), (20, 3000)])
def test_the_functions_that_are_built_on_them(shape):
    x = noise(shape)
    assert has_scipys_bits(S.sosfiltfilt, S.butter(4, [0.1, 0.3], "band", output="sos"), x)
    assert has_scipys_bits(S.filtfilt, *S.butter(4, 0.2), x)
    assert has_scipys_bits(S.decimate, x, 4)
    assert has_scipys_bits(S.lfilter, [1], [1, -1], x)


@pytest.mark.parametrize("options", [{"a": [0, 1]}, {"axis": 2}, {"zi": np.ones(3)}, {"axis": 0.5}])
def test_invalid_calls_get_scipys_errors(options):
    assert not has_scipys_bits(
        S.lfilter, **{"b": [1], "a": [1, 0.5], "x": noise((9, 4000))} | options
    )
