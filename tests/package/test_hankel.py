"""The fast Hankel transform against SciPy's."""

import warnings

import numpy as np
import pytest
import scipy.fft
import scipy.sparse
from support import error_in_eps, noise

import sangi_backend as sangi


@pytest.mark.parametrize("name", ["fht", "ifht"])
@pytest.mark.parametrize("n", [1, 64, 101])
@pytest.mark.parametrize(("mu", "bias"), [(0, 0), (0.5, 0.3), (-1, 0), (0.5, -1.5), (0.5, 1.5)])
@pytest.mark.parametrize("dtype", "fd")
def test_hankel(name, n, mu, bias, dtype):
    arguments, results = (noise((3, n), dtype), 0.05, mu, 0.2, bias), []
    for module in sangi, scipy.fft:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = getattr(module, name)(*arguments)
        results.append((result, [str(w.message) for w in caught if w.category is UserWarning]))
    (ours, our_warnings), (theirs, their_warnings) = results
    assert (ours.dtype, our_warnings) == (theirs.dtype, their_warnings)
    # The bias ends by weighing the result, which would magnify the errors of a few points.
    unweigh = np.exp((bias if name == "fht" else -bias) * 0.05 * np.arange(n))
    assert error_in_eps((ours * unweigh).astype(ours.dtype), theirs * unweigh) <= 8


@pytest.mark.parametrize("name", ["fht", "ifht"])
@pytest.mark.parametrize("key", ["dln", "mu", "offset", "bias"])
@pytest.mark.parametrize("code", "efdgbhlBL?")
def test_hankel_takes_numpy_scalars(name, key, code):
    x, options = noise(8), {"dln": 0.1, "mu": 0.5, "offset": 0.2, "bias": 0.1}
    scalar = np.dtype(code).type(0.3 if code in "efdg" else 1)
    theirs = scalar if code in "efdg" else 1  # SciPy negates unsigned integers
    expected = getattr(scipy.fft, name)(x, **options | {key: theirs})
    for value in scalar, np.array(scalar):
        result = getattr(sangi, name)(x, **options | {key: value})
        assert result.dtype == expected.dtype
        assert error_in_eps(result.astype(float), expected) <= 8
