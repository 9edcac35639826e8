"""Lengths worth padding or cropping to."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from ._core.arguments import checked_length, integer
from ._core.docstrings import complete
from ._core.library import lib


@lru_cache(256)
def _search(function: Any, target: int, real: bool) -> int:
    return int(function(target, real))


def _fast_length(function: Any, target: int, real: bool) -> int:
    target = checked_length("target", integer("target", target), least=0)
    return _search(function, target, bool(real))


@complete
def next_fast_len(target: int, real: bool = False) -> int:
    """The length to pad `target` points to, for a complex or real transform on sangi.

    {parameters}

    Returns
    -------
    n : int
        At least `target`. It can differ from SciPy's, and between machines.

    Examples
    --------
    >>> sangi.next_fast_len(1021)
    1024
    """
    return _fast_length(lib.sangi_next_fast_length, target, real)


@complete
def prev_fast_len(target: int, real: bool = False) -> int:
    """The length to crop `target` points to, for a complex or real transform on sangi.

    {parameters}

    Returns
    -------
    n : int
        At most `target`. It can differ from SciPy's, and between machines.

    Examples
    --------
    >>> sangi.prev_fast_len(1025)
    1024
    """
    return _fast_length(lib.sangi_previous_fast_length, target, real)


def is_valid_size(n: int) -> bool:
    """Whether `n` is 5-smooth: positive, with no prime factor but 2, 3 and 5.

    Parameters
    ----------
    n : int
        A length. sangi transforms any other too.

    Returns
    -------
    is_smooth : bool
        The answer.

    Examples
    --------
    >>> sangi.is_valid_size(360), sangi.is_valid_size(441)
    (True, False)
    """
    n = integer("n", n)
    return n > 0 and pow(30, n.bit_length(), n) == 0


def next_valid_size(n: int) -> int:
    """The least 5-smooth length that is at least `n`.

    Parameters
    ----------
    n : int
        The length to start from.

    Returns
    -------
    length : int
        It has no prime factor but 2, 3 and 5.

    Examples
    --------
    >>> sangi.next_valid_size(441)
    450
    """
    n = max(checked_length("n", n, least=0), 1)
    best, fives = 2 * n, 1
    while fives < best:
        odd = fives
        while odd < best:
            best = min(best, odd << ((n - 1) // odd).bit_length())
            odd *= 3
        fives *= 5
    return best
