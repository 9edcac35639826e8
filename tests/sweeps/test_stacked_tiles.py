"""Rows of interleaved channels."""

import numpy as np
import pytest
from plans import needs_vectors, on_the_toy, taken, views
from support import KINDS, assert_accurate, input_for, noise

import sangi_backend as sangi


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [("channels 3", "dct", (40, 8, 3), "f", {"axis": 1})],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


every_kind = pytest.mark.parametrize(("name", "options"), KINDS, ids=str)


@every_kind
@pytest.mark.parametrize("precision", "fd")
def test_interleaved_channels(name, options, precision):
    for channels in 2, 3, 4, 5, 6, 9, 12, 17:
        for rows, n in (1, 1030), (2, 75), (19, 8), (33, 50), (17, 27):
            x = input_for(name, (rows, n, channels), precision)
            for length in None, n + 7:
                function = getattr(sangi, name)
                expected = function(x, n=length, axis=1, **options)
                assert_accurate(expected, name, x, n=length, axis=1, **options)
                for view in views(x):
                    assert np.array_equal(function(view, n=length, axis=1, **options), expected)


@needs_vectors
@pytest.mark.parametrize("channels", [np.s_[:3], np.s_[::-1], np.s_[2::-1], np.s_[::2]], ids=str)
@pytest.mark.parametrize(
    ("name", "dtype"), [("dst", "f"), ("idst", "f"), ("rfft", "u1"), ("irfft", "F"), ("fft", "F")]
)
def test_cropped_and_flipped_colours(name, dtype, channels):
    x = (40 * abs(noise((41, 10, 5), "d"))).astype(dtype)
    if x.dtype.kind != "u":
        unwanted = np.setdiff1d(range(5), np.arange(5)[channels])
        x[..., unwanted] = np.nan
    assert "stacked-tiles" not in taken("Neoverse V2", name, x[..., channels], axis=1)
