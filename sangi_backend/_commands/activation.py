"""What `run` does inside the program, once that has imported scipy.fft or called numpy.fft."""

from __future__ import annotations

import sys
from functools import partial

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
        _patch.apply(report, partial(print, file=sys.stderr))  # a warning could be made an error
    else:
        sangi_backend.install()
    return report
