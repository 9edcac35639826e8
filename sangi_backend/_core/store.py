"""The one store of what Python remembers between calls: plans, windows and Hankel kernels."""

from __future__ import annotations

from typing import Any

_ENTRY_BYTES = 4096


class Store(dict[Any, Any]):
    """`store[function, *arguments]` is the result of that call, which is made only once.

    Entries are small and quick to remake, so all of them go when there are more than `limit`.
    """

    def __init__(self, limit: int) -> None:
        self._limit, self._used = limit, 0

    def __missing__(self, key: Any) -> Any:
        function, *arguments = key
        value = function(*arguments)
        self.remember(key, value, getattr(value, "size", 0))
        return value

    def remember(self, key: Any, value: Any, size: int = 0) -> None:
        """A value of `size` bytes counts as several entries. One that would take half of the room
        is not kept."""
        surplus = size // _ENTRY_BYTES
        if 2 * surplus <= self._limit:
            if self._used + surplus >= self._limit:
                self.clear()
            self[key] = value
            self._used += 1 + surplus

    def clear(self) -> None:
        self._used = 0
        super().clear()


remembered = Store(1024)
