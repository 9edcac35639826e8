"""The loops of a batch that fill the lanes."""

import pytest
from plans import needs_vectors, on_the_toy


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("in groups of 3", "dct", (40, 100, 3), "f", {"axis": 1}),
        ("repeats", "fft", (5, 20, 8), "D", {"axis": 1}),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)
