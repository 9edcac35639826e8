"""The transforms inside Numba, by way of its entry point."""

import os
import shutil
import textwrap

import pytest
from support import ROOT, python

pytest.importorskip("numba")


@pytest.fixture
def run(tmp_path):
    """Runs a program, in a checkout that has the entry point as an installed package does."""
    (metadata := tmp_path / "sangi_entry-0.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: sangi_entry\nVersion: 0\n")
    (metadata / "entry_points.txt").write_text("[numba_extensions]\ninit = _sangi_numba:init\n")
    shutil.copy(ROOT / "sangi_backend/_commands/_startup/_sangi_numba.py", tmp_path)

    def run(source, **variables):
        source = "import sys, numba, numpy as np\n" + textwrap.dedent(source)
        if not (path := tmp_path / "job.py").exists():
            path.write_text(source)
        folders = os.pathsep.join(map(str, (ROOT, tmp_path)))
        return python("-W", "error", path, PYTHONPATH=folders, **variables).stdout.split()

    return run


def test_results_and_errors_are_those_outside(run):
    run("""
        import pytest, scipy.fft, sangi_backend as sangi
        x = np.random.default_rng(0).random((6, 10, 7))
        cases = [
            (lambda x, n: np.fft.irfft(x, n, 1), x.astype("f"), (9, 4, 1), (0, -1)),
            (lambda x, a: sangi.fft2(x, (4, 5), a), x.T[::-1] + 1j, [(2, 0)], [(1, 1), (0, 3)]),
            (lambda x, type: scipy.fft.idst(x, type), (9 * x).astype("h"), (1, 2, 3, 4), [5]),
            (lambda x, v: scipy.fft.dctn(x, axes=[0, -1], norm=v), x, ["ortho", "forward"], ["no"]),
            (lambda x, axis: np.fft.rfft(a=x, axis=axis), x > 0.5, (0, -1), [3]),
        ]
        for function, data, good, bad in cases:
            compiled = numba.njit(function)
            for value in good * 2:
                ours, theirs = compiled(data, value), function(data, value)
                assert (ours.dtype, ours.shape) == (theirs.dtype, theirs.shape)
                assert np.allclose(ours, theirs, atol=200 * np.finfo(ours.dtype).eps, rtol=0)
            for value in bad:
                a, b = (pytest.raises(Exception, f, data, value) for f in (compiled, function))
                assert repr(a.value) == repr(b.value)
        pytest.raises(TypeError, numba.njit(lambda x: np.fft.rfft(x)), x + 0j)
    """)


def test_threads_and_the_cache(run):
    source = """
        @numba.njit(parallel=True, nogil=True, cache=True)
        def peaks(tones):
            found = np.empty(len(tones), np.intp)
            for i in numba.prange(len(tones)):
                found[i] = np.abs(np.fft.rfft(tones[i, : 600 + i % 300])).argmax()
            return found
        tones = np.cos(np.outer(np.linspace(0.1, 3, 3000), np.arange(900)))
        assert (peaks(tones) == peaks.py_func(tones)).all()
        print(len(peaks.stats.cache_hits))
    """
    assert [run(source), run(source)] == [["0"], ["1"]]


def test_the_example(run):
    assert run((ROOT / "examples/with_numba.py").read_text()) == ["[", "3", "50", "440]"]


def test_other_programs_are_as_they_were(run):
    source = """
        @numba.extending.overload(np.fft.fft)
        def own(a):
            return lambda a: 7
        print(numba.njit(lambda x: np.fft.fft(x))(np.ones(4)))
        print(*(name for name in sys.modules if "sangi" in name or name == "scipy.fft"))
    """
    assert run(source) == ["7", "_sangi_numba"]


@pytest.mark.parametrize("variable", ["1", ""])
def test_numpys_names_can_be_left_to_others(run, tmp_path, variable):
    if not variable:
        (tmp_path / "rocket_fft.py").touch()
    source = """
        import pytest, sangi_backend as sangi
        pytest.raises(numba.TypingError, numba.njit(lambda x: np.fft.fft(x)), np.ones(4))
        print(numba.njit(lambda x: sangi.fft(x)[0].real)(np.ones(4)))
    """
    assert run(source, SANGI_OFF=variable) == ["4.0"]
