"""`run` against plain Python, and in the program's threads and children."""

import os
import py_compile
import signal
import subprocess
import sys
import venv
import zipfile

import pytest
from support import ROOT, needs_posix, python

RUN = "-m", "sangi_backend", "run"
OBSERVER = """
import atexit, os, pickle, sys
def typed(x: int): pass
class Own: pass
rate: float = 1.0
print(sys.modules["__main__"].__annotations__)
atexit.register(lambda: print(len(pickle.dumps(Own()))))
print(typed.__annotations__, "numpy" in sys.modules, sorted(globals()), type(__loader__))
print(__file__, sys.argv, sys.path, sys.flags, sys._xoptions, sys.warnoptions)
print(getattr(sys.modules.get("sitecustomize"), "__file__", None))
raise KeyError("the end")
"""
FAMILY = """
import _thread, multiprocessing, queue, subprocess, sys
def probe():
    import numpy, scipy.fft
    sangi = sys.modules["sangi_backend"]
    before = sangi.cache_info()
    scipy.fft.fft(numpy.ones(8))
    with scipy.fft.set_workers(1):
        assert scipy.fft.get_workers() == 1
    return sangi.cache_info() != before and scipy.fft.get_workers()
if __name__ == "__main__":
    print(probe())
    answers = queue.Queue()
    _thread.start_new_thread(lambda: answers.put(probe()), ())
    print(answers.get(timeout=60))
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(pool.apply(probe), flush=True)
    subprocess.run([sys.executable, "-c", "from family import *; print(probe())"], cwd=sys.argv[1])
"""


def outcome(*arguments, **options):
    done = python(*arguments, check=False, **options)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    ("flags", "target"),
    [
        ("", "job.py"),
        ("", "-m job"),
        ("", "folder"),
        ("-OB -X dev -Wignore -W error::BytesWarning", "job.zip"),
        ("-P", "job.pyc"),
        ("-E", "job.py"),
        ("-E", "-m job"),
        ("-E", "job.zip"),
        ("-E", "job.pyc"),
    ],
)
def test_it_is_python(tmp_path, flags, target):
    (tmp_path / "folder").mkdir()
    for name in "job.py", "folder/__main__.py":
        (tmp_path / name).write_text(OBSERVER)
    py_compile.compile(tmp_path / "job.py", tmp_path / "job.pyc")
    with zipfile.ZipFile(tmp_path / "job.zip", "w") as archive:
        archive.writestr("__main__.py", OBSERVER)
    if flags == "-E":
        (tmp_path / "sangi_backend").symlink_to(ROOT / "sangi_backend")
    flags, program = flags.split(), [*target.split(), "-x", "--"]
    expected = outcome(*flags, *program, cwd=tmp_path)
    assert "the end" in expected[2]
    assert outcome(*flags, *RUN, *program, cwd=tmp_path) == expected


@pytest.mark.parametrize("flags", [[], ["-E"]])
def test_threads_and_children_from_a_checkout(tmp_path, flags):
    (path := tmp_path / "family.py").write_text(FAMILY)
    done = python(*flags, *RUN, "--workers", 3, "--report", path, tmp_path, PYTHONPATH="")
    assert set(done.stdout.split()) == {"3"}
    assert len(done.stdout.split()) >= 4
    assert done.stderr.count("served") == 1
    assert f"served {len(done.stdout.split())} calls" in done.stderr


@pytest.mark.parametrize("first", ["sangi_backend", "scipy.signal"])
def test_any_first_import_and_an_existing_sitecustomize(tmp_path, first):
    (tmp_path / "sitecustomize.py").write_text("mark = 'mine'")
    (path := tmp_path / "job.py").write_text(
        f"import {first}, scipy.fft, sangi_backend, sitecustomize\n"
        "scipy.fft.fft([1]), sangi_backend.install(), scipy.fft.fft([1])\n"
        "print(sitecustomize.mark)"
    )
    done = python(*RUN, "--report", path, PYTHONPATH=str(tmp_path))
    assert done.stdout == "mine\n"
    assert "served 2 calls" in done.stderr


def test_a_child_without_sangi(tmp_path):
    venv.create(tmp_path / "bare", symlinks=os.name == "posix")
    (tmp_path / "scipy").mkdir()
    (tmp_path / "scipy/fft.py").touch()
    child = [
        str(tmp_path / "bare" / ("bin" if os.name == "posix" else "Scripts") / "python"),
        "-c",
        "import scipy.fft, sys; print(sys.path, 'sangi_backend' in sys.modules)",
    ]
    (tmp_path / "inner").mkdir()
    (path := tmp_path / "inner/job.py").write_text(
        f"import subprocess; subprocess.run({child}, cwd={str(tmp_path)!r}, check=True)"
    )
    expected = outcome(path, PYTHONPATH="")
    assert expected[0] == 0
    assert outcome(*RUN, path, PYTHONPATH="") == expected


@needs_posix
def test_stdin_and_signals():
    source = "import os, signal; os.kill(os.getpid(), signal.SIGTERM)"
    done = subprocess.run([sys.executable, *RUN, "-"], input=source, text=True, cwd=ROOT)
    assert done.returncode == -signal.SIGTERM


WITHOUT_POSIX = """
import os, signal, sys
sys.modules.update(fcntl=None, resource=None)
for name in dir(os):
    if name.startswith(("fork", "exec", "register_at_fork", "sched_", "killpg", "posix_spawn")):
        delattr(os, name)
for name in dir(signal):
    if name.startswith(("pthread_", "sig", "alarm", "pause", "setitimer")) and name != "signal":
        delattr(signal, name)
for name in "HUP QUIT KILL PIPE ALRM CHLD USR1 USR2".split():
    delattr(signal, "SIG" + name)
"""


@needs_posix
@pytest.mark.parametrize("options", [[], ["--patch"]])
def test_without_fork_exec_and_signals(tmp_path, options):
    """They are hidden from the command, the program and its child."""
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_POSIX)
    (path := tmp_path / "job.py").write_text(
        "import multiprocessing, os, sys\n"
        "assert not hasattr(os, 'fork') and not hasattr(os, 'execve')\n"
        "def probe():\n"
        "    import numpy, scipy.fft\n"
        "    scipy.fft.fft2(numpy.ones((512, 512)))\n"
        "    print(sys.modules['sangi_backend'].cache_info().misses > 0, flush=True)\n"
        "if __name__ == '__main__':\n"
        "    probe()\n"
        "    child = multiprocessing.get_context('spawn').Process(target=probe)\n"
        "    child.start(), child.join(), sys.exit(5)\n"
    )
    folders = os.pathsep.join([str(tmp_path), str(ROOT)])
    done = outcome(*RUN, *options, "--workers", 2, "--report", path, PYTHONPATH=folders)
    assert done[:2] == (5, "True\nTrue\n"), done[2]
    assert "served 2 calls" in done[2]
