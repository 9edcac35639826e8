"""A pytest plugin for outside suites: the patch is on, and sangi's steps are counted."""

import multiprocessing

import sangi_backend as sangi

sangi.patch()
BEFORE = sangi.cache_info()
# SciPy's tests compare bits with child processes, which they start from a fork server.
multiprocessing.set_forkserver_preload([__name__])


def pytest_terminal_summary(terminalreporter):
    after = sangi.cache_info()
    steps = after.hits + after.misses - BEFORE.hits - BEFORE.misses
    terminalreporter.write_line(f"sangi served {steps} steps")
