"""Rows that are transformed where they lie."""

import pytest
from machines import needs_avx2, planning_for
from plans import explained, needs_vectors, on_the_toy


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("direct-rows", "fft", (3, 120), "D", {}),
        ("direct-rows", "fft", (1019,), "D", {}),
        ("direct-rows", "rfft", (3, 600), "d", {}),
        ("direct-rows", "rfft", (64,), "d", {}),
        ("looking ahead", "fft", (30, 120), "D", {}),
        ("looking ahead", "fftn", (18, 128), "D", {}),
        ("share the sequences", "fft", (64, 120), "D", {}),
        ("share each transform", "fft", (4800,), "D", {}),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@needs_avx2
def test_the_schedule_follows_the_caches():
    with planning_for("Zen 3"):
        assert "looking ahead" in explained(1024, rows=40)
    with planning_for("Sapphire Rapids"):
        assert "looking ahead" not in explained(1024, rows=40)
