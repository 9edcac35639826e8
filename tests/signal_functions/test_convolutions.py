"""scipy.signal's convolutions, patched and from sangi_backend.signal, against SciPy's own."""

import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.signal
from machines import MACHINES, planning_for
from scipy.signal import convolve, correlate, fftconvolve
from signal_support import is_the_same_error, laid_out, outcome, picker, served
from support import error_in_eps, examples, needs_long_double, noise, python, script

import sangi_backend as sangi
from sangi_backend import signal

NAMES = "fftconvolve", "oaconvolve", "convolve", "correlate", "convolve2d", "correlate2d"
DTYPES = ["f", "d", "F", "D"] * 3 + ["h", "B", "q", "?", ">f8", ">f4", ">c8"]


def patched(name, *args, **options):
    return served(getattr(scipy.signal, name), *args, **options)


def random_call(generator, name):
    pick = picker(generator)
    rank = 2 if name.endswith("2d") else pick(1, 1, 2, 2, 3, 4)
    options = {"mode": pick("full", "same", "valid")}
    if name.endswith("2d"):
        options |= {"boundary": pick("fill", "fill", "wrap", "symm"), "fillvalue": pick(0, 0, 2)}
    elif name in ("convolve", "correlate"):
        options["method"] = pick("auto", "fft", "direct")
    is_slow = name.endswith("2d") or options.get("method") == "direct"
    least = 0.7 if name.endswith("2d") else 0  # SciPy is the quicker for tiny images
    first = np.rint(
        (2000 if is_slow else 50_000) ** (generator.uniform(least, 1, rank) / rank)
    ).astype(int)
    second = np.rint((1.5 * first) ** generator.random(rank)).astype(int)
    if len(options) == 1 and generator.random() < 0.6:
        options["axes"] = generator.permutation(rank)[: generator.integers(1, rank + 1)].tolist()
        second = [second[i] if i in options["axes"] else pick(first[i], 1) for i in range(rank)]
    dtype = pick(*DTYPES)
    arrays = (
        laid_out(generator, first, dtype),
        laid_out(generator, second, pick(dtype, pick(*DTYPES))),
    )
    if options.get("method") == "fft" and arrays[0].dtype == arrays[1].dtype == bool:
        options["method"] = "auto"  # or SciPy would make True of its rounding errors
    return arrays[:: pick(1, 1, -1)], options


def assert_agree(result, expected, a, b):
    assert (type(result), result.dtype, result.shape) == (
        type(expected),
        expected.dtype,
        expected.shape,
    )
    if expected.dtype.kind in "biu":
        assert np.array_equal(result, expected)
    else:
        epsilon = np.finfo("f" if {a.dtype.char, b.dtype.char} & {*"fF"} else "d").eps
        bound = 30 * epsilon * np.linalg.norm(a.astype("D")) * np.linalg.norm(b.astype("D"))
        assert abs(result - expected).max() <= bound


@pytest.mark.filterwarnings("ignore")  # SciPy's own casts of memory that it has not filled
@pytest.mark.parametrize("name", NAMES)
def test_patched_calls_agree_with_scipy(name):
    generator, count, ours = np.random.default_rng(NAMES.index(name)), examples(250), 0
    for _ in range(count):
        arrays, options = random_call(generator, name)
        expected, _ = outcome(getattr(scipy.signal, name), *arrays, **options)
        if isinstance(expected, Exception):
            assert is_the_same_error(outcome(patched, name, *arrays, **options)[0], expected)
            continue
        result, was_ours = patched(name, *arrays, **options)
        assert_agree(result, expected, *arrays)
        ours += was_ours
    assert ours > count // 2


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("machine", MACHINES)
def test_any_machine_any_workers_and_any_out(machine):
    generator = np.random.default_rng(list(MACHINES).index(machine))
    with planning_for(machine):
        for name in NAMES[:4] * 10:
            arrays, options = random_call(generator, name)
            expected, _ = outcome(getattr(scipy.signal, name), *arrays, **options)
            if isinstance(expected, Exception):
                continue
            ours = getattr(signal, name)
            result = ours(*arrays, **options)
            assert_agree(result, expected, *arrays)
            for workers in 2, 3, 8:
                assert np.array_equal(ours(*arrays, **options, workers=workers), result)
            assert np.array_equal(ours(*(x.copy() for x in arrays), **options), result)
            out = laid_out(generator, result.shape, result.dtype)
            assert ours(*arrays, **options, out=out) is out
            assert_agree(out, expected, *arrays)


# Shapes and axes that take each path on the narrow toy: see c/linear_plan.c.
PATHS = [
    ((3000,), (3,), None),
    ((64, 64), (2, 2), None),
    ((3000,), (200,), None),
    ((300,), (300,), None),
    ((200,), (3000,), None),
    ((3000, 2), (200, 2), (0,)),
    ((50, 28), (50, 28), (1,)),
    ((6000,), (99,), None),
    ((9000,), (3,), None),
    ((5, 3000), (1, 3), (1,)),
    ((80, 80), (15, 15), None),
    ((30, 30, 60), (9, 9, 9), None),
]


@pytest.mark.skipif(sangi.info().isa == "portable", reason="the toy has vectors")
@pytest.mark.parametrize(("first", "second", "axes"), PATHS)
def test_each_path_agrees_with_scipy(first, second, axes):
    a, b = noise(first, "f"), noise(second, "f", 1)
    with planning_for("narrow toy"):
        assert_agree(signal.fftconvolve(a, b, axes=axes), fftconvolve(a, b, axes=axes), a, b)


@needs_long_double
@pytest.mark.parametrize("dtype", "fdFD")
def test_the_mean_error_is_at_most_scipys(dtype):
    generator, errors = np.random.default_rng(1), []
    for rank in [1, 1, 2, 3] * 8:
        first = np.rint(generator.uniform(0.3, 1, rank) * 30_000 ** (1 / rank)).astype(int)
        second = np.rint(first ** generator.uniform(0.3, 1, rank)).astype(int)
        a, b = noise(first, dtype), noise(second, dtype, 1)
        exact = fftconvolve(*(x.astype(np.result_type(x, "g")) for x in (a, b)))
        errors.append([error_in_eps(f(a, b), exact) for f in (signal.fftconvolve, fftconvolve)])
    ours, theirs = np.mean(errors, 0)
    assert ours <= theirs


@pytest.mark.parametrize("taps", [(3, 4, 1), (5, 1, 1), (1, 40, 1)])
@pytest.mark.parametrize("dtype", "fD")
def test_colours_have_the_same_bits_however_they_lie(taps, dtype):
    image, kernel = noise((30, 700, 4), dtype)[..., :3], noise(taps, dtype)
    results = [
        signal.correlate(x, kernel, method="direct") for x in (image, image.copy(), image.copy("F"))
    ]
    assert_agree(results[0], correlate(image, kernel), image, kernel)
    assert all(np.array_equal(result, results[0]) for result in results)


def test_centring_and_edge_cases():
    with sangi.patch():
        assert convolve([1, 2, 3, 4], [1, 10], "same").tolist() == [1, 12, 23, 34]
        assert correlate([1, 2, 3, 4], [1, 10], "same").tolist() == [10, 21, 32, 43]
        assert convolve([1, 10], [1, 2, 3, 4], "valid").tolist() == [12, 23, 34]
        assert fftconvolve([3], [4]).tolist() == [12]
        assert fftconvolve([], [1.0, 2]).shape == (0,)


def test_whole_numbers():
    loud = np.full(100, 30_000, "h")
    large = np.arange(100) + 2**40
    for a, b in (loud, loud[:3]), (large, large[:9] >> 20), (loud, np.array([0.25, 0.5], "f")):
        result, expected = patched("convolve", a, b)[0], np.convolve(a, b)
        assert result.dtype == expected.dtype
        assert np.array_equal(result, expected)


@pytest.mark.parametrize("dtype", "fdD")
def test_direct_sums_keep_small_values_and_contain_a_nan(dtype):
    x, taps = np.full(100_000, 1e-20, dtype), np.array([1, 2, 1], dtype)
    x[500], x[70_000] = 1e20, np.nan
    result, was_ours = patched("convolve", x, taps)
    assert was_ours
    assert np.flatnonzero(np.isnan(result)).tolist() == [70_000, 70_001, 70_002]
    assert np.allclose(result[503:70_000], 4e-20, 1e-6, 0)
    taps[0] = np.inf
    with np.errstate(all="ignore"):
        assert np.array_equal(patched("convolve", x, taps)[0], np.convolve(x, taps), equal_nan=True)


@pytest.mark.parametrize("taps", [3, 700])
@pytest.mark.parametrize("place", [0, 31_234, -1])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
@np.errstate(invalid="ignore")
def test_a_transform_warns_wherever_the_nan_lies(taps, place, bad):
    x = noise(50_000)
    x[place] = bad
    for a, b, mode in [(x, noise(taps), "full"), (noise(taps), x, "same")] * 2:
        with sangi.patch(), pytest.warns(RuntimeWarning, match="NAN or inf") as caught:
            convolve(a, b, mode, "fft")
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize(("length", "taps"), [(20, 5), (3000, 3), (3000, 400)])
def test_a_nan_stays_in_its_row(axis, length, taps):
    x, h = (np.moveaxis(a, 1, axis).copy() for a in (noise((37, length)), noise((1, taps))))
    np.moveaxis(x, axis, 1)[5, 7] = np.nan
    spoiled = np.isnan(patched("fftconvolve", x, h, axes=axis)[0]).any(axis)
    assert np.flatnonzero(spoiled).tolist() == [5]


def test_taps_are_never_known_by_their_address():
    x, taps = noise(20_000), noise(300)
    first = signal.fftconvolve(x, taps)
    taps *= 2
    assert np.array_equal(signal.fftconvolve(x, taps), 2 * first)


@pytest.mark.parametrize(
    "a", [noise(50, "g"), noise(50, "e"), noise(50, "O"), np.ma.array(noise(50)), noise((5, 10)), 2]
)
@pytest.mark.parametrize("name", NAMES[:4])
def test_other_calls_are_left_to_scipy(name, a):
    expected, _ = outcome(getattr(scipy.signal, name), a, noise(4))
    with sangi.patch():
        results = [
            outcome(getattr(owner, name), a, noise(4))[0] for owner in (scipy.signal, signal)
        ]
    for result in results:
        assert type(result) is type(expected)
        if isinstance(expected, Exception):
            assert is_the_same_error(result, expected)
        else:
            assert result.dtype == expected.dtype
            assert abs(result - expected).max() < 1e-4


def test_out():
    x, taps = noise(5000), noise(99)
    expected = signal.fftconvolve(x, taps, "same")
    for out, error in (x[1:], ValueError), (x.astype("f"), TypeError), ([0], TypeError):
        with pytest.raises(error, match="out"):
            signal.fftconvolve(x, taps, "same", out=out)
    with pytest.raises(ValueError, match="workers"):
        signal.convolve(x, taps, workers=0)
    assert np.array_equal(signal.fftconvolve(x, taps, "same", out=x), expected)
    assert signal.convolve([1, 2], [1, 1], out=np.empty(3, int)).tolist() == [1, 3, 2]


def test_nothing_large_is_held_but_the_result():
    x, taps = np.ones(4_000_000, "f"), np.ones(2000, "f")
    sangi.clear_cache()
    tracemalloc.start()
    result = signal.fftconvolve(x, taps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - result.nbytes + sangi.cache_info().bytes < 0.05 * x.nbytes


def test_a_replaced_function_pickles_and_takes_keywords():
    with sangi.patch():
        assert pickle.loads(pickle.dumps(fftconvolve)) is fftconvolve
        assert np.allclose(fftconvolve(in2=[[1, 1]], in1=[[1, 2]]), [[1, 3, 2]])


def test_the_latest_patch_decides_about_scipy_signal():
    def is_served():
        return "scipy.signal" in sangi.status(), fftconvolve.__code__ is not code

    code = fftconvolve.__code__
    with sangi.patch(signal=False):
        assert is_served() == (False, False)
        assert "scipy.fft" in sangi.status()
        with sangi.patch():
            assert is_served() == (True, True)
            with sangi.patch(signal=False):
                assert is_served() == (False, False)
            assert is_served() == (True, True)
        assert is_served() == (False, False)


def test_a_patch_leaves_a_changed_function_alone():
    script("""
        import pytest, scipy.signal
        tools = scipy.signal._signaltools
        tools.oaconvolve = lambda in1, in2, mode, axes, new: None
        code = tools.oaconvolve.__code__
        with pytest.warns(RuntimeWarning, match="oaconvolve .it is not SciPy's own"):
            sangi.patch()
        assert tools.oaconvolve.__code__ is code
    """)


def test_our_module_loads_no_scipy():
    source = (
        "import sys, sangi_backend as s; s.signal.fftconvolve([1, 2], [3, 4]); print(*sys.modules)"
    )
    assert "scipy" not in python("-c", source).stdout.split()


def test_the_report_says_which_calls_were_served(tmp_path):
    (program := tmp_path / "program.py").write_text(
        "import numpy as np; from scipy.signal import oaconvolve, fftconvolve\n"
        "oaconvolve(np.ones(99), np.ones(9)); fftconvolve(np.ones(9, 'g'), np.ones(9))"
    )
    report = python("-m", "sangi_backend", "run", "--patch", "--report", program).stderr
    rows = [line.split() for line in report.splitlines()]
    assert [row[:4] + row[5:] for row in rows if row[:1] == ["oaconvolve"]] == [
        ["oaconvolve", "(99,)", "float64", "1", "scipy.signal"]
    ]
    assert "declined scipy.signal.fftconvolve 1 times: an input has the dtype" in report
