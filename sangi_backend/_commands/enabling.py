"""`enable`, `disable` and `status`: the files that switch sangi on whenever this Python starts."""

from __future__ import annotations

import contextlib
import os
import py_compile
import runpy
import site
import sys
import sysconfig
from pathlib import Path
from typing import Any

from ._startup import _sangi_start as startup

_MODULE = "_sangi_enabled"
# Python runs the import lines of a .pth file up to 3.17 (PEP 829). It knows .start files from 3.15
# on, but to read one it imports `pkgutil` and `re`, which doubles the time that it takes to start.
_HOOKS = {".pth": f"import {_MODULE}; {_MODULE}.start()", ".start": f"{_MODULE}:start"}
_FIRST_WITHOUT_IMPORT_LINES = 3, 18
_NOTE = "`python -m sangi_backend enable` wrote this file, and `disable` removes it."

# The hook cannot name sangi itself, or Python would complain at every start after an uninstall.
_SOURCE = '''"""{note}

Once sangi is uninstalled, this does nothing. Then delete it, together with {hook}.
"""

import os
import sys

# The prefixes of the environments that asked for it, or None if no other one reads this folder.
ENVIRONMENTS = {environments!a}
# The --workers of each, by prefix or under None.
WORKERS = {workers!a}


def start():
    if ENVIRONMENTS is not None and sys.prefix not in ENVIRONMENTS:
        return
    folder = os.path.join(os.path.dirname(__file__), {folder!a})
    if os.path.isfile(os.path.join(folder, "_sangi_start.py")):
        sys.path.insert(0, folder)
        try:
            import _sangi_start
        finally:
            sys.path.remove(folder)
            sys.path_importer_cache.pop(folder, None)
        _sangi_start.start(is_enabled=True, workers=WORKERS.get(ENVIRONMENTS and sys.prefix))
'''


def _startup_folder() -> Path:
    """The installed sangi's `_startup`, even if `python -m` is running a checkout."""
    own = Path(startup.FOLDER)
    installed = [Path(folder, *own.parts[-3:]) for folder in _site_folders()]
    return own if own in installed else next(filter(Path.is_dir, installed), own)


def _site_folders() -> list[str]:
    """A virtual environment may see those of the Python behind it."""
    return site.getsitepackages() + [site.getusersitepackages()] * bool(site.ENABLE_USER_SITE)


def _site_folder() -> Path:
    """The environment's folder of packages, or the user's if that is where sangi is installed."""
    users = Path(site.getusersitepackages())
    if site.ENABLE_USER_SITE and _startup_folder().is_relative_to(users):
        return users
    return Path(sysconfig.get_path("purelib"))


def _stored_in(folder: Path, name: str) -> Any:
    module = folder / f"{_MODULE}.py"
    return runpy.run_path(str(module)).get(name) if module.is_file() else None


def _hooks_in(folder: Path) -> list[Path]:
    return [path for suffix in _HOOKS if (path := folder / f"sangi{suffix}").is_file()]


def _hooks_in_force() -> list[Path]:
    folders = map(Path, _site_folders())
    ours = (
        each for each in folders if sys.prefix in (_stored_in(each, "ENVIRONMENTS") or [sys.prefix])
    )
    return [hook for folder in ours for hook in _hooks_in(folder)]


def _write(path: Path, text: str) -> None:
    """Writes atomically, since another Python may be starting."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(text, "ascii")
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _remove(folder: Path) -> list[Path]:
    """The hooks go first, since they need the module."""
    module, bytecode = folder / f"{_MODULE}.py", folder / "__pycache__"
    paths = _hooks_in(folder) + [module] * module.is_file()
    compiled = list(bytecode.glob(f"{_MODULE}.*.pyc"))
    for path in paths + compiled:
        path.unlink()
    if compiled and not any(bytecode.iterdir()):
        bytecode.rmdir()
    return paths


def _refusal(verb: str, folder: Path, error: OSError) -> str:
    return (
        f"cannot {verb} sangi, since {folder} cannot be written: {error.strerror}.\n"
        "Repeat this as the owner of that folder, or use a virtual environment of your own."
    )


def enable(workers: int | None = None) -> None:
    folder, place = _site_folder(), _startup_folder()
    environments, counts = None, dict[str | None, int | None]({None: workers})
    if folder == Path(site.getusersitepackages()):  # which every Python of this version reads
        environments = sorted({*(_stored_in(folder, "ENVIRONMENTS") or ()), sys.prefix})
        counts = {**(_stored_in(folder, "WORKERS") or {}), sys.prefix: workers}
    if place.is_relative_to(folder):  # so that the environment can be moved
        place = place.relative_to(folder)
    suffix = ".pth" if sys.version_info < _FIRST_WITHOUT_IMPORT_LINES else ".start"
    module, hook = folder / f"{_MODULE}.py", folder / f"sangi{suffix}"
    try:
        _write(
            module,
            _SOURCE.format(
                note=_NOTE,
                hook=hook.name,
                folder=str(place),
                environments=environments,
                workers=counts,
            ),
        )
        _write(hook, f"# {_NOTE}\n{_HOOKS[suffix]}\n")
    except OSError as error:
        with contextlib.suppress(OSError):
            if not _hooks_in(folder):
                _remove(folder)
        sys.exit(_refusal("enable", folder, error))
    with contextlib.suppress(OSError):  # other users of the environment may not be able to
        py_compile.compile(str(module))
    print(f"wrote {hook}\nwrote {module}")
    if place.is_absolute():
        print(f"It runs from {place.parents[1]}, and is off if that folder goes.")
    print(f"sangi is now on for every Python that starts in the environment {sys.prefix}.")
    print("Restart any kernels. Another environment needs its own `pip install` and `enable`.")
    print(f"`sangi disable` undoes this, and {startup.OFF_VARIABLE}=1 skips it for one run.")


def disable() -> None:
    folder = _site_folder()
    try:
        removed = _remove(folder)
    except OSError as error:
        sys.exit(_refusal("disable", folder, error))
    for path in removed:
        print(f"removed {path}")
    if others := _hooks_in_force():
        sys.exit(f"sangi is still enabled by {others[0]}; disable it with the Python that has that")
    print("sangi is disabled")


def status() -> None:
    """This process started like any other in the environment, so it reports on itself."""
    import numpy
    import scipy.fftpack
    import scipy.signal

    from .._core.workers import thread_count
    from .._hooks.scipy_signal import ADMITTED, is_admitted
    from .._library import info
    from .._patch import patched_modules
    from .._status import status

    hooks = _hooks_in_force()
    print(f"sangi {info().version} ({info().isa}), for {sys.executable}")
    print(f"enabled by {hooks[0]}" if hooks else "disabled; `sangi enable` switches it on")
    if hooks and startup.is_off():
        print(f"skipped in this run, since {startup.OFF_VARIABLE} is set")
    served = status()
    print("serving", ", ".join(served) or "nothing")
    if {"numpy", "scipy.ndimage"} <= patched_modules():
        print("and np.convolve, np.correlate, and the linear filters of scipy.ndimage")
    if "numpy.fft" in patched_modules() and "numpy.fft" not in served:
        print(
            f"numpy.fft is not served, since {numpy.fft.fft.__module__} has replaced its functions"
        )
    if served and "scipy.fft" not in served:
        print("SciPy is not served: a warning above says why, or another import hook loaded it")
        print("before sangi's was asked. Call sangi.patch() after importing it.")
    elif served and not is_admitted():
        print("scipy.signal runs its own code, on sangi's transforms and filters, since SciPy")
        print(f"{scipy.__version__} is not a release that sangi follows: {', '.join(ADMITTED)}")
    print(f"default workers: {thread_count(None)}; `sangi enable --workers N` sets that")
