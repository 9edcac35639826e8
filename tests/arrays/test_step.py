"""The layout of one axis, on any machine."""

import numpy as np
import pytest
from machines import KIB, MACHINES, planning_for
from plans import explained, needs_vectors, on_the_toy
from support import KINDS, assert_accurate, input_for

import sangi_backend as sangi


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("along the lanes", "fft", (300,), "D", {}),
        ("across the lanes", "fft", (20, 40), "D", {"axis": 0}),
        ("a temporary array", "irfftn", (6, 7), "D", {}),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@pytest.mark.parametrize("machine", MACHINES)
def test_plans_for_any_machine_are_right(machine):
    generator = np.random.default_rng(list(MACHINES).index(machine))
    with planning_for(machine):
        assert f"caches of {MACHINES[machine].level1.bytes // KIB} KiB" in explained(8)
        for name, options in KINDS * 4:
            lengths = np.exp(generator.dirichlet([0.5] * 3) * np.log(100_000)).astype(int) + 1
            lengths = [sangi.next_valid_size(n) if n % 3 else n for n in lengths]
            x = input_for(name, lengths, "fd"[generator.integers(2)])
            name, axis = (name + "n", {}) if x.size % 5 else (name, {"axis": x.size % 3})
            result = getattr(sangi, name)(x, **axis, **options)
            assert_accurate(result, name, x, **axis, **options)
            assert np.array_equal(getattr(sangi, name)(x, workers=8, **axis, **options), result)


every_kind = pytest.mark.parametrize(("name", "options"), KINDS, ids=str)


@every_kind
def test_a_small_array_has_the_same_bits_along_any_axis(name, options):
    for shape in (3, 5, 7), (2, 8, 16), (4, 2, 9):
        x = input_for(name, shape, "d")
        expected = getattr(sangi, name)(x, n=shape[2], **options)
        for axis in 0, 1:
            result = getattr(sangi, name)(np.moveaxis(x, 2, axis), n=shape[2], axis=axis, **options)
            assert np.array_equal(np.moveaxis(result, axis, 2), expected)
