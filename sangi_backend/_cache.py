"""Control of the tables, scratch memory and freed results that are kept between calls."""

from __future__ import annotations

from typing import NamedTuple

from ._core.arguments import integer
from ._core.library import lib
from ._core.store import remembered


class CacheInfo(NamedTuple):
    """What `cache_info` returns.

    Attributes
    ----------
    bytes, limit : int
        The memory that the cache holds, and the most that it may.
    table_bytes, scratch_bytes : int
        The two parts of `bytes`. Freed results that are kept for later ones count as scratch.
    tables, hits, misses : int
        How many tables it holds, and how often a transform found its own there or did not.

    Examples
    --------
    >>> state = sangi.cache_info()
    >>> state.bytes == state.table_bytes + state.scratch_bytes
    True
    """

    bytes: int
    limit: int
    table_bytes: int
    scratch_bytes: int
    tables: int
    hits: int
    misses: int


def cache_info() -> CacheInfo:
    """What the cache holds now, and how often it has had the tables that a call needed.

    Returns
    -------
    state : CacheInfo
        The sizes and the counts.

    Examples
    --------
    >>> sangi.cache_info().limit >> 20
    256
    """
    state = lib.sangi_cache_info()
    sizes = state.table_bytes, state.scratch_bytes
    return CacheInfo(sum(sizes), state.limit_bytes, *sizes, state.tables, state.hits, state.misses)


def clear_cache() -> None:
    """Free all cached memory. Running calls and engines keep what they are using.

    Examples
    --------
    >>> sangi.clear_cache()
    >>> sangi.cache_info().bytes
    0
    """
    remembered.clear()
    lib.sangi_clear_cache()


def set_cache_limit(bytes: int) -> None:
    """Bound the cache, evicting the least recently used first. The default is 256 MiB.

    Parameters
    ----------
    bytes : int
        The most memory to keep between calls. With 0, nothing is kept.

    Examples
    --------
    >>> sangi.set_cache_limit(256 << 20)
    """
    limit = integer("bytes", bytes)
    if limit < 0:
        raise ValueError(f"bytes must not be negative, but is {limit}")
    lib.sangi_set_cache_limit(min(limit, 2**64 - 1))
