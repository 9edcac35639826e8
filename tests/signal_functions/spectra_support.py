"""What the tests of spectra share."""

import numpy as np
from signal_support import is_the_same_error, outcome, served


def patched(call):
    """Its outcome, and how often one pass of ours ran."""
    return served(outcome, call)


def assert_agree(found, expected, inputs, name=""):
    """Within the precision of the coarsest number that SciPy worked with."""
    (results, warnings), (wanted, wanted_warnings) = found, expected
    if isinstance(wanted, Exception):
        assert is_the_same_error(results, wanted)
        return
    assert warnings == wanted_warnings
    results, wanted = (each if isinstance(each, tuple) else (each,) for each in (results, wanted))
    assert [(a.dtype, a.shape) for a in results] == [(a.dtype, a.shape) for a in wanted]
    assert all(map(np.array_equal, results[:-1], wanted[:-1]))
    codes = {a.dtype.char for a in (*inputs, wanted[-1]) if isinstance(a, np.ndarray)}
    is_single = codes & {*"fF"} or (name == "coherence" and codes & {*"hB"})  # it rounds each power
    epsilon = np.finfo("f" if is_single else "d").eps
    size = (
        np.nanmax(abs(wanted[-1]), initial=0) + float(abs(inputs[0]).max()) * 1e-2
    )  # a trend may leave nothing
    assert np.allclose(results[-1], wanted[-1], 0, 300 * epsilon * size, equal_nan=True), (
        abs(results[-1] - wanted[-1]).max() / size
    )
