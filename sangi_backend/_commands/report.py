"""The table of calls that `run --report` prints."""

from __future__ import annotations

import os
import pkgutil
import threading
import time
from collections import Counter, defaultdict
from typing import Any

from .. import _backend
from .._core.array_api import ForeignArrayError
from .._library import info

_REPORT_ROWS = 40


class Report:
    """A backend function that counts and times what it passes on to sangi, and the listener of a
    patch. Only with a patch is there more than one library to tell apart."""

    def __init__(self, names_libraries: bool) -> None:
        self._names_libraries = names_libraries
        self._seconds: dict[tuple[str, ...], float] = defaultdict(float)
        self._calls: Counter[tuple[str, ...]] = Counter()
        self._declined: Counter[tuple[str, str]] = Counter()
        self._lock = threading.RLock()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew_lock)

    def __reduce__(self) -> tuple[Any, ...]:
        """It takes the place of the package's backend function, which can be pickled."""
        return pkgutil.resolve_name, ("sangi_backend:__ua_function__",)

    def _renew_lock(self) -> None:
        self._lock = threading.RLock()

    def __call__(self, method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if method not in _backend.FUNCTIONS:
            self.declined(method.__name__, "sangi has no such function")
            return NotImplemented
        start = time.perf_counter()
        try:
            result = _backend.FUNCTIONS[method](*args, **kwargs)
        except ForeignArrayError as error:
            self.declined(method.__name__, str(error).partition(";")[0])
            return NotImplemented
        seconds = time.perf_counter() - start
        x = args[0] if args else next(kwargs[name] for name in "xaA" if name in kwargs)
        self.served("scipy.fft", method.__name__, x, seconds)
        return result

    def served(self, library: str, name: str, x: Any, seconds: float) -> None:
        shape = str(x.shape) if hasattr(x, "shape") else "-"
        key = name, shape, str(getattr(x, "dtype", type(x).__name__)), library
        with self._lock:
            self._calls[key] += 1
            self._seconds[key] += seconds

    def declined(self, name: str, reason: str) -> None:
        with self._lock:
            self._declined[name, reason] += 1

    def __str__(self) -> str:
        with self._lock:  # daemon threads may still be calling
            return self._table()

    def _table(self) -> str:
        lines = [
            f"sangi ({info().isa}) served {self._calls.total()} calls in "
            f"{sum(self._seconds.values()):.3f} s and declined {self._declined.total()}"
        ]
        rows = sorted(self._seconds, key=self._seconds.__getitem__, reverse=True)
        if rows:
            heads = f"{'function':9}{'shape':22}{'dtype':12}{'calls':>9}{'ms':>12}"
            lines.append(heads + "  library" * self._names_libraries)
        for key in rows[:_REPORT_ROWS]:
            figures = f"{self._calls[key]:9}{1e3 * self._seconds[key]:12.3f}"
            lines.append(
                f"{key[0]:9}{key[1]:22}{key[2]:12}{figures}" + f"  {key[3]}" * self._names_libraries
            )
        if len(rows) > _REPORT_ROWS:
            lines.append(f"and {len(rows) - _REPORT_ROWS} more rows that took less time")
        for (name, reason), count in self._declined.items():
            lines.append(f"declined {name} {count} times: {reason}")
        return "\n".join(lines)
