"""sangi's entry in threadpoolctl, for a program that imports it."""

from __future__ import annotations

from functools import cache
from typing import Any

from .._core.library import lib, text_of
from .._core.workers import CPUS, MOST_WORKERS, CountedBack, share_of_the_cpus


@cache
def register(threadpoolctl: Any) -> None:
    if not hasattr(threadpoolctl, "register"):  # it came with version 3.2
        return

    class Controller(threadpoolctl.LibController):  # type: ignore[misc]
        user_api = internal_api = "sangi"
        filename_prefixes = ("_native",)
        check_symbols = ("sangi_execute",)  # other packages have files of that name too
        limit: int | None = None

        def get_num_threads(self) -> int:
            return Controller.limit or CountedBack(min(share_of_the_cpus(), CPUS))

        def set_num_threads(self, count: int) -> None:
            """`threadpool_limits` restores the count that it read, which may mean no limit."""
            is_lifted = type(count) is CountedBack
            Controller.limit = None if is_lifted else min(max(int(count), 1), MOST_WORKERS)
            lib._limit_threads(Controller.limit or MOST_WORKERS)

        def get_version(self) -> str:
            return text_of(lib.sangi_version())

    threadpoolctl.register(Controller)
