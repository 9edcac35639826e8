"""Checking sangi from within a program."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from time import perf_counter
from typing import TYPE_CHECKING

from .. import _patch
from .._core.trials import is_off, setting

if TYPE_CHECKING:
    from .text import Report


@contextmanager
def report(compare: bool = False) -> Iterator[Report]:
    """Count the calls that sangi serves or declines within a `with` block, in every thread.

    Unless the patch is on already, it is on for the block. Other processes are not counted.

    Parameters
    ----------
    compare : bool, optional
        Also run each served call on NumPy's or SciPy's own code, and report both times and the
        worst difference. The block still gets sangi's results.

    Returns
    -------
    report : context manager
        Its value is filled in when the block ends. `str` gives the text, and Jupyter shows tables.

    Examples
    --------
    >>> with sangi.report(compare=True) as report:
    ...     spectrum = np.fft.rfft(np.arange(1000.0))
    >>> "no result differed by more than rounding" in str(report)
    True
    """
    from . import listener, tally, text  # which few programs need

    counts, result = tally.Tally("", os.getpid(), compare), text.Report()
    with nullcontext() if _patch.patched_modules() else _patch.patch():
        listener.set_listening(counts, True)
        start = perf_counter()
        try:
            yield result
        finally:
            result.write(tally.collect(counts, ""), perf_counter() - start, True, compare)
            listener.set_listening(counts, False)


@contextmanager
def off() -> Iterator[None]:
    """Run NumPy's and SciPy's own code in this thread, however sangi was switched on.

    Direct calls, such as `sangi.fft`, and code that Numba has compiled still run on sangi.

    Returns
    -------
    block : context manager
        It also works as a decorator, written `@sangi.off()`.

    Examples
    --------
    >>> with sangi.patch(), sangi.off():
    ...     sangi.status()
    ()
    """
    with setting(is_off):
        yield
