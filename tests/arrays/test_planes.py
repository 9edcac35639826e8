"""Two steps at a time, plane by plane or band by band."""

import pytest
from plans import needs_vectors, on_the_toy


@needs_vectors
@pytest.mark.parametrize(
    ("words", "name", "shape", "dtype", "options"),
    [
        ("plane by plane", "fftn", (12, 16, 20), "D", {}),
        ("plane by plane", "rfftn", (30, 30, 40), "d", {"axes": (1, 2)}),
        ("plane by plane", "dctn", (9, 40, 20), "d", {"s": (12, 44, 18)}),
        *(
            ("band by band", name, shape, dtype, {"axes": (-2, -1)})
            for name, dtype in [("fftn", "D"), ("ifftn", "F"), ("fftn", "d"), ("ihfftn", "d")]
            for shape in [(32, 262), (2, 32, 262), (384, 263)]
        ),
    ],
)
def test_each_path_is_taken_and_right(words, name, shape, dtype, options):
    assert words in on_the_toy(name, shape, dtype, options)
