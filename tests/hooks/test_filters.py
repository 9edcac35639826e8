"""When the compiled loops of the everyday filters are replaced, and when they are left alone."""

import tracemalloc
from functools import partial
from unittest import mock

import numpy as np
import pytest
import scipy.fft
import scipy.ndimage as N
import scipy.signal as S
from machines import planning_for
from signal_support import assert_same_bits, outcome, rerun, served
from support import ROOT, error_in_eps, examples, noise

import sangi_backend as sangi
from sangi_backend._signal import convolver

SOS = S.butter(6, 0.2, output="sos")
CALLS = {
    "convolve": lambda x: np.convolve(x.ravel(), x.flat[:40]),
    "correlate": lambda x: np.correlate(x.ravel(), x.flat[:40]),
    "upfirdn": lambda x: S.upfirdn(x.flat[:40], x, 2, 3),
    "gaussian": partial(N.gaussian_filter, sigma=2),
    "footprint": partial(N.correlate, weights=noise((3, 3))),
    "sosfilt": partial(S.sosfilt, SOS),
    "lfilter": partial(S.lfilter, [1, 2], [1, 0.5]),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@each_call
def test_only_large_calls_are_served(call):
    assert served(call, noise((40, 1000)))[1]
    assert not served(call, noise((4, 50)))[1]


@each_call
def test_the_switches(call):
    def without_signal(x):
        with sangi.patch(signal=False):
            return call(x)

    def as_scipy(x):
        with scipy.fft.set_backend("scipy"):
            return call(x)

    for function in (without_signal, as_scipy)[: 1 + hasattr(scipy.fft, "set_backend")]:
        result, passes = served(function, noise((40, 1000)))
        assert not passes
        assert_same_bits(result, call(noise((40, 1000))))


@each_call
def test_workers_change_no_bit(call):
    x = noise((70, 9000))
    with planning_for("toy"), scipy.fft.set_workers(3):
        result = served(call, x)[0]
    with planning_for("toy"):
        assert_same_bits(result, served(call, x)[0])


@each_call
def test_numpy_allocates_little_beside_the_result(call):
    x = noise((1000, 1000))
    with sangi.patch():
        call(x)
        sangi.clear_cache()
        tracemalloc.start()
        result = call(x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak - result.nbytes + sangi.cache_info().scratch_bytes < x.nbytes / 10


@pytest.mark.parametrize(
    ("module", "name", "result_at", "call"),
    [
        (S._upfirdn, "_apply", 2, "upfirdn"),
        (N._nd_image, "correlate1d", 3, "gaussian"),
        (N._nd_image, "correlate", 2, "footprint"),
        (S._signaltools, "_sosfilt", 1, "sosfilt"),
        (S._sigtools, "_linear_filter", None, "lfilter"),
    ],
)
def test_a_loop_with_other_bits_is_left_to_answer(module, name, result_at, call):
    original = getattr(module, name)

    def changed(*args):
        answer = original(*args)
        result = args[result_at] if result_at else answer[0] if len(args) == 5 else answer
        result[...] = np.nextafter(result, 9)
        return answer

    with mock.patch.object(module, name, changed):
        x = noise((40, 1000))
        assert_same_bits(served(CALLS[call], x)[0], CALLS[call](x))


def test_numpys_sums_are_as_accurate_as_its_own():
    generator, count, ours = np.random.default_rng(0), examples(200), 0
    for _ in range(count):
        short = int(generator.choice([2, 5, 11, 12, 40, 333, 600]))
        sizes = generator.permutation([short, (1 << 17) // short + generator.integers(400, 999)])
        codes = generator.choice([*"ddffDFhi"], 2)
        a, b = (
            (9 * noise(n, "D" if c in "DF" else "d", n)).astype(c)
            for n, c in zip(sizes, codes, strict=True)
        )
        function = generator.choice([np.convolve, np.correlate])
        mode = ["full", "same", "valid", 0, 1, 2][generator.integers(6)]
        (result, passes), expected = served(function, a, b, mode), function(a, b, mode)
        assert (result.dtype, result.shape) == (expected.dtype, expected.shape)
        if expected.dtype.kind == "i":
            assert_same_bits(result, expected)
        elif passes:
            exact = function(a.astype("G"), b.astype("G"), mode)
            assert error_in_eps(result, exact) < 2 + 1.5 * error_in_eps(expected, exact)
        ours += bool(passes)
    assert ours > count // 2


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_numpy_answers_what_is_not_finite(bad):
    for place in 0, 1:
        arrays = [noise(9000), noise(40)]
        arrays[place][7] = bad
        assert_same_bits(served(np.convolve, *arrays)[0], np.convolve(*arrays))


@pytest.mark.parametrize("args", [(noise((2, 9000)), noise(40)), (noise(9000), noise(40), "odd")])
def test_numpy_words_the_errors(args):
    with sangi.patch(), mock.patch.object(convolver, "execute") as execute:
        error = outcome(np.correlate, *args)[0]
    assert (repr(error), execute.call_count) == (repr(outcome(np.correlate, *args)[0]), 0)


def test_an_autocorrelation_is_exactly_symmetric():
    result, passes = served(np.correlate, noise(3000), noise(3000), "full")
    assert passes
    assert_same_bits(result, result[::-1])


@pytest.mark.parametrize("isa", sangi.info().available[1:])
def test_on_each_instruction_set(isa):
    chosen = "(images or recursions or resampling) and agree"
    rerun(ROOT / "tests/signal_functions", chosen, isa)
