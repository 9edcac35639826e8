"""Which libraries' calls reach sangi."""

from __future__ import annotations

import importlib

from . import _patch
from ._core.modules import imported
from ._hooks.dispatch import first_backend, is_scipy_chosen
from ._hooks.watcher import is_loaded


def status() -> tuple[str, ...]:
    """Those of "numpy.fft", "scipy.fft", "scipy.fftpack" and "scipy.signal" that sangi serves now.

    It answers for this thread. SciPy's are listed only once the program has imported them.
    """
    importlib.import_module("numpy.fft")  # NumPy itself imports it only on first use
    patched = _patch.patched_modules()
    backend = first_backend() if is_loaded("scipy.fft") else None
    is_served = {
        "numpy.fft": "numpy.fft" in patched,
        "scipy.fft": backend == "sangi_backend"
        or (backend == "scipy" and "scipy.fft" in patched and not is_scipy_chosen()),
        "scipy.fftpack": "scipy.fft" in patched and is_loaded("scipy.fftpack"),
        "scipy.signal": "scipy.signal" in patched
        and imported(f"{__package__}._hooks.scipy_signal").is_admitted(),
    }
    return tuple(name for name, answer in is_served.items() if answer)
