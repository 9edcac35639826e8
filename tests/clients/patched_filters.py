"""A pytest plugin for the suites of the everyday filters. Their arrays are tiny, so the patch is
made to serve any size, and its calls of C are counted."""

import math
from functools import partial
from unittest import mock

import sangi_backend as sangi
from sangi_backend._core.trials import is_trying
from sangi_backend._hooks import filters
from sangi_backend._signal import convolver, recursions, resampling

CALLS = []


def counted(function, *args):
    CALLS.append(not is_trying.get())
    return function(*args)


def plan_anyway(a, b, request, *more, plan=convolver.plan):
    return plan(
        a, b, request if is_trying.get() else request._replace(their_cycles=math.inf), *more
    )


for module, name in (
    (convolver, "execute"),
    (recursions, "run_channels"),
    (resampling, "run_channels"),
):
    setattr(module, name, partial(counted, getattr(module, name)))
mock.patch.object(convolver, "plan", plan_anyway).start()
filters.LEAST_PRODUCTS = 1
for finders in filters.FINDERS["scipy.ndimage"], filters.FINDERS["scipy.signal"]:
    for label, finder in finders.items():
        finders[label] = partial(finder.func, *finder.args[:-1], 1)
sangi.patch()


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"sangi served {sum(CALLS)} calls")
