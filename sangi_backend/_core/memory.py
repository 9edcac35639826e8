"""What Python remembers between calls, within one limit."""

from __future__ import annotations

from typing import Any, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_ENTRY_BYTES = 4096


class Budget:
    """Entries are small and quick to remake, so all of them go when there are too many."""

    def __init__(self, limit: int) -> None:
        self.limit, self.used = limit, 0
        self.stores: list[Store[Any, Any]] = []

    def clear(self) -> None:
        self.used = 0
        for store in self.stores:
            store.clear()


shared_budget = Budget(1024)


class Store(dict[_Key, _Value]):
    """The entries of one kind."""

    def __init__(self, budget: Budget = shared_budget) -> None:
        self._budget = budget
        budget.stores.append(self)

    def remember(self, key: _Key, value: _Value, size: int = 0) -> None:
        """One that holds `size` bytes counts as many, and is not kept if it takes half the room."""
        budget, surplus = self._budget, size // _ENTRY_BYTES
        if 2 * surplus <= budget.limit:
            if budget.used + surplus >= budget.limit:
                budget.clear()
            self[key] = value
            budget.used += 1 + surplus
