"""A pytest plugin for outside suites: the patch is on, and sangi's steps are counted."""

from support import load_in_pools

import sangi_backend as sangi

sangi.patch()
BEFORE = sangi.cache_info()
load_in_pools(__name__)


def pytest_terminal_summary(terminalreporter):
    after = sangi.cache_info()
    steps = after.hits + after.misses - BEFORE.hits - BEFORE.misses
    terminalreporter.write_line(f"sangi served {steps} steps")
