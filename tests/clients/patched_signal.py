"""A pytest plugin for the suites of scipy.signal: the patch is on, and its calls are counted."""

from collections import Counter

import scipy.signal  # noqa: F401

from sangi_backend import _patch
from sangi_backend._hooks.points import Manner
from sangi_backend._reports.listener import set_listening

COUNTS = Counter()


class Tally:
    compares = False

    def add(self, key, *figures):
        _, library, *_, reason = key
        COUNTS[library, "declined" if reason else "served"] += 1


def complain(message):
    raise AssertionError(message)


set_listening(Tally(), True)
_patch.apply(Manner(complain))


def pytest_terminal_summary(terminalreporter):
    served, declined = (COUNTS["scipy.signal", outcome] for outcome in ("served", "declined"))
    terminalreporter.write_line(f"sangi served {served} calls, and left {declined} to SciPy")
