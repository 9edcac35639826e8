"""Switches sangi on when the program needs it, and loads nothing heavy before that."""

from __future__ import annotations

import os
import sys
from _thread import RLock

TYPE_CHECKING = False  # importing `typing` would slow the start of every child
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any

FOLDER = os.path.dirname(os.path.abspath(__file__))
INTERPRETER_VARIABLE = "SANGI_RUN_INTERPRETER"
WORKERS_VARIABLE = "SANGI_RUN_WORKERS"
REPORT_VARIABLE = "SANGI_RUN_REPORT"
PATCH_VARIABLE = "SANGI_RUN_PATCH"
_UNSEEN = "calls of numpy.fft and scipy.fftpack were not seen; --patch serves them too"
_NUMPY = "numpy.fft._pocketfft"
_PACKAGE = "sangi_backend"
_PACKAGE_PARENT = FOLDER.rpartition(os.sep + _PACKAGE + os.sep)[0] or os.sep


def interpreter() -> str:
    """Tells one Python environment from another."""
    return f"{sys.hexversion:x} {sys.prefix}"


def launcher() -> list[str]:
    """The script to put before the program, if this interpreter cannot find `sitecustomize`."""
    needed = sys.flags.ignore_environment or sys.flags.no_site or os.pathsep in FOLDER
    return [os.path.join(FOLDER, "_sangi_launcher.py")] if needed else []


class _Loader:
    """Stands for a module's loader until the module runs, to hear when it has finished."""

    def __init__(self, spec: ModuleSpec, finished: Callable[[ModuleType], None]) -> None:
        self._spec, self._finished = spec, finished
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._spec.loader = module.__loader__ = self._loader
        self._loader.exec_module(module)
        self._finished(module)


class _Watcher:
    """An entry of `sys.meta_path`."""

    def __init__(self) -> None:
        workers = os.environ.get(WORKERS_VARIABLE)
        self._workers = int(workers) if workers else None
        self._at_home = os.environ.get(INTERPRETER_VARIABLE) == interpreter()
        # Taken out of the environment, so that children print no reports of their own.
        self.counted = bool(os.environ.pop(REPORT_VARIABLE, None))
        self._process = os.getpid()
        self._report: object = None
        self._activated = False
        self.patches = bool(os.environ.get(PATCH_VARIABLE))
        self._actions = {"scipy.fft": self._after_scipy, _PACKAGE: self.activate}
        self._withdraw: Callable[[], None] = lambda: None
        if self.patches:
            self._actions[_NUMPY] = self.await_numpy
        if launcher():
            self._actions["multiprocessing.util"] = _pass_launcher_on

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        action = self._actions.get(name)
        if action is None:
            return None
        spec = None
        if name == _PACKAGE and self._at_home:  # a checkout need not be on the program's path
            from importlib.machinery import PathFinder

            spec = PathFinder.find_spec(name, [_PACKAGE_PARENT])
        # Only later finders are asked: an earlier one may itself be asking the others.
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        for finder in later:
            if spec is None and hasattr(finder, "find_spec"):
                spec = finder.find_spec(name, path, target)
        if spec is not None and hasattr(spec.loader, "exec_module"):
            spec.loader = _Loader(spec, action)  # type: ignore[assignment]
        return spec

    def _after_scipy(self, module: ModuleType) -> None:
        if _PACKAGE not in sys.modules:  # or else it is half imported, and its end will tell
            self.activate(module)

    def await_numpy(self, module: Any) -> None:
        """sangi is loaded at the first call of numpy.fft. It imports SciPy, which is slow, and
        can deadlock with other threads if done within the import of numpy.fft."""
        original, lock = getattr(module, "_raw_fft", None), RLock()

        def first_call(*args: Any, **kwargs: Any) -> Any:
            with lock:
                self.activate(module)
            function = original if module._raw_fft is first_call else module._raw_fft
            return function(*args, **kwargs)  # type: ignore[misc]

        def withdraw() -> None:
            if module._raw_fft is first_call:
                module._raw_fft = original

        if original and not self._activated:
            module._raw_fft, self._withdraw = first_call, withdraw

    def activate(self, module: ModuleType) -> None:
        if self._activated:
            return
        self._activated = True
        try:
            from sangi_backend._commands.activation import activate

            self._withdraw()
            self._report = activate(self._workers, self.counted, self.patches)
        except Exception as error:
            # Another environment need not have sangi, or one that works there.
            if self._at_home and not isinstance(error, ModuleNotFoundError):
                print(f"sangi is off in this process: {error}", file=sys.stderr)

    def print_report(self) -> None:
        if os.getpid() == self._process:  # a fork inherits exit handlers
            table = self._report or "sangi served 0 calls and declined 0: it was never loaded"
            lines = [table, "calls in child processes are not counted"]
            if not self.patches:
                lines.insert(1, _UNSEEN)
            print(*lines, sep="\n", file=sys.__stderr__)


def _pass_launcher_on(module: Any) -> None:
    """multiprocessing gives its children this interpreter's flags, so they need the script too."""
    flags = module._args_from_interpreter_flags
    module._args_from_interpreter_flags = lambda: [*flags(), *launcher()]


def start() -> None:
    if any(isinstance(finder, _Watcher) for finder in sys.meta_path):
        return
    watcher = _Watcher()
    sys.meta_path.insert(0, watcher)
    if watcher.counted:
        import atexit

        atexit.register(watcher.print_report)
    if "scipy.fft" in sys.modules:  # a .pth file has imported it
        watcher.activate(sys.modules["scipy.fft"])
    elif watcher.patches and _NUMPY in sys.modules:
        watcher.await_numpy(sys.modules[_NUMPY])
