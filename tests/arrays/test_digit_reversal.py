"""The first step reorders the rows for later ones that run in place."""

import numpy as np
import pytest
from machines import needs_avx2
from plans import needs_vectors, on_the_toy, taken, views
from support import assert_accurate, input_for, noise

import sangi_backend as sangi


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        *(
            ("across the lanes", name, (rows, 100), dtype, {"s": (20, width)})
            for name, dtype, width in [("fftn", "F", 263), ("ifftn", "d", 131), ("rfftn", "d", 263)]
            for rows in (1, 9, 19)
        ),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn", "irfftn", "hfftn", "ihfftn"])
@pytest.mark.parametrize("precision", "fd")
def test_columns_of_long_rows(name, precision):
    """These run in place, unless the first step finds no plain columns."""
    cases = [
        ((128, 512), (0, 1)),
        ((90, 515), (0, 1)),
        ((4 * 19 * 3, 520), (0, 1)),
        ((27, 4400), (0, 1)),
        ((18, 21, 518), (0, 1, 2)),
        ((36, 10, 61), (0, 1, 2)),
        ((35, 3, 530), (0, 2)),
        ((3, 50, 513), (1, 2)),
        ((24, 20, 261), (0, 1)),
        ((75, 301), (0,)),
    ]
    function = getattr(sangi, name)
    for shape, axes in cases:
        x = input_for(name, shape, precision)
        expected = function(x, axes=axes)
        assert_accurate(expected, name, x, axes=axes)
        assert np.array_equal(function(x.copy(), axes=axes, overwrite_x=True), expected)
        for view in views(x):
            assert np.array_equal(function(view, axes=axes, workers=2), expected)
        top, options = x[: shape[0] * 2 // 3], {"s": [shape[axis] for axis in axes], "axes": axes}
        assert_accurate(function(top, **options, workers=2), name, top, **options)


@needs_avx2
def test_the_first_step_keeps_rows_that_share_their_lines_in_order():
    x = noise((512, 1000), "f")
    assert "in-place-columns" in taken("Zen 3", "rfftn", x)
    assert "in-place-columns" not in taken("Zen 3", "rfftn", np.asfortranarray(x))
