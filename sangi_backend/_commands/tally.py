"""Counts of calls that the process which prints the report can read.

Pools end their workers without warning, so a child cannot hand in its counts at exit. It keeps them
in mapped files instead, which are up to date after every call. This file is loaded without the
package, so it imports nothing of it.
"""

import mmap
import os
import shutil
import struct
import tempfile
from _thread import RLock
from collections.abc import Iterator

Row = tuple[list[str], int, float]  # the words of a key, its calls and their seconds

_ROW = struct.Struct("dd496s")  # calls, seconds, and the key's words with tabs between them
_FIRST_ROWS = 128


class Tally:
    """The process `owner` prints the report, so it needs no files."""

    def __init__(self, folder: str, owner: int | None) -> None:
        self._folder, self._owner = folder, owner
        self._start_afresh()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._start_afresh)

    def _start_afresh(self) -> None:
        self._lock = RLock()
        self._counts: dict[tuple[object, ...], memoryview[float]] = {}
        self._free_rows: list[memoryview] = []
        self.pages: list[bytearray | mmap.mmap] = []

    def _new_page(self, size: int) -> bytearray | mmap.mmap:
        if os.getpid() != self._owner:
            try:
                descriptor, _ = tempfile.mkstemp(prefix=f"{os.getpid()}-", dir=self._folder)
                with open(descriptor, "r+b") as file:
                    file.write(bytes(size))  # so that a full disk is an error here, not a crash
                    file.flush()
                    return mmap.mmap(descriptor, size)
            except OSError:
                pass  # a child may outlive the report and its folder
        return bytearray(size)

    def _new_row(self, key: tuple[object, ...]) -> "memoryview[float]":
        if not self._free_rows:
            self.pages.append(self._new_page(_FIRST_ROWS * _ROW.size << len(self.pages)))
            page = memoryview(self.pages[-1])
            starts = reversed(range(0, len(page), _ROW.size))
            self._free_rows = [page[start : start + _ROW.size] for start in starts]
        row = self._free_rows.pop()
        _ROW.pack_into(row, 0, 0, 0, "\t".join(map(str, key)).encode(errors="replace"))
        return row[: struct.calcsize("dd")].cast("d")

    def add(self, key: tuple[object, ...], seconds: float) -> None:
        with self._lock:
            try:
                counts = self._counts.get(key)
            except TypeError:  # another library's shape or dtype may have no hash
                counts = self._counts.get(key := tuple(map(str, key)))
            if counts is None:
                counts = self._counts[key] = self._new_row(key)
            counts[0] += 1
            counts[1] += seconds


def _rows(page: bytes) -> Iterator[Row]:
    whole = len(page) - len(page) % _ROW.size  # a living child may be writing it
    for calls, seconds, key in _ROW.iter_unpack(page[:whole]):
        if calls:
            yield key.rstrip(b"\0").decode(errors="replace").split("\t"), int(calls), seconds


def collect(own: Tally | None, folder: str) -> list[list[Row]]:
    """The rows of this process, and then those of each child. It removes the folder."""
    processes = {"": [row for page in (own.pages if own else []) for row in _rows(bytes(page))]}
    for name in os.listdir(folder) if os.path.isdir(folder) else []:
        with open(os.path.join(folder, name), "rb") as file:
            processes.setdefault(name.partition("-")[0], []).extend(_rows(file.read()))
    shutil.rmtree(folder, ignore_errors=True)
    return list(processes.values())
