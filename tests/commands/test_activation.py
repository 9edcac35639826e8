"""`run --patch` inside the program and its children."""

import re

import pytest
from support import python

RUN = "-m", "sangi_backend", "run"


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
    done = python(*RUN, "--report", path)
    assert done.stdout.split() == ["True", "True"]
    rows = re.findall(r"^(\w+) +\(\d.* (\S+)$", done.stderr, re.MULTILINE)
    libraries = ["scipy.fft", "numpy.fft", "numpy.fft", "scipy.fftpack"]
    assert sorted(rows) == list(zip(["dct", "fft2", "rfft", "rfft"], libraries, strict=True))
    assert "--no-patch" not in done.stderr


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


def test_the_report_names_the_flag(tmp_path):
    (path := tmp_path / "job.py").write_text(PROGRAM.format(first="numpy", patched=False))
    report = python(*RUN, "--report", "--no-patch", path).stderr
    assert "served 1 calls" in report
    assert re.search("only scipy.fft was served.*--no-patch", report)
