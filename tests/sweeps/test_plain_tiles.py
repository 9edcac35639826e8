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


@needs_vectors
def test_channels_that_lie_far_apart_are_not_prefetched_as_pixels():
    """A tile would prefetch all that lies between them, for each of its rows."""
    schedule = taken("narrow toy", "fft", np.asfortranarray(noise((2, 1009, 18), "F")), axis=1)
    assert "in groups of" in schedule
    assert "input prefetched" not in schedule


@needs_vectors
def test_a_block_does_its_channels_together():
    text = taken("narrow toy", "rfft", np.asfortranarray(noise((512, 4, 15), "d")), axis=1)
    assert "plain-tiles" in text
    assert "channels 15" in text
