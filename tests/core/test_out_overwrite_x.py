"""`overwrite_x` leaves the result in the input wherever SciPy does."""

import itertools

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from support import FOURIER, TRIGONOMETRIC, noise, only_sangi

import sangi_backend as sangi

VIEWS = {
    "whole": lambda a: a,
    "row": lambda a: a[1],
    "column": lambda a: a[:, 2],
    "transposed": lambda a: a.T,
    "sliced": lambda a: a[::-2, 1::3],
    "subclass": lambda a: a.view(np.memmap),
    "unaligned": lambda a: np.ndarray((3, 4), a.dtype, a, 1),
    "swapped": lambda a: a.byteswap(True).view(a.dtype.newbyteorder()),
}
FFTPACK = [name for name in FOURIER + TRIGONOMETRIC if hasattr(scipy.fftpack, name)]
CASES = [
    *(
        (scipy.fft, name, way)
        for name in FOURIER + TRIGONOMETRIC
        for way in (only_sangi, sangi.patch)
    ),
    *((scipy.fftpack, name, sangi.patch) for name in FFTPACK),
]


@pytest.mark.parametrize(("module", "name", "way"), CASES, ids=lambda v: getattr(v, "__name__", v))
def test_the_input_ends_as_with_scipy(module, name, way):
    def outcome(label, dtype, change):
        memory = noise((10, 12), dtype)
        memory[...] = 1 if label == "unaligned" else memory  # or its bytes would be any number
        x = VIEWS[label](memory)
        lengths = [max(1, length + change) for length in x.shape]
        key = "n" if name[-1] == "t" else "s" if module is scipy.fft else "shape"
        options = {key: lengths[-1] if key == "n" else lengths} if change else {}
        before = memory.tobytes()
        result = getattr(module, name)(x, overwrite_x=True, **options)
        is_shared = np.shares_memory(result, memory)
        assert type(result) is np.ndarray
        assert is_shared or memory.tobytes() == before
        return is_shared, result, memory if is_shared else 0

    dtypes = "fd" if name.startswith(("rfft", "ihfft")) else "fdFD"
    dtypes = "fd" if (module, name) == (scipy.fftpack, "irfft") else dtypes
    labels = [label for label in VIEWS if name[-1] != "2" or label not in ("row", "column")]
    cases = {case: outcome(*case) for case in itertools.product(labels, dtypes, (0, -1, 2))}
    with way():
        # The second time a call is remembered.
        for ((label, dtype, change), expected), _ in itertools.product(cases.items(), range(2)):
            found = outcome(label, dtype, change)
            assert found[0] == expected[0], (label, dtype, change)
            for ours, theirs in zip(found[1:], expected[1:], strict=True):
                bound = 16 * np.finfo(dtype).eps * np.max(abs(theirs))
                assert label == "unaligned" or np.max(abs(ours - theirs)) <= bound


@pytest.mark.parametrize("way", [only_sangi, sangi.patch])
def test_what_cannot_take_the_result_is_left_alone(way):
    """Nor does it, once remembered, keep the next array from being overwritten."""
    with way():
        for n in 8, 9, 8:
            row = noise(n, complex)
            repeated = np.lib.stride_tricks.as_strided(row, (3, n), (0, 16))
            locked, free = np.tile(row, (3, 1)), np.tile(row, (3, 1))
            locked.flags.writeable = False
            results = [scipy.fft.fft(x, overwrite_x=True) for x in (repeated, locked, free)]
            assert all(np.array_equal(result, free) for result in results)
            assert (locked == noise(n, complex)).all()
            assert np.array_equal(row, noise(n, complex))


@pytest.mark.parametrize("name", ["fft", "ifftn", "dct", "dstn"])
def test_the_bits_do_not_depend_on_the_strides(name):
    function = getattr(sangi, name)
    for shape in (40, 300), (300, 5), (8, 20, 30):
        x = noise(shape, "F" if "fft" in name else "f")
        for view in np.asfortranarray(x), np.stack([x, x], -1)[..., 0]:
            assert function(view, overwrite_x=True) is view
            assert np.array_equal(view, function(x))
