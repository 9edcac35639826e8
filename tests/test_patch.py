"""`patch` switches on and off cleanly, reaches what it says, and trusts nothing unchecked."""

import re
import threading
import warnings

import numpy as np
import pytest
import scipy
import scipy.fft
import scipy.fftpack
from numpy.fft import _pocketfft as numpy_inside
from numpy.fft import irfftn, rfft
from support import noise, python, script

import sangi_backend as sangi

SCIPY_INSIDE = getattr(scipy.fft, "_pocketfft", None) or scipy.fft._duccfft
RUN = "-m", "sangi_backend", "run"


def steps(function, *args, **kwargs):
    """How many one-dimensional steps sangi ran for the call."""
    before = sangi.cache_info()
    function(*args, **kwargs)
    after = sangi.cache_info()
    return after.hits + after.misses - before.hits - before.misses


def private_state():
    codes = [f.__wrapped__.__code__ for f in (np.fft.rfftn, np.fft.irfftn)]
    modules = (
        numpy_inside,
        np.fft._helper,
        SCIPY_INSIDE,
        SCIPY_INSIDE.helper,
        scipy.fftpack.convolve,
    )
    return [*codes, *(item for module in modules for item in vars(module).items())]


def test_it_nests_and_restores_what_it_found():
    x, found = noise(16), private_state()
    assert steps(rfft, x) == 0
    with sangi.patch():
        sangi.patch()
        sangi.unpatch()
        assert steps(rfft, x) == 1
    with pytest.raises(KeyError), sangi.patch():
        raise KeyError
    sangi.unpatch()
    assert steps(rfft, x) == steps(scipy.fftpack.fft, x) == steps(scipy.fft.dct, x) == 0
    assert private_state() == found


def test_every_function_is_reached_in_every_thread():
    x, counts = noise((6, 8)), {}
    names = [(np.fft, name) for name in np.fft.__all__ if re.search("fft[2n]?$", name)]
    names += [(module, name) for module in (scipy.fft, scipy.fftpack) for name in module.__all__
              if re.search("(fft|d[cs]t)[2n]?$", name)]  # fmt: skip

    def count():
        counts.update({(m.__name__, name): steps(getattr(m, name), x) for m, name in names})
        counts["early", "irfftn"] = steps(irfftn, x)
        counts["row", "hilbert2"] = steps(scipy.fftpack.hilbert, x[0])

    with sangi.patch():
        thread = threading.Thread(target=count)
        thread.start()
        thread.join()
    assert len(counts) == 14 + 26 + 16 + 2
    assert counts == {key: 2 if key[1][-1] in "2n" else 1 for key in counts}


@pytest.mark.parametrize("name", ["fftn", "ifft2", "rfftn", "irfft2"])
def test_many_axes_are_one_plan(name, monkeypatch):
    with sangi.patch(), monkeypatch.context() as context:
        context.setattr(numpy_inside, "_raw_fft", None)
        assert steps(getattr(np.fft, name), noise((6, 8))) == 2


def test_the_bits_do_not_depend_on_the_order_that_results_follow():
    functions = np.fft.fft, np.fft.fftn, np.fft.rfftn, np.fft.irfftn, scipy.fftpack.dctn
    with sangi.patch():
        for x in (100 * noise((50, 24, 9))).astype(int), (100 * noise((3, 4000))).astype(int):
            for function in functions:
                assert np.array_equal(function(np.asfortranarray(x)), function(x))


def test_a_row_of_a_small_array_has_the_same_bits_alone():
    with sangi.patch():
        for function in np.fft.fft, np.fft.irfft, scipy.fft.dct, scipy.fftpack.rfft:
            for n in 2, 7, 10, 16, 45, 100, 1024:
                x = noise((11, n), "f")
                rows = np.array([function(row) for row in x])
                assert np.array_equal(function(x), rows)
                assert np.array_equal(function(x.T.copy(), axis=0).T, rows)


@pytest.mark.parametrize("function", [scipy.fftpack.dct, scipy.fft.idst, np.fft.irfft, np.fft.fft])
def test_the_same_bits_up_to_32768_points_of_any_dtype(function):
    with sangi.patch():
        for shape in (48, 443), (256, 128), (4096, 8), (300, 100):
            x = noise(shape, "F")
            assert np.array_equal(function(x)[::7], [function(row) for row in x[::7]]), shape


@pytest.mark.parametrize("module", [np.fft, scipy.fft, scipy.fftpack])
@pytest.mark.parametrize("name", ["fft", "rfft", "irfft"])
def test_default_lengths_are_told_from_given_ones(module, name):
    function = getattr(module, name)
    calls = [(noise((2, had)), n) for n in (None, 6, 10, None) for had in (6, 4, 10, 7, 6)]
    expected = [function(*call) for call in calls]
    with sangi.patch():
        for call, result in zip(calls, expected, strict=True):
            np.testing.assert_allclose(function(*call), result, atol=1e-13, strict=True)


def test_another_backend_still_wins():
    class Other:
        __ua_domain__ = sangi.__ua_domain__
        __ua_function__ = staticmethod(lambda *_: "other")

    with sangi.patch(), scipy.fft.set_backend(Other):
        assert scipy.fft.fft([1, 2]) == "other"


def test_array_function_comes_first():
    array = pytest.importorskip("dask.array")

    class Claiming:
        def __array_function__(self, function, types, args, kwargs):
            return function

    x = noise((4, 6))
    with sangi.patch():
        assert all(f(Claiming()) is f for f in (np.fft.fft, np.fft.fftn, np.fft.rfftn))
        lazy = np.fft.rfft(array.from_array(x, (2, 6)))
        assert isinstance(lazy, array.Array)
        assert steps(lazy.compute, scheduler="synchronous") == 2


@pytest.mark.parametrize("name", ["fftn", "rfftn", "irfftn", "rfft2"])
def test_deprecations_name_the_same_line(name):
    def heard():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            getattr(np.fft, name)(noise((4, 6)), s=(4, None), axes=None)
            getattr(np.fft, name)(noise((4, 6)), s=(4, 4), axes=None)
        return [(w.category, str(w.message), w.filename, w.lineno) for w in caught]

    expected = heard()
    with sangi.patch():
        assert heard() == expected
    assert len(expected) == 3


@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn", "irfftn"])
def test_no_axes_at_all(name):
    """NumPy 2.6 warns of that, or refuses it."""

    def outcome():
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                answer = getattr(np.fft, name)(np.ones((2, 3)), axes=()).tolist()
            except (ValueError, IndexError) as error:
                answer = repr(error)
        return answer, [(w.category, str(w.message), w.filename, w.lineno) for w in caught]

    expected = outcome()
    with sangi.patch():
        assert outcome() == expected


@pytest.mark.parametrize("workers", [1, 2])
def test_overflow_in_any_row_follows_errstate(workers):
    x = noise((400, 1024), complex)
    x[-1] = 1e308
    with sangi.patch(), scipy.fft.set_workers(workers):
        for _ in range(5):
            with np.errstate(over="raise"), pytest.raises(FloatingPointError, match="overflow"):
                np.fft.fft(x)
        with np.errstate(under="raise"), pytest.raises(FloatingPointError, match="underflow"):
            np.fft.fft(x[0] * 2.0**-1000 * 2.0**-20, norm="forward")


def complaints(function, x, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(x, **options)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("name", ["fft", "ifft", "rfft", "irfft", "fft2", "rfft2", "irfft2"])
def test_an_infinity_follows_errstate(name):
    function, generator = getattr(np.fft, name), np.random.default_rng(0)
    for _ in range(300):
        shape = generator.choice([2, 3, 4, 5, 8, 16, 30, 64], 2)
        x = np.ones(shape, generator.choice(list("fd" if name[0] == "r" else "fdFDG")))
        numbers = x.view(x.real.dtype).ravel()
        numbers[generator.integers(numbers.size, size=2)] = generator.choice([1, np.nan]), np.inf
        options = {} if name[-1] == "2" else {"axis": int(generator.integers(2))}
        expected = complaints(function, x, **options)
        with sangi.patch(signal=False):
            assert complaints(function, x, **options) == expected, (x, options)
    x = np.ones(16, complex)
    x[1] = np.inf
    with sangi.patch(), np.errstate(invalid="raise"), pytest.raises(FloatingPointError):
        np.fft.fft(x)


def test_a_nan_is_not_left_to_numpy(monkeypatch):
    with sangi.patch(), monkeypatch.context() as context:
        context.setattr(numpy_inside, "pfu", None)
        assert np.isnan(np.fft.rfft([1, np.nan, 3])).all()


@pytest.mark.parametrize("function", [np.fft.fft, np.fft.rfftn, scipy.fft.dct, scipy.fftpack.fft])
@pytest.mark.parametrize("kind", [ValueError, TypeError, IndexError])
def test_our_own_errors_are_not_hidden(function, kind, monkeypatch):
    def fail(*arguments):
        raise kind("a fault of sangi's")

    with sangi.patch():
        sangi.clear_cache()
        monkeypatch.setattr("sangi_backend._core.layout.make_handle", fail)
        with pytest.raises(kind, match="a fault of sangi's"):
            function(noise(8))


@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn"])
def test_out_with_any_lengths_has_the_bits_of_a_new_result(name):
    """Or, before NumPy 2.6, is refused as NumPy refuses it."""
    function, x = getattr(np.fft, name), noise((10, 5, 6))
    for lengths in (12, 8, 3), (3, 5, 6), (10, 5, 9):
        out = np.zeros_like(function(x, lengths, (0, 1, 2)))
        try:
            function(x, lengths, (0, 1, 2), out=out)
        except ValueError:
            with sangi.patch(), pytest.raises(ValueError, match=r"shape|dimension"):
                function(x, lengths, (0, 1, 2), out=out)
        else:
            with sangi.patch():
                assert function(x, lengths, (0, 1, 2), out=out) is out
                assert np.array_equal(out, function(x, lengths, (0, 1, 2)))


def test_finite_input_is_never_left_to_numpy(monkeypatch):
    """Not even when the scratch is full of infinities from an earlier call."""
    with sangi.patch(), monkeypatch.context() as context:
        context.setattr(numpy_inside, "pfu", None)
        for n in [*range(2, 80), 134, 1009, 4757]:
            for x in noise(n, "f"), noise((3, n), "d"), noise((n, 11), "f").T, noise((2, n), "g"):
                for name in "fft", "rfft", "irfft":
                    sangi.fft(np.full((40, 64), np.inf, "F" if x.dtype == "f" else "D"), axis=0)
                    assert np.isfinite(getattr(np.fft, name)(x, n)).all()


def doubled(original):
    def _raw_fft(a, n, axis, is_real, is_forward, norm, out=None):
        return 2 * original(a, n, axis, is_real, is_forward, norm, out)

    return _raw_fft


@pytest.mark.parametrize("change", [doubled, lambda original: lambda *a, **k: original(*a, **k)])
def test_a_changed_numpy_is_left_alone(change, monkeypatch):
    x = noise((4, 6))
    monkeypatch.setattr(numpy_inside, "_raw_fft", change(numpy_inside._raw_fft))
    expected = np.fft.fft(x), np.fft.rfftn(x)
    with pytest.warns(RuntimeWarning, match=f"NumPy {np.__version__}.*_raw_fft"):
        patch = sangi.patch()
    with patch:
        assert steps(np.fft.fft, x) == 0
        assert steps(scipy.fftpack.fft, x) == 1
        np.testing.assert_allclose(np.fft.fft(x), expected[0])
        np.testing.assert_allclose(np.fft.rfftn(x), expected[1])


def test_a_changed_scipy_is_left_alone(monkeypatch):
    monkeypatch.delattr(SCIPY_INSIDE, "hfftn")
    monkeypatch.setattr(SCIPY_INSIDE, "dct", SCIPY_INSIDE.dst)
    with pytest.warns(RuntimeWarning, match=f"SciPy {scipy.__version__}.*hfftn.*dct"):
        patch = sangi.patch()
    with patch:
        assert [steps(f, noise(8)) for f in (scipy.fft.dct, scipy.fft.dst, rfft)] == [0, 1, 1]
    assert not hasattr(SCIPY_INSIDE, "hfftn")


def test_a_warning_that_is_an_error_leaves_nothing_patched(monkeypatch):
    monkeypatch.delattr(SCIPY_INSIDE, "hfftn")
    found = private_state()
    with pytest.raises(RuntimeWarning), warnings.catch_warnings(action="error"):
        sangi.patch()
    assert private_state() == found


def test_a_scipy_without_backends():
    source = """
import importlib, pkgutil, sys, numpy as np, scipy.fft, scipy.fftpack
for name in "set_backend", "skip_backend", "set_global_backend", "register_backend", "_backend":
    delattr(scipy.fft, name)
for name in "scipy.fft._backend", "scipy._lib.uarray":
    sys.modules[name] = None
import sangi_backend as sangi
for module in pkgutil.walk_packages(sangi.__path__, "sangi_backend."):
    if "_startup" not in module.name and "dask" not in module.name:
        importlib.import_module(module.name)
assert sangi.cache_info().misses == 0
with sangi.patch():
    before = sangi.cache_info().misses
    np.fft.fft(np.ones(11)), scipy.fftpack.fft(np.ones(12)), scipy.fft.fft(np.ones(13))
    assert sangi.cache_info().misses == before + 3
sangi.uninstall()
sangi.install()
"""
    assert python("-c", source, check=False).stderr.rstrip().endswith("or `run --patch`")


def test_importing_patches_nothing():
    script("np.fft.fft([1, 2]), scipy.fft.fft([1, 2]); assert not sangi.cache_info().misses")


PROGRAM = """
import {first}
import multiprocessing, sys, numpy as np
def work():
    np.fft.rfft(np.ones(8))
    print(sys.modules["sangi_backend"].cache_info().tables > 0 if {patched} else None, flush=True)
if __name__ == "__main__":
    work()
    child = multiprocessing.get_context("spawn").Process(target=work)
    child.start(), child.join()
    import scipy.fft, scipy.fftpack
    np.fft.fft2(np.ones((2, 3))), scipy.fftpack.rfft(np.ones(5)), scipy.fft.dct(np.ones(6))
"""


@pytest.mark.parametrize("first", ["numpy", "numpy.fft", "scipy.linalg", "sangi_backend"])
def test_run_patches_a_program_and_its_children(tmp_path, first):
    (path := tmp_path / "job.py").write_text(PROGRAM.format(first=first, patched=True))
    done = python(*RUN, "--patch", "--report", path)
    assert done.stdout.split() == ["True", "True"]
    rows = re.findall(r"^(\w+) +\(\d.* (\S+)$", done.stderr, re.MULTILINE)
    libraries = ["scipy.fft", "numpy.fft", "numpy.fft", "scipy.fftpack"]
    assert sorted(rows) == list(zip(["dct", "fft2", "rfft", "rfft"], libraries, strict=True))
    assert "not seen" not in done.stderr


def test_run_neither_imports_scipy_early_nor_misses_threads(tmp_path):
    (path := tmp_path / "job.py").write_text("""
import sys, numpy.fft
from concurrent.futures import ThreadPoolExecutor
assert "scipy" not in sys.modules
with ThreadPoolExecutor(8) as pool:
    calls = [pool.submit(numpy.fft.fft, [1, 2]) for _ in range(8)]
    calls.append(pool.submit(__import__, "scipy.signal"))
print(*(type(call.result()).__name__ for call in calls[-2:]))
""")
    done = python(*RUN, "--patch", "--report", path)
    assert done.stdout == "ndarray module\n"
    assert re.match(r"sangi \S+ served [1-8] calls", done.stderr)


def test_run_patches_the_rest_when_warnings_are_errors(tmp_path):
    source = """
import sys, scipy.fft
inside = getattr(scipy.fft, "_pocketfft", None) or scipy.fft._duccfft
inside.helper._NORM_MAP["forward"] = 0
print(scipy.fft.fft([1, 2], norm="forward")[0].real, scipy.fft.fft([1, 2])[0].real)
inside.helper._NORM_MAP["forward"] = 2
scipy.fft.rfft([1, 2])
"""
    (path := tmp_path / "job.py").write_text(source)
    done = python("-W", "error", *RUN, "--patch", "--report", path)
    assert done.stdout == "3.0 3.0\n"
    assert done.stderr.count("leaves part of SciPy") == 1
    assert "served 1 calls" in done.stderr


def test_scipy_follows_the_order_of_unaligned_input():
    inputs = [np.zeros(200, "u1")[i : 192 + i].view("D").reshape(3, 4).T for i in (0, 1, 0)]
    expected = [scipy.fft.fft(x).strides for x in inputs]
    with sangi.patch():
        assert [scipy.fft.fft(x).strides for x in inputs] == expected


def test_the_report_names_the_flag(tmp_path):
    (path := tmp_path / "job.py").write_text(PROGRAM.format(first="numpy", patched=False))
    report = python(*RUN, "--report", path).stderr
    assert "served 1 calls" in report
    assert re.search("numpy.fft and scipy.fftpack were not seen.*--patch", report)
