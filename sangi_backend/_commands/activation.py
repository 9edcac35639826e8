"""What `run` does inside the program, once that has imported scipy.fft."""

from __future__ import annotations

import sangi_backend

from .._hooks.dispatch import set_default_workers
from .report import Report


def activate(workers: int | None, counted: bool) -> Report | None:
    if workers is not None:
        set_default_workers(workers)
    report = Report() if counted else None
    if report:
        sangi_backend.__ua_function__ = report
    sangi_backend.install()
    return report
