"""Control of the tables, scratch memory and freed results that are kept between calls."""

from __future__ import annotations

from typing import NamedTuple

from ._core.arguments import integer
from ._core.library import lib
from ._core.store import remembered


class CacheInfo(NamedTuple):
    """What `cache_info` returns. `bytes` is `table_bytes` and `scratch_bytes` together.

    The memory of freed results, which is kept for later ones, counts as scratch.
    """

    bytes: int
    limit: int
    table_bytes: int
    scratch_bytes: int
    tables: int
    hits: int
    misses: int


def cache_info() -> CacheInfo:
    """What the cache holds now, and how often it has had the tables that a call needed."""
    state = lib.sangi_cache_info()
    sizes = state.table_bytes, state.scratch_bytes
    return CacheInfo(sum(sizes), state.limit_bytes, *sizes, state.tables, state.hits, state.misses)


def clear_cache() -> None:
    """Free all cached memory. Running calls and engines keep what they are using."""
    remembered.clear()
    lib.sangi_clear_cache()


def set_cache_limit(bytes: int) -> None:
    """Bound the cache, evicting the least recently used first. The default is 256 MiB."""
    limit = integer("bytes", bytes)
    if limit < 0:
        raise ValueError(f"bytes must not be negative, but is {limit}")
    lib.sangi_set_cache_limit(min(limit, 2**64 - 1))
