"""SciPy's own code, on sangi's transforms, for the calls that are not served in one pass."""

from __future__ import annotations

from contextlib import nullcontext
from typing import Any

from .._core.modules import imported


def by_scipy(name: str, workers: int | None, *args: Any) -> Any:
    fft, function = imported("scipy.fft"), getattr(imported("scipy.signal"), name)
    threads = nullcontext() if workers is None else fft.set_workers(workers)
    set_backend = getattr(fft, "set_backend", nullcontext)  # SciPy plans to remove it
    with set_backend(imported(__name__.partition(".")[0])), threads:
        return function(*args)
