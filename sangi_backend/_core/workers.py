"""From `workers` to a number of threads. The `run` command uses this too, so it loads no NumPy."""

from __future__ import annotations

import os

from .modules import attribute_if_loaded
from .refusals import refusal

CPUS = os.cpu_count() or 1  # negative workers count back from this, as in SciPy
MOST_WORKERS = 2**31 - 1  # fits a C int; the library caps threads at the CPUs that it may use

default = 1  # once the program has imported scipy.fft, its `get_workers` tells this too


class CountedBack(int):
    """A default that was given as a negative number. SciPy keeps only the positive count."""

    __slots__ = ()


def as_default(workers: int) -> int:
    return workers if workers > 0 else CountedBack(max(workers + 1 + CPUS, 1))


def checked(workers: int) -> int:
    if workers == 0:
        raise refusal(ValueError, "workers must not be zero")
    if workers < -CPUS:
        raise refusal(
            ValueError, f"workers value out of range; got {workers}, must not be less than {-CPUS}"
        )
    return min(workers, MOST_WORKERS)


def share_of_the_cpus() -> int:
    """joblib and Dask set OMP_NUM_THREADS in their workers. It may be a list, for nested teams."""
    try:
        count = int(os.environ.get("OMP_NUM_THREADS", "").partition(",")[0])
    except ValueError:
        return CPUS
    return count if count > 0 else CPUS


def thread_count(workers: int | None) -> int:
    """OMP_NUM_THREADS caps a negative `workers`, but not a positive one."""
    if workers is None:
        get_workers = attribute_if_loaded("scipy.fft", "get_workers")
        count: int = get_workers() if get_workers else default
    else:
        count = as_default(workers)
    return min(count, share_of_the_cpus() if type(count) is CountedBack else MOST_WORKERS)
