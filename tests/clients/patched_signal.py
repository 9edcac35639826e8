"""A pytest plugin for the suites of scipy.signal: the patch is on, and its calls are counted."""

from collections import Counter

import scipy.signal  # noqa: F401

from sangi_backend import _patch
from sangi_backend._commands.listener import Listener
from sangi_backend._hooks.points import Manner

COUNTS = Counter()


class Tally:
    def add(self, key, seconds):
        _, library, *_, reason = key
        COUNTS[library, "declined" if reason else "served"] += 1


def complain(message):
    raise AssertionError(message)


_patch.apply(Manner(complain, Listener(Tally()).listen))


def pytest_terminal_summary(terminalreporter):
    served, declined = (COUNTS["scipy.signal", outcome] for outcome in ("served", "declined"))
    terminalreporter.write_line(f"sangi served {served} calls, and left {declined} to SciPy")
