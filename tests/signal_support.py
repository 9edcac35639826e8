"""What the tests of scipy.signal share."""

import warnings
from unittest import mock

import numpy as np
from support import noise

import sangi_backend as sangi
from sangi_backend._signal import convolver, framer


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
    sums = mock.patch.object(convolver, "execute", wraps=convolver.execute)
    frames = mock.patch.object(framer, "execute", wraps=framer.execute)
    with sangi.patch(), sums as first, frames as second:
        return function(*args, **options), first.call_count + second.call_count
