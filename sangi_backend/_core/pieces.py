"""NumPy's own work on a large array, in pieces that the workers share."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import copy_context

from .native import share

PIECE = 1 << 17  # elements, whose temporaries stay in the cache


def in_pieces(task: Callable[[slice], object], count: int, size: int, workers: int | None) -> None:
    """Calls `task` on slices that cover `range(count)`, for work on `size` elements in all.

    The slices do not depend on the workers. Each call has the caller's `np.errstate`.
    """
    if size <= PIECE:
        task(slice(0, count))
        return
    step, context = max(1, count * PIECE // size), copy_context()

    def run(i: int) -> None:
        context.copy().run(task, slice(i * step, min(count, (i + 1) * step)))

    share(run, -(-count // step), workers)
