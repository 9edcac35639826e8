"""What `run` does inside the program, once that has imported an FFT."""

from __future__ import annotations

import sangi_backend

from .. import _patch
from .._hooks.dispatch import set_default_workers
from .report import Report


def activate(workers: int | None, counted: bool, patches: bool) -> Report | None:
    if workers is not None:
        set_default_workers(workers)
    report = Report(patches) if counted else None
    if report:
        sangi_backend.__ua_function__ = report
    if patches:
        _patch.apply(report)
    else:
        sangi_backend.install()
    return report
