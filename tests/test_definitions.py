"""The reference for platforms without long double, against long double."""

import numpy as np
import pytest
from definitions import by_definition
from support import FOURIER, TRIGONOMETRIC, error_in_eps, input_for, needs_long_double, reference


@needs_long_double
@pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)
def test_it_is_nearly_correctly_rounded(name):
    size = {"s": (7, 12)} if name[-1] in "2n" else {"n": 37, "axis": 0}
    for variety in [{}] if "fft" in name else [{"type": t} for t in (1, 2, 3, 4)]:
        for shape, options in ((9, 1009), {}), ((30, 9), {"norm": "ortho", **size}):
            x, options = input_for(name, shape, "d"), options | variety
            result = by_definition(name, x, **options)
            assert result.dtype in (np.float64, np.complex128)
            assert error_in_eps(result, reference(name, x, **options)) < 0.8
