"""Switches sangi on when the program needs it, and loads nothing heavy before that.

It runs at the start of every Python under `run` or `enable`. So it imports only what the
interpreter has loaded already, and its annotations are strings. The file that `enable` writes
outlives upgrades, so this file's place and `start(is_enabled=True)` must never change.
"""

import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from typing import Any

FOLDER = os.path.dirname(os.path.abspath(__file__))
OFF_VARIABLE = "SANGI_OFF"
INTERPRETER_VARIABLE = "SANGI_RUN_INTERPRETER"
WORKERS_VARIABLE = "SANGI_RUN_WORKERS"
PATCH_VARIABLE = "SANGI_RUN_PATCH"
REPORT_VARIABLE = "SANGI_RUN_REPORT"  # for the process that reports: the temporary folder
COMPARE_VARIABLE = "SANGI_RUN_COMPARE"
_TALLIES_VARIABLE = "SANGI_RUN_TALLIES"  # the file in which its children count their calls
_PACKAGE = "sangi_backend"
_PACKAGE_PARENT = FOLDER.rpartition(os.sep + _PACKAGE + os.sep)[0] or os.sep
_has_started = False


def interpreter() -> str:
    """Tells one Python environment from another."""
    return f"{sys.hexversion:x} {sys.prefix}"


def is_off() -> bool:
    return os.environ.get(OFF_VARIABLE, "") not in ("", "0")


def launcher() -> list[str]:
    """The script to put before the program, if this interpreter cannot find `sitecustomize`."""
    needed = sys.flags.ignore_environment or sys.flags.no_site or os.pathsep in FOLDER
    return [os.path.join(FOLDER, "_sangi_launcher.py")] if needed else []


def _load_alone(name: str) -> "Any":
    """Loads one of the package's modules without the package, which later reuses it."""
    from _frozen_importlib import module_from_spec
    from _frozen_importlib_external import spec_from_file_location

    name = f"{_PACKAGE}.{name}"
    if name not in sys.modules:
        path = os.path.join(_PACKAGE_PARENT, *name.split(".")) + ".py"
        spec: Any = spec_from_file_location(name, path)
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


class _HomeFinder:
    """An entry of `sys.meta_path`, for the package that this file belongs to. That need not be on
    the program's path, and the program's folder may hold another copy."""

    def __init__(self, is_active: bool) -> None:
        self.is_active = is_active

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "ModuleSpec | None":
        if name != _PACKAGE or not self.is_active:
            return None
        from _frozen_importlib_external import PathFinder

        return PathFinder.find_spec(name, [_PACKAGE_PARENT])


def _create_tally_file(temporary: str) -> None:
    """Creates the file in which children count their calls. It must go however this process ends.
    On Linux it is unlinked at once and reached through /proc, and Windows deletes it on closing.
    Elsewhere it is removed at exit."""
    path = os.path.join(temporary, f"sangi-report-{os.urandom(8).hex()}")
    os.environ[_TALLIES_VARIABLE] = f"0 {path}"
    try:
        flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | getattr(os, "O_TEMPORARY", 0)
        descriptor = os.open(path, flags, 0o600)
        if os.path.exists(nameless := f"/proc/{os.getpid()}/fd/{descriptor}"):
            os.unlink(path)
            path = nameless
        os.environ[_TALLIES_VARIABLE] = f"{os.fstat(descriptor).st_ino} {path}"
    except OSError as error:
        print(f"sangi cannot count the calls of child processes: {error}", file=sys.stderr)


class _Session:
    """What this process was asked to do."""

    def __init__(self, is_enabled: bool, workers: int | None) -> None:
        self.was_launched_here = os.environ.get(INTERPRETER_VARIABLE) == interpreter()
        self.patches = is_enabled or bool(os.environ.get(PATCH_VARIABLE))
        # Taken out of the environment, so that children print no reports of their own.
        temporary = os.environ.pop(REPORT_VARIABLE, None)
        self.reports = bool(temporary)
        if temporary:
            _create_tally_file(temporary)
        self._expects_sangi = is_enabled or self.was_launched_here
        self.home = _HomeFinder(self.was_launched_here)
        self._workers = os.environ.get(WORKERS_VARIABLE, workers)
        self._tallies = os.environ.get(_TALLIES_VARIABLE)
        self._compares = bool(os.environ.get(COMPARE_VARIABLE))
        self._process, self._start = os.getpid(), time.perf_counter()
        self._turns = [True]  # whoever pops it switches sangi on
        self._tally: Any = None

    def activate_if_loaded(self, package: object) -> None:
        if "__version__" in vars(package):  # sangi's own command imports the package empty
            self.activate(package)

    def watch_sums(self, numpy: object) -> None:
        for name in "correlate", "correlate2":
            _load_alone("_hooks.numpy_sums").watch(numpy, name, self.activate)

    def activate(self, module: object) -> None:
        self.home.is_active = self._expects_sangi
        try:
            # This waits for any thread that is importing it, and so for that one's activation.
            if self._turns and __import__(_PACKAGE).__version__ and self._take_turn():
                from sangi_backend._commands.activation import activate

                if self._tallies:
                    owner = self._process if self.reports else None
                    self._tally = _load_alone("_reports.tally").Tally(
                        self._tallies, owner, self._compares
                    )
                activate(int(self._workers) if self._workers else None, self._tally, self.patches)
        except Exception as error:
            self._turns.clear()
            # Another environment need not have sangi, or one that works there.
            if self._expects_sangi and not isinstance(error, ModuleNotFoundError):
                print(f"sangi is off in this process: {error}", file=sys.stderr)

    def _take_turn(self) -> bool:
        try:
            return self._turns.pop()
        except IndexError:
            return False

    def print_report(self) -> None:
        if os.getpid() == self._process:  # a fork inherits exit handlers
            seconds = time.perf_counter() - self._start
            processes = _load_alone("_reports.tally").collect(self._tally, self._tallies)
            report = _load_alone("_reports.text").Report()
            print(
                report.write(processes, seconds, self.patches, self._compares), file=sys.__stderr__
            )


def _pass_launcher_on(module: "Any") -> None:
    """multiprocessing gives its children this interpreter's flags, so they need the script too."""
    flags = module._args_from_interpreter_flags
    module._args_from_interpreter_flags = lambda: [*flags(), *launcher()]


def start(is_enabled: bool = False, workers: int | None = None) -> None:
    global _has_started
    if _has_started or (is_enabled and is_off()):
        return
    _has_started = True
    session = _Session(is_enabled, workers)
    when_imported = _load_alone("_hooks.watcher").when_imported
    sys.meta_path.insert(0, session.home)
    if is_enabled and _PACKAGE_PARENT not in sys.path:
        sys.meta_path.append(_HomeFinder(True))
    if session.reports:
        import atexit

        atexit.register(session.print_report)
    if INTERPRETER_VARIABLE in os.environ and launcher():
        when_imported("multiprocessing.util", _pass_launcher_on)
    when_imported(_PACKAGE, session.activate_if_loaded)
    when_imported("scipy.fft", session.activate)
    if session.patches:
        when_imported("numpy", session.watch_sums)
        # SciPy's import others half-way through, and only a watched import reports its own end.
        for name in "numpy.fft", "scipy.signal", "scipy.ndimage":
            when_imported(name, session.activate)
