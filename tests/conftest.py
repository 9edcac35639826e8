import re

import pytest

from sangi_backend._hooks.scipy_signal import is_admitted

WHOLE_FUNCTIONS = (
    r"test_(convolutions|direct_sums|spectra|framer)|test_scipy_signal\.py"
    r"|scipy\.signal|patched_signal"
)


def pytest_collection_modifyitems(items):
    """To try a new series of SciPy, add it to `ADMITTED`."""
    for item in [] if is_admitted() else items:
        if re.search(WHOLE_FUNCTIONS, item.nodeid):
            item.add_marker(pytest.mark.skip(reason="sangi replaces no whole functions here"))


def pytest_terminal_summary(terminalreporter):
    for report in terminalreporter.getreports("passed"):
        for name, text in report.user_properties:
            if name == "summary":
                terminalreporter.write_line(text)
