"""`enable`, `disable` and `status`: the files that switch sangi on whenever this Python starts."""

from __future__ import annotations

import contextlib
import os
import py_compile
import site
import sys
import sysconfig
from pathlib import Path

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


def start():
    folder = os.path.join(os.path.dirname(__file__), {folder!a})
    if os.path.isfile(os.path.join(folder, "_sangi_start.py")):
        sys.path.insert(0, folder)
        try:
            import _sangi_start
        finally:
            sys.path.remove(folder)
            sys.path_importer_cache.pop(folder, None)
        _sangi_start.start(is_enabled=True)
'''


def _site_folder() -> Path:
    """The environment's folder of packages, or the user's if that is where sangi is installed."""
    users = Path(site.getusersitepackages())
    if site.ENABLE_USER_SITE and Path(startup.FOLDER).is_relative_to(users):
        return users
    return Path(sysconfig.get_path("purelib"))


def _hooks_in(folder: Path) -> list[Path]:
    return [path for suffix in _HOOKS if (path := folder / f"sangi{suffix}").is_file()]


def _hooks_in_force() -> list[Path]:
    """A virtual environment may see the packages, and so the hooks, of the Python behind it."""
    folders = site.getsitepackages() + [site.getusersitepackages()] * bool(site.ENABLE_USER_SITE)
    return [hook for folder in folders for hook in _hooks_in(Path(folder))]


def _write(path: Path, text: str) -> None:
    """All at once, since another Python may be starting."""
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


def enable() -> None:
    folder, place = _site_folder(), Path(startup.FOLDER)
    if place.is_relative_to(folder):  # so that the environment can be moved
        place = place.relative_to(folder)
    suffix = ".pth" if sys.version_info < _FIRST_WITHOUT_IMPORT_LINES else ".start"
    module, hook = folder / f"{_MODULE}.py", folder / f"sangi{suffix}"
    try:
        _write(module, _SOURCE.format(note=_NOTE, hook=hook.name, folder=str(place)))
        _write(hook, f"# {_NOTE}\n{_HOOKS[suffix]}\n")
    except OSError as error:
        with contextlib.suppress(OSError):
            if not _hooks_in(folder):
                _remove(folder)
        sys.exit(_refusal("enable", folder, error))
    with contextlib.suppress(OSError):  # other users of the environment may not be able to
        py_compile.compile(str(module))
    print(f"wrote {hook}\nwrote {module}")
    print("sangi is now on for every Python that starts in this environment. Restart any kernels.")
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
    """This process started like any other, so what it is served is what they are."""
    import scipy.fftpack  # noqa: F401

    from .._library import info
    from .._status import status

    hooks = _hooks_in_force()
    print(f"sangi {info().version} ({info().isa}), for {sys.executable}")
    print(f"enabled by {hooks[0]}" if hooks else "disabled; `sangi enable` switches it on")
    if hooks and startup.is_off():
        print(f"skipped in this run, since {startup.OFF_VARIABLE} is set")
    print("serving", ", ".join(status()) or "nothing")
