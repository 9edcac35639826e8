"""Rows that go through a buffer."""

import pytest
from plans import needs_vectors, on_the_toy


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("input buffered", "fft", (300,), "D", {"n": 400}),
        ("output buffered", "fft", (3000, 2), "F", {"axis": 0}),
        ("output buffered, stored twice", "fft", (3000, 2), "f", {"axis": 0}),
        ("output buffered, stored twice", "ifft", (3003, 2), "d", {"axis": 0}),
        ("output buffered", "fft", (1019, 40), "F", {"axis": 0}),
        ("share each transform", "fft", (60, 3), "F", {"axis": 0}),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)
