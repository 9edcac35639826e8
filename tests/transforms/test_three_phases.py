"""One row near the cache, and rows that come from memory."""

import pytest
from machines import needs_avx2, planning_for
from plans import explained, needs_vectors, on_the_toy


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("prefetching, as three-phases", "fft", (1200,), "D", {}),
        ("prefetching, as three-phases", "fft", (4800,), "D", {}),
        ("never in the output", "ifft", (5, 1024), "D", {}),
        ("never in the output", "rfft", (5, 4096), "f", {}),
        ("never in the output", "irfft", (5, 1025), "D", {}),
        ("never in the output", "fft", (5, 2048), "d", {}),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@needs_avx2
def test_rows_from_memory_are_read_at_fewer_places():
    with planning_for("Zen 3"):
        assert "radices 16 " in explained(2048, dtype="F")
        many = explained(2048, dtype="F", rows=3000)
    assert "radices 8 " in many
    assert "never in the output" not in many


@needs_avx2
def test_rows_from_memory_are_codelets_only_up_to_a_few_kilobytes():
    with planning_for("Zen 3"):
        assert "codelet" in explained(512)
        assert "three-phases" in explained(512, rows=6000)
        assert "codelet" in explained(512, dtype="F", rows=12000)
