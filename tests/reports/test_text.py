"""What `run --report` tells."""

import re
import shlex
import sys
import textwrap

import pytest
from support import needs_linux, needs_posix, python


def report(folder, source, *options, **variables):
    (folder / "temporary").mkdir()
    (path := folder / "job.py").write_text(textwrap.dedent(source))
    command = "-m", "sangi_backend", "run", "--report", *options, path
    text = python(*command, TMPDIR=str(folder / "temporary"), **variables).stderr
    assert not list((folder / "temporary").glob("sangi*"))
    return text


def test_functions_have_the_names_that_were_called(tmp_path):
    source = """
        import numpy as np, scipy.fft, scipy.fftpack
        x = np.ones((4, 6))
        for name in "hfft", "ihfft", "fft2", "irfft2", "fftshift":
            getattr(np.fft, name)(x), getattr(scipy.fft, name)(x)
        scipy.fftpack.idct(x), scipy.fftpack.hilbert(x[0])
    """
    rows = re.findall(r"^(\w+) +\(\d.* (\S+)$", report(tmp_path, source, "--patch"), re.MULTILINE)
    names = "hfft", "ihfft", "fft2", "irfft2", "fftshift"
    expected = {(name, library) for name in names for library in ("numpy.fft", "scipy.fft")}
    assert set(rows) == expected | {("idct", "scipy.fftpack"), ("hilbert", "scipy.fftpack")}


@pytest.mark.parametrize("options", [[], ["--no-patch"]])
def test_the_share_and_the_callers(tmp_path, options):
    (tmp_path / "tool").mkdir()
    (tmp_path / "tool/inner.py").write_text("import scipy.fft\nscipy.fft.dct([1, 2])")
    source = """
        import numpy as np, scipy.fft, scipy.signal, tool.inner
        scipy.signal.hilbert(np.ones(1 << 20))
        for _ in range(3):
            scipy.fft.fft([1, 2])
    """
    text = report(tmp_path, source, *options)
    callers = dict(re.findall(r"^([\w.]+) +(\d+) +[\d.]+$", text, re.MULTILINE))
    assert callers == {"scipy.signal": "2", "__main__": "3", "tool": "1"}
    figures = re.search(r"in (\S+) s.*\n.*ran for (\S+) s, and spent (\S+)%", text).groups()
    seconds, wall, percent = map(float, figures)
    assert percent == pytest.approx(100 * seconds / wall, abs=0.06 + 0.06 / wall, rel=0.01)
    assert 0 < percent < 100


def test_it_takes_the_programs_own_path(tmp_path):
    """A call that has been seen before does not come back to Python."""
    source = """
        import numpy as np, scipy.fft, sangi_backend._core.calls as calls
        scipy.fft.fft(np.ones(8))
        calls.Operation.run = None
        scipy.fft.fft(np.ones(8))
    """
    assert "served 2 calls" in report(tmp_path, source, "--no-patch")


def test_children_count_however_they_end(tmp_path):
    source = """
        import multiprocessing, os, numpy as np
        def work(count):
            for n in range(count):
                np.fft.fft(np.ones(1 + n))
        def work_and_die():
            work(300)
            os._exit(1)
        if __name__ == "__main__":
            work(7)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pool.apply(work, [20])
            child = multiprocessing.Process(target=work_and_die)
            child.start(), child.join()
    """
    text = report(tmp_path, source, "--patch")
    assert text.count("served") == text.count("served 327 calls") == 1
    assert "2 child processes made 320 of the calls" in text


@needs_linux
@pytest.mark.parametrize("ending", ["os._exit(0)", "os.kill(os.getpid(), 15)"])
def test_a_program_that_is_cut_short_leaves_nothing_behind(tmp_path, ending):
    source = f"""
        import os, subprocess, sys
        subprocess.run([sys.executable, "-c", "import numpy; numpy.fft.fft([1, 2])"], check=True)
        {ending}
    """
    assert not report(tmp_path, source, "--patch", check=False)


@needs_posix
def test_each_python_of_another_command_reports(tmp_path):
    child = "import numpy; numpy.fft.fft([1, 2])"
    (tmp_path / "job.py").write_text(
        f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    )
    line = shlex.join([sys.executable, str(tmp_path / "job.py")])
    command = "-m", "sangi_backend", "run", "--patch", "--report", "sh", "-c", f"{line}; {line}"
    assert python(*command).stderr.count("1 child process made 1 of the calls") == 2


def test_a_program_with_no_transforms(tmp_path):
    assert report(tmp_path, "", "--patch").startswith("sangi served 0 calls")


def test_it_gives_reasons(tmp_path):
    pytest.importorskip("array_api_strict")
    source = "import array_api_strict as xp, scipy.fft; scipy.fft.rfft(xp.ones(4))"
    text = report(tmp_path, source, "--no-patch", SCIPY_ARRAY_API="1")
    assert re.search("declined rfft 1 times: x is a array_api_strict.* SCIPY_ARRAY_API", text)


def test_compare_through_the_command_line(tmp_path):
    source = """
        import multiprocessing, numpy as np, scipy.ndimage
        def work():
            np.fft.rfft(np.arange(5000.0))
        if __name__ == "__main__":
            scipy.ndimage.gaussian_filter(np.eye(200), 2), work()
            child = multiprocessing.get_context("spawn").Process(target=work)
            child.start(), child.join()
    """
    text = report(tmp_path, source, "--compare")
    assert re.match(r"about \S+ s with sangi and \S+ s without; no result differed by more", text)
    assert re.search(r"^correlate1d +2( +[\d.]+){3} +0.0e\+00 +scipy.ndimage$", text, re.M)
    assert re.search(r"^rfft +2( +[\d.]+){3} +\d.\de-1\d +numpy.fft$", text, re.M)


def test_compare_reports_a_wrong_result(tmp_path):
    source = """
        import numpy as np, scipy.fft
        from sangi_backend._core import calls
        execute = calls.execute
        calls.execute = lambda *args: execute(*args) * (1 + 1e-9)
        scipy.fft.dct(np.arange(100.0))
    """
    text = report(tmp_path, source, "--compare")
    assert "1 of the results DIFFERED by more than rounding" in text.splitlines()[0]
    assert re.search(r"^dct .* 1.0e-09 ", text, re.M)
