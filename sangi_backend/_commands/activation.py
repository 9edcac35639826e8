"""What `run` and `enable` do inside the program, once that has imported an FFT library."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from .. import _patch
from .._core.workers import as_default
from .._hooks import dispatch
from .._hooks.default_workers import set_default_workers
from .._hooks.points import Manner

if TYPE_CHECKING:
    from .._reports.tally import Tally


def _complain(message: str) -> None:
    print(message, file=sys.stderr)  # the program could have made a warning an error


def activate(workers: int | None, tally: Tally | None, patches: bool) -> None:
    if workers is not None:
        set_default_workers(as_default(workers))
    if tally is not None:
        from .._reports.listener import set_listening

        set_listening(tally, True)
    if patches:
        _patch.apply(Manner(_complain, checks_late=True))
    else:
        dispatch.put_first_when_imported()
