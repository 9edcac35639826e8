"""A pytest plugin for outside suites: sangi replaces SciPy's backend, in every thread."""

import scipy.fft
from support import Counting, load_in_pools

backend = Counting()
scipy.fft.set_global_backend(backend, only=True)
load_in_pools(__name__)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"sangi served {backend.calls} calls")
