"""One row near the cache, and rows that come from memory."""

import numpy as np
import pytest
import scipy.fft
from machines import needs_avx2, planning_for
from plans import explained, needs_vectors, on_the_toy
from support import noise

import sangi_backend as sangi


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


@needs_avx2
@pytest.mark.parametrize("n", [343, 1715, 7**5])
def test_a_first_radix_below_the_lanes_keeps_the_widest_kernels(n):
    with planning_for("Zen 3"):
        assert "(avx2, along the lanes), radices 7 " in explained(n, dtype="F")


@needs_vectors
@pytest.mark.parametrize("dtype", "fd")
def test_real_butterflies_come_first_at_lengths_of_every_parity(dtype):
    """The first radix, the last and their cofactor each decide where the middle bins fall."""
    taken = set()
    for n in (n for n in range(200, 6000) if pow(30030, 64, n) == 0):
        words = explained(n, dtype=dtype, kind="rfft").splitlines()[0]
        if "three-phases" not in words:
            continue
        first, *_, last = map(int, words.partition("radices ")[2].partition(",")[0].split())
        taken.add((first % 2, n // first // last % 2, last % 2))
        x, room = noise(n, dtype), np.full(n // 2 + 33, 7, dtype.upper())
        for name, norm in ("rfft", None), ("ihfft", "ortho"):
            expected = getattr(scipy.fft, name)(x.astype("d"), norm=norm)
            result = getattr(sangi, name)(x, norm=norm, out=room[16:-16])
            error = np.linalg.norm(result - expected) / np.linalg.norm(expected)
            assert error < 3 * np.finfo(dtype).eps, n
        assert (room[:16] == 7).all(), n
        assert (room[-16:] == 7).all(), n
        x[3] = np.nan
        assert not sangi.rfft(x)[[0, 0 if n % 2 else -1]].imag.any(), n
    assert len(taken) >= 6


@needs_vectors
@pytest.mark.parametrize("n", [3**4 * 5**2 * 7**2, 2 * 3**5 * 5 * 7 * 13, 11**2 * 13**2 * 15])
def test_bins_that_two_rows_write_do_not_depend_on_the_workers(n):
    x = noise(n)
    assert "three-phases" in explained(n, dtype="d", kind="rfft")
    expected = sangi.rfft(x)
    for _ in range(20):
        assert np.array_equal(sangi.rfft(x, workers=2), expected)
