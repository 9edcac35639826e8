"""The build: the user's compiler and flags, awkward folders, and what is rebuilt.

These work in copies of the sources, and only configure or compile without optimising.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import ROOT, needs_linux

import sangi_backend as sangi

pytestmark = needs_linux

SOURCES = ["csrc", "sangi_backend", "tests/c", "tools"]
FILES = ["LICENSE", "Makefile", "README.md", "build_ffi.py", "pyproject.toml"]
VARIABLES = ["CC", "CFLAGS", "CPPFLAGS", "LDFLAGS", "ARCHFLAGS", "SANGI_WARNINGS_ARE_ERRORS"]
# Quick to compile, with flags that the build has to undo. Both builds use them, for ccache's sake.
QUICK = "-O0 -DSANGI_COMPACT -DSANGI_NO_AVX512"
QUICK += " -ffp-contract=fast -ffinite-math-only -freciprocal-math"
# The copy's environment is this one, so make must not install into it.
MAKE = ["make", *(f"--old-file=.venv/has-{group}" for group in ("meson", "build"))]
CHECK = """
import numpy as np, sangi_backend as sangi
x = np.random.default_rng(0).standard_normal(1009)
assert abs(sangi.fft(x) - np.fft.fft(x)).max() < 1e-12
assert np.float64(1e-308) / 4 > 0
print(sangi.__file__)
"""


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "it's here"
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.so"))
    for name in [*FILES, "meson.build", "meson.options"]:
        shutil.copy(ROOT / name, folder)
    (folder / ".venv").symlink_to(sys.prefix)
    return folder


def run(folder, *command, check=True, **variables):
    dropped = {*VARIABLES, "MAKEFLAGS", "PYTHONPATH", "VENV"}
    inherited = {name: value for name, value in os.environ.items() if name not in dropped}
    path = os.pathsep.join([str(folder / ".venv/bin"), os.environ["PATH"]])
    done = subprocess.run(
        command,
        cwd=folder,
        env=inherited | {"PATH": path} | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert (done.returncode == 0) == check, done.stdout[-6000:]
    return done.stdout


def configure(folder, **options):
    return run(folder, sys.executable, "tools/run_meson.py", "build/native", **options)


def compile_commands(folder):
    entries = json.loads((folder / "build/native/compile_commands.json").read_text())
    return [entry for entry in entries if "/csrc/" in entry["file"]]


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("CFLAGS", "-Ofast"),
        ("CFLAGS", "-mfpmath=387"),
        ("CFLAGS", "-fsingle-precision-constant"),
        ("CPPFLAGS", "-mlong-double-64"),
        ("CC", "gcc -Ofast"),
        ("LDFLAGS", "-ffast-math"),
        ("LDFLAGS", "-funsafe-math-optimizations"),
        ("LDFLAGS", "-mpc32"),
    ],
)
def test_flags_that_cannot_be_undone_are_refused(checkout, variable, value):
    if not shutil.which("gcc") or (value.startswith("-m") and os.uname().machine != "x86_64"):
        pytest.skip("not a flag of this compiler")
    message = configure(checkout, check=False, **{"CC": "gcc", variable: value})
    assert "sangi needs IEEE arithmetic" in message
    assert value.split()[-1] in message.partition("sangi needs")[2]


def test_missing_compiler(checkout):
    assert "Install gcc or clang" in run(checkout, *MAKE, "lib", CC="no-such-cc", check=False)


def test_variables_are_followed_when_they_change(checkout):
    configure(checkout)
    assert not any("-Werror" in entry["command"] for entry in compile_commands(checkout))
    variables = {name: f"-DFROM_{name}" for name in ("CFLAGS", "CPPFLAGS", "ARCHFLAGS")}
    configure(checkout, CC="cc -DFROM_CC", SANGI_WARNINGS_ARE_ERRORS="1", **variables)
    for entry in compile_commands(checkout):
        assert {"-Werror", "-DFROM_CC", *variables.values()} <= set(entry["command"].split())


def test_every_source_is_listed(checkout):
    configure(checkout)
    listed = {(checkout / "build/native" / e["file"]).resolve() for e in compile_commands(checkout)}
    unlisted = set(checkout.resolve().glob("csrc/**/*.c")) - listed
    extension = set(checkout.resolve().glob("csrc/python/*.c"))  # which is built only on request
    assert [path.name for path in unlisted - extension] == ["windows.c"]
    listed = (checkout / "csrc/python/meson.build").read_text()
    assert all(f"'{p.name}'" in listed for p in extension)


def test_make(checkout):
    variables = {"CFLAGS": QUICK, "LDFLAGS": "-Wl,-rpath,/from/ldflags"}

    def make(target):
        return run(checkout, *MAKE, target, **variables)

    make("lib")
    dynamic = run(checkout, "readelf", "--dynamic", "build/libsangi.so")
    assert "soname: [libsangi.so.0]" in dynamic
    assert "/from/ldflags" in dynamic
    assert f"Version: {sangi.__version__}" in (checkout / "build/sangi.pc").read_text()
    for entry in compile_commands(checkout):
        assert re.findall(r"-ffp-contract=(\w+)", entry["command"])[-1] == "off"

    assert "Compiling C object csrc" not in make("build")
    assert "it's here" in run(checkout, sys.executable, "-c", CHECK)
    extension = checkout / "sangi_backend/_native.abi3.so"
    before = extension.stat().st_ino
    assert "no work to do" in make("build")
    assert extension.stat().st_ino == before

    generator = checkout / "csrc/kernels/generator/generate.py"
    generator.write_text(generator.read_text().replace("#define TWO_PI", "#define  TWO_PI"))
    assert set(re.findall(r"Compiling C object .*/(\w+)\.c\.o", make("build"))) == {"kernels_roots"}


def test_pip(checkout):
    pytest.importorskip("mesonpy")
    (checkout / "sangi_backend/_native.abi3.so").write_text("left by make")
    for folder in "sangi_backend/__pycache__", "sangi_backend/_commands/_startup/__pycache__":
        (checkout / folder).mkdir(exist_ok=True)
        (checkout / folder / "left.pyc").touch()
    pip = [checkout / ".venv/bin/python", "-m", "pip", "wheel", "--no-index", "--no-deps"]
    run(checkout, *pip, "--no-build-isolation", "-Cbuild-dir=build/native", ".", CFLAGS=QUICK)
    (wheel,) = checkout.glob(f"sangi_backend-{sangi.__version__}-*-abi3-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        archive.extractall(checkout / "installed")
    assert {f"sangi_backend/include/sangi{part}.h" for part in ("", "_signal")} <= {*names}
    assert not [name for name in names if "__pycache__" in name or "libsangi" in name]
    assert "installed" in run(checkout / "installed", sys.executable, "-c", CHECK)


def test_packages_need_git(checkout):
    message = run(checkout, "bash", ROOT / ".ci/packages", check=False)
    assert "needs a git checkout" in message


@pytest.mark.skipif(sys.version_info < (3, 15), reason="cffi asks for a limited API only from 3.15")
def test_the_extension_compiles_for_free_threaded_python(checkout):
    """Both kinds of Python have the same headers, so this one can pose as the other kind."""
    pose = "import sysconfig; sysconfig.get_config_vars()['Py_GIL_DISABLED'] = 1"
    (checkout / "sitecustomize.py").write_text(pose)
    setup = sys.executable, "-m", "mesonbuild.mesonmain", "setup", "-Dextension=true", "build"
    run(checkout, *setup, PYTHONPATH=str(checkout), CFLAGS="-O0 -DPy_GIL_DISABLED=1")
    entries = json.loads((checkout / "build/compile_commands.json").read_text())
    objects = [entry["output"] for entry in entries if entry["output"].startswith("_native")]
    assert "Compiling C object" in run(checkout, "ninja", "-C", "build", *objects)


def test_the_workflow_builds_for_free_threaded_python():
    workflow = (ROOT / ".github/workflows/wheels.yml").read_text()
    majors = {name: int(major) for name, major in re.findall(r"([\w-]+)@v(\d+)", workflow)}
    assert majors["cibuildwheel"] >= 4  # 3.3 failed with Meson on Windows, and had no 3.15
    assert majors["upload-artifact"] > 4  # whose Node is retired
    assert '"cp315t-*"' in (ROOT / "pyproject.toml").read_text()
