"""However the input lies and is stored, the result is that of a plain array of the same values."""

import re
import tracemalloc

import numpy as np
import pytest
import scipy.fft
from machines import planning_for
from support import FOURIER, KINDS, TRIGONOMETRIC, assert_accurate, input_for, noise, only_sangi

import sangi_backend as sangi

every_kind = pytest.mark.parametrize(("name", "options"), KINDS, ids=str)
INTEGERS = [
    order + code for code in ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8") for order in "<>"
]
SHAPES = [((301,), 0), ((37, 2), 0), ((3, 700), 1), ((45, 19), 0), ((45, 19), 1), ((9, 26, 3), 1)]


def views(x):
    yield x
    yield np.asfortranarray(x)
    for axis in range(x.ndim):
        yield np.flip(np.flip(x, axis).copy(), axis)
        yield np.repeat(x, 2, axis)[(slice(None),) * axis + (slice(None, None, 2),)]


@every_kind
@pytest.mark.parametrize("precision", "fd")
def test_interleaved_channels(name, options, precision):
    for channels in 2, 3, 4, 5, 6, 9, 12, 17:
        for rows, n in (1, 1030), (2, 75), (19, 8), (33, 50), (17, 27):
            x = input_for(name, (rows, n, channels), precision)
            for length in None, n + 7:
                function = getattr(sangi, name)
                expected = function(x, n=length, axis=1, **options)
                assert_accurate(expected, name, x, n=length, axis=1, **options)
                for view in views(x):
                    assert np.array_equal(function(view, n=length, axis=1, **options), expected)


@pytest.mark.parametrize("dtype", ["f", "d", "F", "D", "u1", "i2", "i4"])
def test_every_other_column(dtype):
    """The array ends with a wanted column, and the gaps would spoil any lane that took them."""
    for columns in 16, 32, 37:
        whole = (40 * abs(noise((30, 2 * columns - 1), "d"))).astype(dtype)
        whole[:, 1::2] = np.nan if whole.dtype.kind in "fc" else 255
        assert_accurate(sangi.fft(whole[:, ::2], axis=0), "fft", whole[:, ::2], axis=0)


@pytest.mark.parametrize("dtype", ["f", "d", "u1", "i2", "i4"])
def test_every_other_sample_of_many_rows(dtype):
    for n in 3, 8, 17, 18, 36, 47:
        whole = (40 * abs(noise((35, 2 * n - 1), "d"))).astype(dtype)
        whole[:, 1::2] = np.nan if whole.dtype.kind == "f" else 255
        assert_accurate(sangi.dct(whole[:, ::2]), "dct", whole[:, ::2])


@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn", "irfftn", "hfftn", "ihfftn"])
@pytest.mark.parametrize("precision", "fd")
def test_columns_of_long_rows(name, precision):
    """These run untiled, unless the first step finds no plain columns."""
    cases = [
        ((128, 512), (0, 1)),
        ((90, 515), (0, 1)),
        ((4 * 19 * 3, 520), (0, 1)),
        ((27, 4400), (0, 1)),
        ((18, 21, 518), (0, 1, 2)),
        ((36, 10, 61), (0, 1, 2)),
        ((35, 3, 530), (0, 2)),
        ((3, 50, 513), (1, 2)),
        ((24, 20, 261), (0, 1)),
        ((75, 301), (0,)),
    ]
    function = getattr(sangi, name)
    for shape, axes in cases:
        x = input_for(name, shape, precision)
        expected = function(x, axes=axes)
        assert_accurate(expected, name, x, axes=axes)
        assert np.array_equal(function(x.copy(), axes=axes, overwrite_x=True), expected)
        for view in views(x):
            assert np.array_equal(function(view, axes=axes, workers=2), expected)
        top, options = x[: shape[0] * 2 // 3], {"s": [shape[axis] for axis in axes], "axes": axes}
        assert_accurate(function(top, **options, workers=2), name, top, **options)


@pytest.mark.parametrize("name", ["rfft", "ihfft", "fft", "ifft"])
@pytest.mark.parametrize("dtype", ["f", "d", ">f4", "i2"])
@planning_for("toy")
def test_real_columns_of_wide_rows(name, dtype):
    """These run untiled. Padded, converted or reversed ones do so only if they are long."""
    function = getattr(sangi, name)
    for shape in (128, 256), (600, 131), (2 * 11 * 13, 140), (8 * 19 * 4, 133), (3, 100, 150):
        x = (1000 * noise(shape, "d")).astype(dtype)
        x[..., 5] = x[..., 5] if x.dtype.kind == "i" else np.nan
        for n in None, 2 * shape[-2], shape[-2] - 6:
            expected = function(x, n=n, axis=-2, norm="ortho")
            others = np.delete(expected, 5, axis=-1)
            assert_accurate(others, name, np.delete(x, 5, axis=-1), n=n, axis=-2, norm="ortho")
            for view in views(x):
                result = function(view, n=n, axis=-2, norm="ortho", workers=2)
                assert np.array_equal(result, expected, equal_nan=True)


@pytest.mark.parametrize("name", ["fft", "ifft", "fftn", "ifftn"])
@pytest.mark.parametrize("precision", "fdg")
def test_both_halves_of_the_spectrum_of_real_input(name, precision):
    shapes = [(1, 1), (2, 3), (40, 3), (3, 40), (33, 1, 4), (19, 34, 3), (5, 300, 2), (3, 9000)]
    for shape in shapes:
        x = noise(shape, precision)
        choices = [{"axis": axis} for axis in range(x.ndim)]
        for options in [{}, {"axes": (0, 1)}, {"axes": (-1, 0)}] if name[-1] == "n" else choices:
            assert_accurate(getattr(sangi, name)(x, workers=2, **options), name, x, **options)


@every_kind
def test_a_small_array_has_the_same_bits_along_any_axis(name, options):
    for shape in (3, 5, 7), (2, 8, 16), (4, 2, 9):
        x = input_for(name, shape, "d")
        expected = getattr(sangi, name)(x, n=shape[2], **options)
        for axis in 0, 1:
            result = getattr(sangi, name)(np.moveaxis(x, 2, axis), n=shape[2], axis=axis, **options)
            assert np.array_equal(np.moveaxis(result, axis, 2), expected)


@pytest.mark.parametrize("dtype", INTEGERS)
def test_integers_over_their_whole_range(dtype):
    limits, random = np.iinfo(dtype), np.random.default_rng(0)
    for shape, axis in SHAPES:
        x = random.integers(limits.min, limits.max, shape, dtype[1:], endpoint=True).astype(dtype)
        x.flat[:2] = limits.min, limits.max
        for function in sangi.fft, sangi.rfft, sangi.irfft, sangi.dst:
            expected = function(x.astype(float), axis=axis)
            assert all(np.array_equal(function(view, axis=axis), expected) for view in views(x))


@pytest.mark.parametrize("code", "efdgFDG")
def test_the_other_byte_order(code):
    for shape, axis in SHAPES:
        x = noise(shape, code)
        for function in sangi.fft, sangi.irfft, sangi.dct:
            expected = function(x, axis=axis)
            for view in views(x.astype(x.dtype.newbyteorder())):
                result = function(view, axis=axis)
                assert result.dtype == expected.dtype
                assert np.array_equal(result, expected)


@pytest.mark.parametrize("dtype", ["i2", "u1", ">i4", ">f8"])
def test_conversion_makes_no_copy(dtype):
    x = np.ones((500, 500), dtype)
    tracemalloc.start()
    result = sangi.dctn(x)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.nbytes <= peak < 1.2 * result.nbytes


def test_converted_input_may_share_memory_with_out():
    out = np.zeros((40, 40))
    for x in out.view("i8"), out.view(">f8"), out.view("i2")[:, :40]:
        x[...] = np.arange(1600).reshape(40, 40)
        expected = sangi.dctn(x.astype(float))
        assert np.array_equal(sangi.dctn(x, out=out), expected)


def test_a_repeated_call_is_told_from_its_neighbours():
    x, axes = noise((6, 8), complex), [0]
    calls = [
        (scipy.fft.fft, (4,), {}),
        (scipy.fft.fft, (), {"axis": 0}),
        (scipy.fft.fft, (), {"n": 1}),
        (scipy.fft.fft, (), {"axis": 1, "n": 3}),
        (scipy.fft.fft, (), {"n": 1, "axis": 0}),
        (scipy.fft.fft, (), {"norm": "ortho"}),
        (scipy.fft.fft, (), {"norm": "forward"}),
        (scipy.fft.fftn, ((4, 1),), {}),
        (scipy.fft.fftn, ((4,), (1,)), {}),
        (scipy.fft.fftn, (), {"axes": ()}),
        (scipy.fft.dct, (4,), {"workers": 2}),
    ]
    expected = [function(x, *args, **kwargs) for function, args, kwargs in calls]
    with only_sangi():
        for (function, args, kwargs), result in 2 * list(zip(calls, expected, strict=True)):
            np.testing.assert_allclose(function(x, *args, **kwargs), result, atol=1e-13)
        for axes[0] in 0, 1, 0:
            assert np.array_equal(scipy.fft.fftn(x, axes=axes), sangi.fft(x, axis=axes[0]))
        with pytest.raises(TypeError):
            scipy.fft.fft(x, 4.0)
        with pytest.raises(ValueError, match="norm"):
            scipy.fft.fft(x, norm="ortho\0")


@pytest.mark.parametrize("name", [*FOURIER, *TRIGONOMETRIC])
def test_a_call_that_is_new_only_in_shape(name):
    """C plans these without Python, by the pattern of the first."""
    function = getattr(scipy.fft, name)
    options = {"axis": -2} if name.endswith("t") else {"axes": (2, 0)}
    options |= {"norm": "ortho"} | ({} if "fft" in name else {"type": 1})
    for shape in (4, 5, 6), (7, 2, 3), (1, 1, 1), (3, 0, 2), (2, 33, 1), (1, 9, 40), (6, 6, 6):
        for x in input_for(name, shape, "f"), input_for(name, shape, "f").T, noise(shape, "i2"):
            try:
                expected = getattr(sangi, name)(x, **options)
            except (ValueError, RuntimeError) as error:
                with only_sangi(), pytest.raises(type(error), match=re.escape(str(error))):
                    function(x, **options)
                continue
            with only_sangi():
                result = function(x, **options)
            assert (result.dtype, result.strides) == (expected.dtype, expected.strides)
            assert np.array_equal(result, expected)


def test_a_read_only_array_does_not_decide_for_a_writeable_one():
    locked, free = noise((4, 8), complex), noise((4, 8), complex)
    locked.flags.writeable = False
    with only_sangi():
        results = [scipy.fft.fft(x, overwrite_x=True) for x in (locked, free, locked)]
    assert results[1] is free
    assert np.array_equal(locked, noise((4, 8), complex))


def test_hankel_kernels_are_remembered_apart_and_within_bounds():
    x = noise(64)
    for _ in range(2):
        for parameters in (0.1, 0), (0.1, 1), (0.2, 0), (0.1, 0, 0.5), (0.1, 0, 0, 0.5):
            for name in "fht", "ifht":
                expected = getattr(scipy.fft, name)(x, *parameters)
                np.testing.assert_allclose(
                    getattr(sangi, name)(x, *parameters), expected, atol=1e-12
                )
        with pytest.warns(UserWarning, match="singular transform"):
            sangi.fht(x, 0.1, -1, bias=-2)
        with pytest.warns(RuntimeWarning, match="overflow"), np.errstate(invalid="ignore"):
            sangi.fht(x[:8], 300.0, 0.5, bias=1.0)
    x = noise(40000)
    tracemalloc.start()
    for mu in range(40):
        sangi.fht(x, 1e-4, mu)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 5 << 20
