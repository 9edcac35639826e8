"""What the tests of the plans share."""

import io
from unittest import mock

import numpy as np
import pytest
from machines import planning_for
from support import (
    assert_accurate,
    noise,
)

import sangi_backend as sangi
from sangi_backend._core import layout
from sangi_backend._core.native import describe, make_handle

needs_vectors = pytest.mark.skipif(sangi.info().isa == "portable", reason="the toy has vectors")


def explained(*arguments, **options):
    text = io.StringIO()
    sangi.explain(*arguments, file=text, **options)
    return text.getvalue()


def taken(machine, name, x, **options):
    """What `explain` would say of a call, after checking its result with any number of workers."""
    handles = []

    def make_and_keep(*arguments):
        handles.append(make_handle(*arguments))
        return handles[-1]

    with planning_for(machine), mock.patch(f"{layout.__name__}.make_handle", make_and_keep):
        result = getattr(sangi, name)(x, **options)
        assert_accurate(result, name, x, **options)
        assert np.array_equal(getattr(sangi, name)(x, workers=8, **options), result)
        return describe(handles[-1])


def views(x):
    yield x
    yield np.asfortranarray(x)
    for axis in range(x.ndim):
        yield np.flip(np.flip(x, axis).copy(), axis)
        yield np.repeat(x, 2, axis)[(slice(None),) * axis + (slice(None, None, 2),)]


def on_the_toy(name, shape, dtype, options):
    """Its tiny caches send small arrays down the paths of large ones."""
    return taken("narrow toy", name, noise(shape, dtype), **options)
