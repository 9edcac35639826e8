"""`enable` in a real virtual environment, into which pip has installed the package."""

import os
import shutil
import subprocess
import sys
import sysconfig
import textwrap
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest
from support import ROOT

import sangi_backend as sangi

# Whether a call reaches sangi, in a program that never names it.
PROBE = """
def probe():
    import sys, numpy
    numpy.fft.fft(numpy.ones(8))
    if "sangi_backend" not in sys.modules:
        return False
    before = sys.modules["sangi_backend"].cache_info()
    numpy.fft.fft(numpy.ones(8))
    return sys.modules["sangi_backend"].cache_info() != before
"""
CLIENTS = {
    "numpy": "print(probe())",
    "joblib": """
        import joblib
        print(all(joblib.Parallel(2)(joblib.delayed(probe)() for _ in range(4))))
    """,
    "distributed": """
        from distributed import Client
        with Client(n_workers=1, threads_per_worker=1, dashboard_address=None) as client:
            print(client.submit(probe).result())
    """,
    "ipykernel": f"""
        from jupyter_client.manager import start_new_kernel
        manager, client = start_new_kernel(startup_timeout=120)
        reply = client.execute_interactive({PROBE!r}, user_expressions={{"it": "probe()"}})
        print(reply["content"]["user_expressions"]["it"]["data"]["text/plain"])
        manager.shutdown_kernel(now=True)
    """,
}


def make_wheel(folder):
    """Of the package as it is built, since compiling it again would take minutes."""
    package, info = Path(sangi.__file__).parent, f"sangi_backend-{sangi.__version__}.dist-info"
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    path = folder / f"sangi_backend-{sangi.__version__}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for file in package.rglob("*.*"):
            if file.suffix != ".pyc":
                wheel.write(file, file.relative_to(package.parent))
        metadata = f"Metadata-Version: 2.1\nName: sangi-backend\nVersion: {sangi.__version__}\n"
        wheel.writestr(f"{info}/METADATA", metadata)
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        entries = "".join(f"{name} = {target}\n" for name, target in scripts.items())
        wheel.writestr(f"{info}/entry_points.txt", f"[console_scripts]\n{entries}")
        wheel.writestr(f"{info}/RECORD", "".join(f"{name},,\n" for name in wheel.namelist()))
    return path


class Environment:
    """It borrows all other packages from the one that runs the tests."""

    def __init__(self, folder, sees_user=False):
        self.home, self.root = folder, folder / "environment"
        venv.create(self.root, system_site_packages=sees_user, symlinks=os.name == "posix")
        paths = sysconfig.get_paths("venv", {"base": self.root, "platbase": self.root})
        self.scripts, self.site = Path(paths["scripts"]), Path(paths["purelib"])
        (self.site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def run(self, program, *arguments, check=True, cwd=None, **variables):
        dropped = "PYTHONPATH", "PYTHONDONTWRITEBYTECODE"
        inherited = {name: value for name, value in os.environ.items() if name not in dropped}
        done = subprocess.run(
            [self.scripts / program, *arguments],
            env=inherited | {"IPYTHONDIR": str(self.home / "ipython")} | variables,
            cwd=cwd or self.home,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def pip(self, *arguments):
        self.run("python", "-m", "pip", "--disable-pip-version-check", *arguments)

    def is_served(self, client="numpy", *flags, **variables):
        source = PROBE + textwrap.dedent(CLIENTS[client])
        return {"True\n": True, "False\n": False}[
            self.run("python", *flags, "-c", source, **variables).stdout
        ]

    def files(self):
        """But for the package's own byte code."""
        return {path for path in self.root.rglob("*") if "sangi_backend" not in path.parts}


def installed_in(folder):
    pytest.importorskip("pip")
    environment = Environment(folder)
    environment.pip("install", "--no-deps", "--no-index", "--ignore-installed", make_wheel(folder))
    return environment


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return installed_in(tmp_path_factory.mktemp("installed"))


@pytest.fixture
def enabled(installed):
    installed.run("sangi", "enable")
    yield installed
    installed.run("sangi", "disable")


def test_enable_and_disable(installed):
    before = installed.files()
    assert not installed.is_served()
    assert "disabled" in installed.run("sangi", "status").stdout
    for command in ["sangi"], ["python", "-m", "sangi_backend"]:
        said = installed.run(*command, "enable").stdout
        written = {path for path in installed.files() - before if path.parent == installed.site}
        assert all(str(path) in said for path in written if path.is_file())
    assert installed.is_served()
    status = installed.run("sangi", "status").stdout
    assert "enabled by" in status
    assert "serving numpy.fft, scipy.fft, scipy.fftpack" in status
    for _ in range(2):
        installed.run("sangi", "disable")
        assert installed.files() == before
    assert not installed.is_served()


@pytest.mark.parametrize("client", ["joblib", "distributed", "ipykernel"])
def test_workers_and_kernels_are_served(enabled, client):
    pytest.importorskip(client)
    assert enabled.is_served(client)


def test_default_workers(enabled):
    source = "import scipy.fft; print(scipy.fft.get_workers())"
    enabled.run("sangi", "enable", "--workers", "3")
    for bad in "0", "-100000", "two":
        assert "workers" in enabled.run("sangi", "enable", "--workers", bad, check=False).stderr
    assert enabled.run("python", "-c", source).stdout == "3\n"
    assert "default workers: 3;" in enabled.run("sangi", "status").stdout
    (enabled.home / "job.py").write_text(source)
    assert enabled.run("sangi", "run", "--workers", "5", "job.py").stdout == "5\n"
    enabled.run("sangi", "enable", "--workers", "-1")
    assert (
        f"workers: {os.cpu_count()};" in enabled.run("sangi", "status", OMP_NUM_THREADS="").stdout
    )
    assert "workers: 1;" in enabled.run("sangi", "status", OMP_NUM_THREADS="1").stdout
    enabled.run("sangi", "enable")
    assert enabled.run("python", "-c", source).stdout == "1\n"


def test_status_names_a_patch_that_shadows_ours(enabled):
    assert "scipy.ndimage" in enabled.run("sangi", "status").stdout
    (enabled.home / "mkl_fft.py").write_text(
        "import numpy.fft\ndef fft(): ...\nnumpy.fft.fft = fft"
    )
    source = "import mkl_fft; from sangi_backend._commands.enabling import status; status()"
    assert "numpy.fft is not served, since mkl_fft" in enabled.run("python", "-c", source).stdout


def test_one_run_without(enabled):
    assert not enabled.is_served(SANGI_OFF="1")
    assert enabled.is_served(SANGI_OFF="0")
    assert enabled.is_served("numpy", "-I", "-W", "error")
    assert "serving nothing" in enabled.run("sangi", "status", SANGI_OFF="1").stdout


def test_it_loads_nothing_until_it_is_needed(enabled):
    source = "import sys; print(sys.path, *sorted(sys.modules), sep='\\n')"
    lines = set(enabled.run("python", "-c", source).stdout.splitlines())
    enabled.run("sangi", "disable")
    lines -= set(enabled.run("python", "-c", source).stdout.splitlines())
    assert lines == {"_sangi_enabled", "_sangi_start", "sangi_backend._hooks.watcher"}


SUMS = """
import sys, numpy as np
x = np.arange(100_000.0) % 7
np.convolve(x[:999], x[:9]), np.correlate(x[:99], x[:99]), np.polymul([1, 2], [3, 4])
print("sangi_backend._native" in sys.modules)
assert np.{name}(x, np.ones(70), "valid").tolist() == [210] * 99_931
print("sangi_backend._native" in sys.modules, hasattr(np._core.multiarray.correlate, "point"))
"""


@pytest.mark.parametrize("name", ["convolve", "correlate"])
def test_only_a_large_sum_loads_it(enabled, name):
    source = SUMS.format(name=name)
    assert enabled.run("python", "-c", source).stdout.split() == ["False", "True", "True"]
    broken = enabled.run("python", "-c", source, SANGI_ISA="none")
    assert broken.stdout.split()[::2] == ["False", "False"]


def test_run_on_top_of_it(enabled):
    (enabled.home / "job.py").write_text("import numpy; numpy.fft.fft([1, 2])")
    done = enabled.run("sangi", "run", "--report", "job.py", PYTHONPROFILEIMPORTTIME="1")
    assert "served 1 calls" in done.stderr
    assert done.stderr.count("sangi_backend._native\n") == 1  # in the program alone


def test_a_program_can_switch_it_off(enabled):
    source = f"{PROBE}\nimport sangi_backend; sangi_backend.unpatch(); print(probe())"
    assert enabled.run("python", "-c", source).stdout == "False\n"


def test_a_broken_sangi_does_not_stop_the_program(enabled):
    done = enabled.run("python", "-c", f"{PROBE}\nprint(probe())", SANGI_ISA="none")
    assert done.stdout == "False\n"
    assert done.stderr.count("sangi is off in this process: SANGI_ISA") == 1


@pytest.mark.skipif(sys.version_info < (3, 15), reason="this Python knows no .start files")
def test_the_hook_for_later_pythons(installed):
    source = """if True:
        from sangi_backend._commands import enabling
        enabling._FIRST_WITHOUT_IMPORT_LINES = 3, 15
        enabling.enable()
    """
    before = installed.files()
    assert "sangi.start" in installed.run("python", "-c", source).stdout
    assert installed.is_served()
    installed.run("sangi", "disable")
    assert installed.files() == before


@pytest.mark.parametrize("verb", ["enable", "disable"])
def test_an_environment_that_cannot_be_written(enabled, verb):
    """Permissions do not bind root, so the refusals are made by a hook."""
    source = f"""if True:
        import errno, sys
        def refuse(event, arguments):
            if event == "os.remove" or (event == "open" and arguments[1] == "w"):
                raise PermissionError(errno.EACCES, "Permission denied")
        sys.addaudithook(refuse)
        sys.argv[1:] = ["{verb}"]
        from sangi_backend.__main__ import main
        main()
    """
    before = enabled.files()
    done = enabled.run("python", "-c", source, check=False)
    assert done.returncode == 1
    assert done.stderr.startswith(f"cannot {verb} sangi, since {enabled.site} cannot be written")
    assert enabled.files() == before


def test_python_is_silent_after_an_uninstall(tmp_path):
    environment = installed_in(tmp_path)
    environment.run("sangi", "enable")
    assert environment.is_served()
    environment.pip("uninstall", "--yes", "sangi-backend")
    done = environment.run("python", "-W", "error", "-c", f"{PROBE}\nprint(probe())")
    assert (done.stdout, done.stderr) == ("False\n", "")


def test_from_a_checkout(tmp_path):
    environment = Environment(tmp_path)
    environment.run("python", "-m", "sangi_backend", "enable", cwd=Path(sangi.__file__).parents[1])
    assert environment.is_served()


def test_in_a_checkout_it_is_the_installed_copy_that_is_enabled(installed, tmp_path):
    copy = tmp_path / "sangi_backend"
    shutil.copytree(Path(sangi.__file__).parent, copy, ignore=shutil.ignore_patterns("_native.*"))
    said = installed.run("python", "-m", "sangi_backend", "enable", cwd=tmp_path).stdout
    try:
        assert f"in the environment {installed.root}." in said
        done = installed.run("python", "-c", f"{PROBE}\nprint(probe())", cwd=tmp_path)
        assert (done.stdout, done.stderr) == ("True\n", "")
        shutil.rmtree(copy)
        assert installed.is_served()
    finally:
        installed.run("sangi", "disable")


def test_the_users_folder_enables_only_the_environments_that_asked(tmp_path):
    pytest.importorskip("pip")
    first, second = (Environment(tmp_path / name, sees_user=True) for name in "ab")
    user = {"PYTHONUSERBASE": str(tmp_path / "user")}
    install = "install", "--user", "--no-deps", "--no-index", "--ignore-installed"
    first.run("python", "-m", "pip", *install, make_wheel(tmp_path), **user)
    first.run("python", "-m", "sangi_backend", "enable", **user)
    assert (first.is_served(**user), second.is_served(**user)) == (True, False)
    assert "disabled" in second.run("python", "-m", "sangi_backend", "status", **user).stdout
    second.run("python", "-m", "sangi_backend", "enable", **user)
    assert (first.is_served(**user), second.is_served(**user)) == (True, True)


def test_the_files_of_an_earlier_release_still_serve(installed):
    before = installed.files()
    for name in "sangi.pth", "_sangi_enabled.py":
        shutil.copy(ROOT / "tests" / "stored" / f"f5090cf-{name}.txt", installed.site / name)
    assert installed.is_served()
    assert "enabled by" in installed.run("sangi", "status").stdout
    installed.run("sangi", "disable")
    assert installed.files() == before


def test_disable_owns_up_to_a_hook_that_it_does_not_own(tmp_path):
    environment = Environment(tmp_path)
    source = f"""if True:
        import site
        site.getsitepackages = lambda: [{str(tmp_path)!r}]
        from sangi_backend._commands.enabling import disable
        disable()
    """
    (tmp_path / "sangi.pth").touch()
    done = environment.run("python", "-c", source, check=False, cwd=Path(sangi.__file__).parents[1])
    assert (done.returncode, done.stdout) == (1, "")
    assert f"still enabled by {tmp_path / 'sangi.pth'}" in done.stderr
