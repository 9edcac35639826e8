"""Columns that the first kernel loads and the last stores."""

import pytest
from plans import needs_vectors, on_the_toy


@needs_vectors
@pytest.mark.parametrize(
    ("name", "shape", "dtype"),
    [
        ("fft", (24, 24), "F"),
        ("irfft", (19, 21), "D"),
        ("hfft", (22, 21), "F"),
        *(
            (name, (n, 13), dtype)
            for name in ("rfft", "ihfft", "fft")
            for n, dtype in [(36, "d"), (42, "f"), (50, "d")]
        ),
    ],
)
def test_both_ends_are_fused(name, shape, dtype):
    assert "first kernel loads, last kernel stores" in on_the_toy(name, shape, dtype, {"axis": 0})
