"""The upper half of the spectrum of real input."""

import pytest
from plans import needs_vectors, on_the_toy
from support import assert_accurate, noise

import sangi_backend as sangi


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("hermitian-fill", "fftn", (6, 7), "d", {}),
        *(
            ("hermitian-fill", name, shape, dtype, {"axes": (-2, -1)})
            for name, dtype in [("fftn", "d"), ("ifftn", "f")]
            for shape in [(20, 256), (3, 20, 275), (105, 270)]
        ),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)


@pytest.mark.parametrize("name", ["fft", "ifft", "fftn", "ifftn"])
@pytest.mark.parametrize("precision", "fdg")
def test_both_halves_of_the_spectrum_of_real_input(name, precision):
    shapes = [(1, 1), (2, 3), (40, 3), (3, 40), (33, 1, 4), (19, 34, 3), (5, 300, 2), (3, 9000)]
    for shape in shapes:
        x = noise(shape, precision)
        choices = [{"axis": axis} for axis in range(x.ndim)]
        for options in [{}, {"axes": (0, 1)}, {"axes": (-1, 0)}] if name[-1] == "n" else choices:
            assert_accurate(getattr(sangi, name)(x, workers=2, **options), name, x, **options)
