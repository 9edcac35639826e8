"""Patched against unpatched: values, dtypes, memory order, warnings and exception types."""

import contextlib
import warnings

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import FOURIER, TRIGONOMETRIC, examples, noise

import sangi_backend as sangi

seeded = settings(max_examples=examples(150), derandomize=True, deadline=None, database=None)
NUMPY = [name for name in FOURIER if hasattr(np.fft, name)]
FFTPACK = [name for name in FOURIER + TRIGONOMETRIC if hasattr(scipy.fftpack, name)]
DTYPES = [*"dddDDDfFgGe?bBhiqQ", ">f8", ">c8", ">i2", ">g"]


def mostly(usual, *odd):
    return st.integers(0, 11).flatmap(lambda roll: usual if roll < 11 else st.sampled_from(odd))


@st.composite
def arrays(draw):
    """A function that makes the array anew, since a call may overwrite it."""
    shape = draw(st.lists(mostly(st.integers(1, 9), 0, 16, 67), min_size=1, max_size=3))
    order = draw(st.permutations(range(len(shape))))
    step, dtype = draw(mostly(st.just(1), -1, 2)), np.dtype(draw(st.sampled_from(DTYPES)))
    special = draw(mostly(st.none(), np.inf, np.nan, "largest"))
    wrap = draw(mostly(st.just(np.asarray), np.ndarray.tolist, np.ma.array))

    def make():
        x = np.abs(noise(shape, "D") * 9) if dtype.kind in "biu" else noise(shape, "D")
        x = np.repeat(x if dtype.kind == "c" else x.real, abs(step), -1).astype(dtype)[..., ::step]
        if special is not None and dtype.kind in "fc":
            x.flat[:3] = np.finfo(dtype).max if special == "largest" else special
        return wrap(x.transpose(order))

    return make, len(shape)


def options_for(draw, name, rank, lengths_name="s"):
    length = mostly(st.integers(1, 12), 0, -1, None, 2.0, np.int64(5))
    axis = mostly(st.integers(-rank, rank - 1), rank, np.int32(0), 0.0)
    if name[-1] not in "2n":
        return draw(st.fixed_dictionaries({}, optional={"n": length, "axis": axis}))
    count = draw(mostly(st.integers(1, rank), 0, rank + 1))
    some = st.permutations(range(max(rank, count))).map(lambda axes: tuple(axes[:count]))
    optional = {
        lengths_name: st.lists(length, min_size=count, max_size=count),
        "axes": st.one_of(some, some, st.lists(axis, min_size=count, max_size=count)),
    }
    return draw(st.fixed_dictionaries({}, optional=optional))


def outcome(call, patched):
    patch = sangi.patch() if patched else contextlib.nullcontext()
    with patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = call()
        except Exception as error:
            result = type(error)
    # An `out` that is too narrow overflows "in cast" with the patch, and "in fft" without.
    return result, [(w.category, str(w.message).partition(" encountered")[0]) for w in caught]


def memory_order(a):
    return sorted(
        (axis for axis in range(a.ndim) if a.shape[axis] > 1), key=lambda d: abs(a.strides[d])
    )


def assert_alike(call, precision=None, all_values=True):
    expected, warned = outcome(call, patched=False)
    for _ in range(2):  # the second time it is remembered
        result, heard = outcome(call, patched=True)
        overflow = RuntimeWarning, "overflow"
        if overflow in warned and heard != warned:  # sangi scales earlier, and may get further
            assert overflow in heard or np.isfinite(result).all()
            continue
        assert heard == warned
        if not isinstance(expected, np.ndarray):
            np.testing.assert_equal(result, expected)
            continue
        assert (type(result), result.dtype) == (type(expected), expected.dtype)
        assert result.shape == expected.shape
        assert not result.size or memory_order(result) == memory_order(expected)
        if expected.dtype.kind not in "fc":
            continue
        ours, theirs = np.asarray(result, "G"), np.asarray(expected, "G")
        with np.errstate(over="ignore"):
            size = np.max(np.abs(theirs), initial=0, where=np.isfinite(theirs))
        eps = max(np.finfo(dtype).eps for dtype in (expected.dtype, precision or "g"))
        if np.isfinite(theirs).all() and size < np.finfo(expected.dtype).max / 100:
            assert np.max(np.abs(ours - theirs), initial=0) <= 16 * eps * max(size, 1e-2)
        elif all_values:
            assert np.isfinite(ours).all() == np.isfinite(theirs).all()


@pytest.mark.parametrize("name", NUMPY)
@seeded
@given(st.data())
def test_numpy(name, data):
    make, rank = data.draw(arrays())
    options = options_for(data.draw, name, rank)
    options["norm"] = data.draw(mostly(st.sampled_from([None, "ortho", "forward"]), "backward", 1))
    function = getattr(np.fft, name)
    plain, _ = outcome(lambda: function(make(), **options), patched=False)
    if name.startswith(("irfft", "hfft")) and not np.size(make()):
        # NumPy reads bin 0 even if there is none, so its values are whatever lay in memory.
        assume(not isinstance(plain, np.ndarray) or not plain.size)
    assert_alike(lambda: function(make(), **options))
    if not isinstance(plain, np.ndarray) or plain.dtype.kind not in "fc":
        return
    dtype = data.draw(st.sampled_from([plain.dtype, plain.dtype, *"fdFDi"]))
    shape = data.draw(mostly(st.just(plain.shape), (1, *plain.shape), plain.shape[::-1]))
    order, way = data.draw(st.sampled_from("CF")), data.draw(st.integers(0, 9))

    def into():
        a, out = make(), np.zeros(shape, dtype, order)
        out.flags.writeable = way != 9
        out = a if way == 8 else out.view(np.memmap) if way == 7 else out
        result = function(a, **options, out=out)
        return result if result is out else result[..., None]

    assert_alike(into, precision=plain.dtype)


@pytest.mark.parametrize(
    ("module", "name"),
    [*((scipy.fftpack, n) for n in FFTPACK), *((scipy.fft, n) for n in FOURIER + TRIGONOMETRIC)],
    ids=lambda value: getattr(value, "__name__", value),
)
@settings(seeded, max_examples=examples(60))
@given(st.data())
def test_scipy(module, name, data):
    make, rank = data.draw(arrays())
    options = options_for(data.draw, name, rank, "s" if module is scipy.fft else "shape")
    options["overwrite_x"] = data.draw(st.booleans())
    if name in TRIGONOMETRIC:
        options["type"] = data.draw(mostly(st.integers(1, 4), 0))
    if name in TRIGONOMETRIC or module is scipy.fft:
        options["norm"] = data.draw(mostly(st.sampled_from([None, "ortho"]), "forward", "other"))
    assert_alike(lambda: getattr(module, name)(make(), **options), all_values=False)


@pytest.mark.parametrize("name", ["rfft", "irfft"])
@pytest.mark.parametrize("precision", "fdg")
def test_the_packed_format_at_many_lengths(name, precision):
    function = getattr(scipy.fftpack, name)
    for n in [*range(1, 70), 1009, 3375, 40000]:
        for shape, axis in ((n,), 0), ((5, n), 1), ((n, 11), 0):
            x = noise(shape, precision)
            assert_alike(lambda x=x, axis=axis: function(x.copy(), axis=axis, overwrite_x=True))


@pytest.mark.parametrize("name", ["diff", "hilbert", "ihilbert"])
def test_pseudo_derivatives(name):
    for n in 1, 8, 15, 1000:
        assert_alike(lambda n=n: getattr(scipy.fftpack, name)(noise(n)))
