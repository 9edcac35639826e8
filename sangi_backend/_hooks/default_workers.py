"""The number of workers for calls that ask for none, in every thread."""

from __future__ import annotations

import inspect
from typing import Any

from .._core import workers
from .watcher import when_imported


class _Chosen(int):
    """A count from `set_workers`. SciPy leaves a plain 1 behind after such a block."""

    __slots__ = ()


class _Config:
    """Stands for the thread-local object in which SciPy keeps the count of `set_workers`."""

    def __init__(self, own: Any) -> None:
        self.own = own

    @property
    def default_workers(self) -> int:
        count: int = getattr(self.own, "default_workers", 1)
        return workers.default if type(count) is int and count == 1 else count

    @default_workers.setter
    def default_workers(self, count: int) -> None:
        is_restored = count is workers.default
        self.own.default_workers = 1 if is_restored else _Chosen(1) if count == 1 else count


def _tell_scipy(package: Any) -> None:
    names = inspect.unwrap(package.get_workers).__globals__
    if "_config" in names:
        own = getattr(names["_config"], "own", names["_config"])
        names["_config"] = own if workers.default == 1 else _Config(own)


def set_default_workers(count: int) -> None:
    """`count` comes from `workers.as_default`."""
    if count is not workers.default:
        workers.default = count
        when_imported("scipy.fft", _tell_scipy)
