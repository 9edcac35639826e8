"""A pytest plugin for outside suites: sangi replaces SciPy's backend, in every thread."""

import multiprocessing

import scipy.fft
from support import Counting

backend = Counting()
scipy.fft.set_global_backend(backend, only=True)
# SciPy's tests compare bits with child processes, which they start from a fork server.
multiprocessing.set_forkserver_preload([__name__])


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"sangi served {backend.calls} calls")
