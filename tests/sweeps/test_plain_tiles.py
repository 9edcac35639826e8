"""Sequences that are loaded into tiles, whatever their strides."""

import numpy as np
import pytest
from plans import needs_vectors, on_the_toy, taken
from support import noise


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("tiles at a time 4, looking ahead", "dct", (300, 12), "d", {}),
        ("prefetched", "dct", (12, 300), "d", {"axis": 0}),
        ("tiles at a time 8", "dct", (7, 40), "d", {"axis": 0}),
        *(
            (words, name, (80, 12, columns), dtype, {"axis": 1})
            for words, columns in [
                ("looking ahead", 3),
                *(("across the lanes", n) for n in (7, 8, 41)),
            ]
            for name, dtype in [
                ("fft", "D"),
                ("rfft", "d"),
                ("irfft", "F"),
                ("dct", "f"),
                ("idst", "d"),
            ]
        ),
        *(
            ("plain-tiles", name, (n, 21), dtype, {"axis": 0})
            for name in ("dct", "idct", "dst", "idst")
            for n, dtype in [(36, "d"), (42, "f"), (50, "d")]
        ),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@needs_vectors
def test_a_few_rows_are_left_to_the_processors_own_prefetcher():
    assert "prefetched" not in taken("narrow toy", "dct", noise((4, 900), "d"), axis=0)
    schedule = taken("narrow toy", "fft", np.asfortranarray(noise((3000, 2), "D")), axis=1)
    assert "input buffered" in schedule
    assert "prefetched" not in schedule
