"""SciPy's own code, on sangi's transforms, for the calls that are not served in one pass."""

from __future__ import annotations

import sys
from contextlib import nullcontext
from typing import Any


def by_scipy(name: str, workers: int | None, *args: Any) -> Any:
    import scipy.fft
    import scipy.signal

    threads = nullcontext() if workers is None else scipy.fft.set_workers(workers)
    with scipy.fft.set_backend(sys.modules[__name__.partition(".")[0]]), threads:
        return getattr(scipy.signal, name)(*args)
