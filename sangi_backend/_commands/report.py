"""The table of calls that `run --report` prints."""

from __future__ import annotations

import os
import pkgutil
import threading
import time
from collections import Counter, defaultdict
from typing import Any

from .. import _backend
from .._core.arguments import ForeignArrayError
from .._library import info

_REPORT_ROWS = 40


class Report:
    """A backend function that counts and times what it passes on to sangi."""

    def __init__(self) -> None:
        self._seconds: dict[tuple[str, str, str], float] = defaultdict(float)
        self._calls: Counter[tuple[str, str, str]] = Counter()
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
        with self._lock:  # daemon threads may still be calling
            return self._table()

    def _table(self) -> str:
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
