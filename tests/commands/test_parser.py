"""The command line, `install`, and the choice of instruction set."""

import re
import sys

import pytest
from support import needs_posix, python

import sangi_backend as sangi

PROGRAM = """
import sys, threading, numpy, scipy.fft, neighbour
def work():
    scipy.fft.rfft(numpy.ones((3, 50), "f"))
    print(scipy.fft.get_workers())
thread = threading.Thread(target=work)
thread.start(), thread.join(), work()
print(__name__, sys.modules["__main__"].work is work, *sys.argv[1:])
sys.exit(7)
"""


def command(*arguments, **options):
    return python("-m", "sangi_backend", *arguments, **options)


@pytest.mark.parametrize("target", [["program.py"], ["-m", "program"]])
def test_run(tmp_path, target):
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "neighbour.py").touch()
    own = "--report", "-m", "--", "x"
    done = command("run", "--workers", 2, "--report", *target, *own, cwd=tmp_path, check=False)
    assert done.returncode == 7
    assert done.stdout.split() == ["2", "2", "__main__", "True", *own]
    assert "served 2 calls" in done.stderr
    assert re.search(r"rfft +\(3, 50\) +float32 +2 ", done.stderr)
    assert command("run", *target, cwd=tmp_path, check=False).stderr == ""


@needs_posix
@pytest.mark.parametrize(
    "head", [f"#!{sys.executable}", f'#!/bin/sh\n"exec" "{sys.executable}" "$0" "$@"']
)
def test_run_finds_a_command(tmp_path, head):
    source = "import sys, numpy; numpy.fft.fft([1]); print(*sys.argv[1:])"
    (path := tmp_path / "tool").write_text(f"{head}\n{source}")
    path.chmod(0o755)
    done = command("run", "--patch", "--report", "tool", "-x", PATH=str(tmp_path))
    assert done.stdout == "-x\n"
    assert "served 1 calls" in done.stderr


def test_run_finds_a_command_of_its_environment():
    assert command("run", "pytest", "--version", PATH="").stdout.startswith("pytest")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run", "needs a script"),
        ("run absent.py", "cannot open"),
        ("run --workers 0 x.py", "must not be zero"),
        ("explain 0", "invalid number of data points"),
        ("explain 12 --algorithm rader", "needs a prime"),
    ],
)
def test_misuse(arguments, message):
    done = command(*arguments.split(), check=False)
    assert done.returncode == 2
    assert message in done.stderr


def test_explain_and_bench():
    assert "rader 65537" in command("explain", 65537).stdout
    assert "geometric mean" in command("bench").stdout


def test_the_version_and_the_help():
    assert python("-m", "sangi_backend", "--version").stdout == f"sangi {sangi.__version__}\n"
    text = python("-m", "sangi_backend", "--help").stdout
    assert all(name in text for name in ("numpy.fft", "np.convolve", "scipy.signal", "ndimage"))
