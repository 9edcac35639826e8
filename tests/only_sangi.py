"""A pytest plugin for outside suites: sangi replaces SciPy's backend, in every thread."""

import scipy.fft
from support import Counting

backend = Counting()


def pytest_configure():
    scipy.fft.set_global_backend(backend, only=True)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"sangi served {backend.calls} calls")
