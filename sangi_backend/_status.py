"""Which libraries' calls reach sangi."""

from __future__ import annotations

from . import _patch
from ._core.modules import imported
from ._core.trials import is_off
from ._hooks.dispatch import first_backend, is_scipy_chosen
from ._hooks.watcher import is_loaded


def status() -> tuple[str, ...]:
    """Which libraries sangi serves now, in this thread.

    Returns
    -------
    names : tuple of str
        Some of "numpy.fft", "scipy.fft", "scipy.fftpack" and "scipy.signal". SciPy's are listed
        only once the program has imported them.

    Examples
    --------
    >>> with sangi.patch():
    ...     "numpy.fft" in sangi.status()
    True
    """
    owner = imported("numpy.fft").fft.__module__  # mkl_fft has a patch that replaces the function
    patched = _patch.patched_modules()
    backend = first_backend() if is_loaded("scipy.fft") else None
    is_served = {
        "numpy.fft": "numpy.fft" in patched and owner == "numpy.fft",
        "scipy.fft": backend == "sangi_backend"
        or (backend == "scipy" and "scipy.fft" in patched and not is_scipy_chosen()),
        "scipy.fftpack": "scipy.fft" in patched and is_loaded("scipy.fftpack"),
        "scipy.signal": "scipy.signal" in patched
        and imported(f"{__package__}._hooks.scipy_signal").is_admitted(),
    }
    return tuple(name for name, answer in is_served.items() if answer and not is_off.get())
