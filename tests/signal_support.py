"""What the tests of scipy.signal share."""

import platform
import warnings
from contextlib import ExitStack
from functools import partial
from unittest import mock

import numpy as np
import pytest
from support import noise, python

import sangi_backend as sangi
from sangi_backend._core.trials import is_trying
from sangi_backend._signal import convolver, framer, recursions, resampling

needs_unfused_scipy = pytest.mark.skipif(
    platform.machine() not in ("x86_64", "AMD64"),
    reason="SciPy's filters fuse their products here, and so are not served",
)


def laid_out(generator, shape, dtype):
    """Noise, now and then transposed, strided or reversed."""
    order = generator.permutation(len(shape)) if generator.random() < 0.3 else range(len(shape))
    steps = generator.choice([1, 1, 1, 1, 2, -1], len(shape))
    size, kind = [shape[i] * abs(steps[i]) for i in order], np.dtype(dtype).kind
    x = noise(size, "D" if kind == "c" else "d", generator.integers(1000))
    x = {"i": 20 * x, "u": 20 * abs(x), "b": x.real > 0}.get(kind, x).astype(dtype)
    return x.transpose(np.argsort(order))[tuple(slice(None, None, step) for step in steps)]


def picker(generator):
    return lambda *choices: choices[generator.integers(len(choices))]


def outcome(function, *args, **options):
    """The result or the error, and the warnings that SciPy words itself."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*args, **options)
        except Exception as error:
            return error, None
    return result, [str(w.message) for w in caught if w.category is UserWarning]


def is_the_same_error(found, expected):
    return (type(found), str(found)) == (type(expected), str(expected))


def served(function, *args, **options):
    """The result under the patch, and how many passes of ours ran."""
    places = [(convolver, "execute"), (framer, "execute")]
    places += [(recursions, "run_channels"), (resampling, "run_channels")]
    passes = []

    def counted(run, *arguments):
        passes.append(not is_trying.get())  # the checks of bits are no part of the call
        return run(*arguments)

    with sangi.patch(), ExitStack() as stack:
        for place in places:
            stack.enter_context(mock.patch.object(*place, partial(counted, getattr(*place))))
        return function(*args, **options), sum(passes)


def assert_same_bits(result, expected):
    """A NaN may have any payload. The arguments may be tuples of arrays."""
    if type(expected) is not tuple:
        result, expected = (result,), (expected,)
    for ours, theirs in zip(result, expected, strict=True):
        assert (ours.dtype, ours.shape) == (theirs.dtype, theirs.shape)
        bits = [np.where(x == x, x, 0).tobytes() + (x == x).tobytes() for x in (ours, theirs)]
        assert bits[0] == bits[1]


def has_scipys_bits(function, *args, **options):
    """Asserts that the patch changes nothing, and tells whether our code ran."""
    expected, _ = outcome(function, *args, **options)
    found, _ = outcome(served, function, *args, **options)
    if isinstance(expected, Exception):
        assert is_the_same_error(found, expected)
        return False
    assert_same_bits(found[0], expected)
    assert getattr(found[0], "flags", None) == getattr(expected, "flags", None)
    return found[1] > 0


def rerun(path, chosen, isa):
    """Runs those tests of a file again, on that instruction set."""
    options = "-q", "-p", "no:cacheprovider", "-k", f"({chosen}) and not instruction_set"
    assert " passed" in python("-m", "pytest", path, *options, SANGI_ISA=isa).stdout
