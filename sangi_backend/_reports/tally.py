"""Counts of calls, where the reporting process can read them.

Pools end their workers without warning, so a child cannot hand in its counts at exit. It keeps them
in pages of one mapped file instead, which are up to date after every call. This module must load
without the package.
"""

import contextlib
import mmap
import os
import struct
from _thread import RLock
from collections.abc import Iterator
from typing import BinaryIO

Row = tuple[object, ...]  # the figures of `add`, and then the words of its key

_FIGURES = 6  # of which the last is a maximum, and the others are sums
_ROW = struct.Struct(f"{_FIGURES}dq456s")  # those, the process, and the words with tabs between
_FIRST_ROWS = 128  # these fill 64 KiB, the unit in which Windows maps a file


def _open(place: str) -> BinaryIO:
    """`place` has the file's inode and its path, which another file may have taken since."""
    inode, _, path = place.partition(" ")
    if os.stat(path).st_ino not in (int(inode), 0):  # Windows may hide that of a mapped file
        raise FileNotFoundError(path)
    flags = os.O_RDWR | os.O_APPEND | getattr(os, "O_TEMPORARY", 0)
    return open(os.open(path, flags), "r+b", buffering=0)


class Tally:
    """One process's counts. Those of `owner`, which prints the report, stay in its memory."""

    def __init__(self, place: str, owner: int | None, compares: bool) -> None:
        self._place, self._owner, self.compares = place, owner, compares
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._process = os.getpid()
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
        words = "\t".join(map(str, key)).encode(errors="replace")
        _ROW.pack_into(row, 0, *[0] * _FIGURES, self._process, words)
        return row.cast("d")

    def add(self, key: tuple[object, ...], *figures: float) -> None:
        if os.getpid() != self._process:  # a fork has counts of its own
            self._start_afresh()
        with self._lock:
            try:
                counts = self._counts.get(key)
            except TypeError:  # another library's shape or dtype may have no hash
                counts = self._counts.get(key := tuple(map(str, key)))
            if counts is None:
                counts = self._counts[key] = self._new_row(key)
            for i, figure in enumerate(figures):
                counts[i] = counts[i] + figure if i < _FIGURES - 1 else max(counts[i], figure)


def _rows(pages: bytes) -> Iterator[tuple[int, Row]]:
    whole = len(pages) - len(pages) % _ROW.size  # a living child may be writing one
    for *figures, process, key in _ROW.iter_unpack(pages[:whole]):
        if figures[0]:
            yield process, (*figures, *key.rstrip(b"\0").decode(errors="replace").split("\t"))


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
