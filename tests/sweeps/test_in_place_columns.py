"""Columns that are transformed in the rows of the destination."""

import numpy as np
import pytest
from machines import planning_for
from plans import needs_vectors, on_the_toy, views
from support import assert_accurate, noise

import sangi_backend as sangi


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("in-place-columns", "fft", (20, 40), "D", {"axis": 0}),
        *(
            ("in-place-columns", name, (rows, 67), dtype, {"axis": 0, "n": n})
            for name, dtype in [("rfft", "d"), ("ihfft", "f"), ("fft", "f"), ("ifft", "d")]
            for rows, n in [
                (36, 36),
                (50, 50),
                (90, 64),
                (2 * 11 * 11 * 13, None),
                (1, 640),
                (325, 600),
            ]
        ),
        *(
            ("in-place-columns", "ifft", (rows, 131), "D", {"axis": 0, "n": 20})
            for rows in (1, 7, 10, 19)
        ),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@pytest.mark.parametrize("name", ["rfft", "ihfft", "fft", "ifft"])
@pytest.mark.parametrize("dtype", ["f", "d", ">f4", "i2"])
@planning_for("toy")
def test_real_columns_of_wide_rows(name, dtype):
    """These run in place. Padded, converted or reversed ones do so only if they are long."""
    function = getattr(sangi, name)
    for shape in (128, 256), (600, 131), (2 * 11 * 13, 140), (8 * 19 * 4, 133), (3, 100, 150):
        x = (1000 * noise(shape, "d")).astype(dtype)
        x[..., 5] = x[..., 5] if x.dtype.kind == "i" else np.nan
        for n in None, 2 * shape[-2], shape[-2] - 6:
            expected = function(x, n=n, axis=-2, norm="ortho")
            others = np.delete(expected, 5, axis=-1)
            assert_accurate(others, name, np.delete(x, 5, axis=-1), n=n, axis=-2, norm="ortho")
            for view in views(x):
                result = function(view, n=n, axis=-2, norm="ortho", workers=2)
                assert np.array_equal(result, expected, equal_nan=True)
