"""The command line, `install`, and the choice of instruction set."""

import re
import sys
from pathlib import Path

import pytest
from support import needs_posix, python, script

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


def test_only_install_reaches_every_thread():
    source = """
        from concurrent.futures import ThreadPoolExecutor
        def served():
            before = sangi.cache_info()
            scipy.fft.fft(np.ones(8))
            return sangi.cache_info() != before
        def in_thread():
            with ThreadPoolExecutor() as pool:
                return pool.submit(served).result()
        sangi.uninstall()
        scipy.fft.set_backend(sangi)
        assert not served()
        with scipy.fft.set_backend(sangi):
            assert served() and not in_thread()
        for _ in range(2):
            sangi.install(), sangi.install()
            assert served() and in_thread()
            sangi.uninstall()
            assert not served() and not in_thread()
        print("done")
    """
    assert script(source).stdout == "done\n"


def test_forcing_an_instruction_set():
    for isa in sangi.info().available:
        assert script("print(sangi.info().isa)", SANGI_ISA=isa).stdout.strip() == isa
    impossible = "avx2" if "neon" in sangi.info().available else "neon"
    message = script("", SANGI_ISA=impossible, check=False).stderr
    assert f"SANGI_ISA='{impossible}' cannot run here" in message


def test_the_stub_has_every_name_of_the_extension():
    stub = Path(sangi.__file__).with_name("_native.pyi").read_text().partition("class _Library")[2]
    assert sorted(re.findall(r"^    (?:def )?(\w+)[:(]", stub, re.MULTILINE)) == dir(sangi.lib)


def test_missing_extension():
    hide = "import sys; sys.modules['sangi_backend._native'] = None; import sangi_backend"
    assert "run `make build`" in python("-c", hide, check=False).stderr
