"""Running an unchanged program with sangi installed."""

from __future__ import annotations

import atexit
import os
import runpy
import sys
import threading
import time
import types
from collections import Counter, defaultdict
from typing import Any

import scipy.fft

from . import _backend
from ._arguments import ForeignArrayError
from ._library import info

_REPORT_ROWS = 40
_per_thread = threading.local()


class Report:
    """A backend function that counts and times what it passes on to sangi."""

    def __init__(self) -> None:
        self._seconds: dict[tuple[str, str, str], float] = defaultdict(float)
        self._calls: Counter[tuple[str, str, str]] = Counter()
        self._declined: Counter[tuple[str, str]] = Counter()
        self._lock = threading.Lock()
        os.register_at_fork(after_in_child=self._renew_lock)

    def _renew_lock(self) -> None:
        self._lock = threading.Lock()

    def __call__(self, method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if method not in _backend.FUNCTIONS:
            return self._decline(method, "sangi has no such function")
        start = time.perf_counter()
        try:
            result = _backend.FUNCTIONS[method](*args, **kwargs)
        except ForeignArrayError as error:
            return self._decline(method, str(error).partition(";")[0])
        seconds = time.perf_counter() - start
        x = args[0] if args else next(kwargs[name] for name in "xaA" if name in kwargs)
        shape = str(x.shape) if hasattr(x, "shape") else "-"
        key = method.__name__, shape, str(getattr(x, "dtype", type(x).__name__))
        with self._lock:
            self._calls[key] += 1
            self._seconds[key] += seconds
        return result

    def _decline(self, method: Any, reason: str) -> Any:
        with self._lock:
            self._declined[method.__name__, reason] += 1
        return NotImplemented

    def __str__(self) -> str:
        lines = [
            f"sangi ({info().isa}) served {self._calls.total()} calls in "
            f"{sum(self._seconds.values()):.3f} s and declined {self._declined.total()}"
        ]
        rows = sorted(self._seconds, key=self._seconds.__getitem__, reverse=True)
        if rows:
            lines.append(f"{'function':9}{'shape':22}{'dtype':12}{'calls':>9}{'ms':>12}")
        for key in rows[:_REPORT_ROWS]:
            figures = f"{self._calls[key]:9}{1e3 * self._seconds[key]:12.3f}"
            lines.append(f"{key[0]:9}{key[1]:22}{key[2]:12}{figures}")
        if len(rows) > _REPORT_ROWS:
            lines.append(f"and {len(rows) - _REPORT_ROWS} more rows that took less time")
        for (name, reason), count in self._declined.items():
            lines.append(f"declined {name} {count} times: {reason}")
        return "\n".join(lines)


def _set_default_workers(workers: int) -> None:
    """SciPy's setting is for one thread, so each new thread makes it, from a one-off hook."""

    def enter() -> None:
        _per_thread.setting = scipy.fft.set_workers(workers)  # held, or it would be undone
        _per_thread.setting.__enter__()

    def hook(*event: Any) -> None:
        sys.setprofile(None)
        enter()

    enter()
    threading.setprofile(hook)


def _run_script(path: str) -> None:
    """Unlike runpy, this leaves the script as `__main__` for its threads and exit handlers."""
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        print(f"cannot open the script {path!r}: {error.strerror}", file=sys.stderr)
        sys.exit(2)
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__file__ = os.path.abspath(path)
    exec(compile(source, main.__file__, "exec"), vars(main))


def run(program: list[str], is_module: bool, workers: int | None, report: bool) -> None:
    if report:
        counter = Report()
        _backend.route_to(counter)
        atexit.register(lambda: print(counter, file=sys.stderr))
    else:
        _backend.install()
    if workers is not None:
        _set_default_workers(workers)
    name, sys.argv = program[0], program
    if is_module:
        runpy.run_module(name, run_name="__main__", alter_sys=True)
    elif os.path.isdir(name) or name.endswith((".pyc", ".pyz", ".zip")):
        runpy.run_path(name, run_name="__main__")
    else:
        if not sys.flags.safe_path:
            sys.path[0] = os.path.dirname(os.path.realpath(name))
        _run_script(name)
