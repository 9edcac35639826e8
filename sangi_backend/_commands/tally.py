"""Counts of calls that the process which prints the report can read.

Pools end their workers without warning, so a child cannot hand in its counts at exit. It keeps them
in pages of one mapped file instead, which are up to date after every call. This module is loaded
without the package, so it imports nothing of it.
"""

import contextlib
import mmap
import os
import struct
from _thread import RLock
from collections.abc import Iterator
from typing import BinaryIO

Row = tuple[list[str], int, float]  # the words of a key, its calls and their seconds

_ROW = struct.Struct("ddq488s")  # calls, seconds, process, and the key's words with tabs between
_FIRST_ROWS = 128  # these fill 64 KiB, the unit in which Windows maps a file


def _open(place: str) -> BinaryIO:
    """`place` has the file's inode and its path, which another file may have taken since."""
    inode, _, path = place.partition(" ")
    if os.stat(path).st_ino != int(inode):
        raise FileNotFoundError(path)
    flags = os.O_RDWR | os.O_APPEND | getattr(os, "O_TEMPORARY", 0)
    return open(os.open(path, flags), "r+b", buffering=0)


class Tally:
    """One process's counts. Those of `owner`, which prints the report, stay in its memory."""

    def __init__(self, place: str, owner: int | None) -> None:
        self._place, self._owner = place, owner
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
            # A child may outlive the report. Writing makes a full disk an error here, not a crash.
            with contextlib.suppress(OSError, ValueError), _open(self._place) as file:
                if file.write(bytes(size)) == size:
                    return mmap.mmap(file.fileno(), size, offset=file.tell() - size)
        return bytearray(size)

    def _new_row(self, key: tuple[object, ...]) -> "memoryview[float]":
        if not self._free_rows:
            self.pages.append(self._new_page(_FIRST_ROWS * _ROW.size << len(self.pages)))
            page = memoryview(self.pages[-1])
            starts = reversed(range(0, len(page), _ROW.size))
            self._free_rows = [page[start : start + _ROW.size] for start in starts]
        row = self._free_rows.pop()
        _ROW.pack_into(row, 0, 0, 0, os.getpid(), "\t".join(map(str, key)).encode(errors="replace"))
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


def _rows(pages: bytes) -> Iterator[tuple[int, Row]]:
    whole = len(pages) - len(pages) % _ROW.size  # a living child may be writing one
    for calls, seconds, process, key in _ROW.iter_unpack(pages[:whole]):
        if calls:
            words = key.rstrip(b"\0").decode(errors="replace").split("\t")
            yield process, (words, int(calls), seconds)


def collect(own: Tally | None, place: str) -> list[list[Row]]:
    """The rows of this process, and then those of each child. It removes the file."""
    pages = b"".join(own.pages if own else [])
    with contextlib.suppress(OSError), _open(place) as file:
        pages += file.read()
        os.unlink(place.partition(" ")[2])
    processes: dict[int, list[Row]] = {os.getpid(): []}
    for process, row in _rows(pages):
        processes.setdefault(process, []).append(row)
    return list(processes.values())
