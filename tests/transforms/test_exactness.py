"""What SciPy keeps exactly, sangi keeps exactly, and the patch is as exact as what it replaces."""

import itertools

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from support import FOURIER, KINDS, TRIGONOMETRIC, error_in_eps, noise, only_sangi, python

import sangi_backend as sangi

LENGTHS = [1, 2, 3, 4, 6, 9, 16, 22, 32, 45, 64, 67, 83, 134, 257]
NORMS = [None, "ortho", "forward"]
NUMPY = [name for name in FOURIER if hasattr(np.fft, name)]


def draws(count, seed, most=60000):
    """Real arrays of up to four dimensions in any memory order, some of their axes, and a norm."""
    generator = np.random.default_rng(seed)
    while count:
        shape = generator.choice(LENGTHS, generator.integers(1, 5))
        if shape.prod() <= most:
            count -= 1
            x = noise(shape, generator.choice(list("ffddg")), count)
            axes = generator.permutation(x.ndim)[: generator.integers(1, x.ndim + 1)]
            yield x.transpose(generator.permutation(x.ndim)), tuple(axes.tolist()), NORMS[count % 3]


def mirrored(spectrum, axes):
    return np.roll(np.flip(spectrum, axes), 1, axes).conj()


def own_images(spectrum, lengths, axes):
    for n, axis in zip(lengths, axes, strict=True):
        spectrum = spectrum.take([0] if n % 2 else [0, n // 2], axis)
    return spectrum


@pytest.mark.parametrize("name", ["fftn", "ifftn"])
def test_the_spectrum_of_reals_is_hermitian(name):
    for x, axes, norm in draws(250, 1):
        for lengths in None, [x.shape[axis] + 1 for axis in axes]:
            spectrum = getattr(sangi, name)(x, lengths, axes, norm, workers=2)
            assert np.array_equal(spectrum, mirrored(spectrum, axes)), (x.shape, axes)
        out = np.empty_like(spectrum, order="F")
        getattr(sangi, name)(x, lengths, axes, norm, out=out)
        assert np.array_equal(out, mirrored(out, axes))
        with sangi.patch():
            spectra = [getattr(m, name)(x.astype("f"), axes=axes) for m in (scipy.fftpack, np.fft)]
        assert all(np.array_equal(z, mirrored(z, axes)) for z in spectra)


@pytest.mark.parametrize("name", ["fft", "ifft"])
@pytest.mark.parametrize("dtype", "fdg")
def test_a_row_of_reals_gets_its_upper_half_in_the_post_processing(name, dtype):
    """The lengths put the middle bin in every lane, and the longest is shared by the workers."""
    half = {"fft": sangi.rfft, "ifft": sangi.ihfft}[name]
    for n in *range(64, 200, 2), 4100, 150_000:
        x = noise((3, n), dtype)
        for rows in x, x[0]:
            spectrum = getattr(sangi, name)(rows, workers=2)
            assert np.array_equal(spectrum, mirrored(spectrum, [rows.ndim - 1])), n
            assert np.array_equal(spectrum[..., : n // 2 + 1], half(rows)), n


@pytest.mark.parametrize(
    "shape", [(600, 2, 5), (300, 8, 8), (3, 270, 4, 6), (270, 3, 2, 3)], ids=str
)
def test_a_long_stack_of_tiny_images_is_mirrored(shape):
    x = noise(shape)
    for axes in (1, 2), (-2, -1), tuple(range(x.ndim)):
        spectrum = sangi.fftn(x, axes=axes, workers=2)
        assert np.allclose(spectrum, np.fft.fftn(x, axes=axes), rtol=0, atol=1e-11)
        assert np.array_equal(spectrum, mirrored(spectrum, axes))


@pytest.mark.parametrize("module", [scipy.fft, np.fft, scipy.fftpack])
@pytest.mark.parametrize("name", ["fftn", "ifftn", "rfftn", "ihfft"])
def test_the_zeros_of_real_bins_have_the_librarys_sign(module, name):
    """It decides whether a negative bin has the angle pi or -pi. Some are zero only in sangi."""
    function = getattr(module, name, None)
    for x, axes, _ in draws(60, 8, 20000) if function else ():
        options, axes = ({"axis": axes[0]}, axes[:1]) if name == "ihfft" else ({"axes": axes}, axes)
        for own in x, *[x.astype(x.dtype.char.upper())] * (name in ("fftn", "ifftn")):
            with sangi.patch():
                found = function(own, **options)
            ours, theirs = (
                own_images(z, np.take(x.shape, axes), axes).imag
                for z in (found, function(own, **options))
            )
            is_zero = (ours == 0) & (theirs == 0)
            assert np.array_equal(np.signbit(ours[is_zero]), np.signbit(theirs[is_zero])), x.shape


@pytest.mark.parametrize("name", ["fft", "ifft", "rfft", "ihfft"])
def test_the_angle_of_a_negative_mean_is_scipys_at_every_length(name):
    for n in *range(2, 300), 1001, 2187, 4099, 10007, 3**10, 1 << 17:
        for x in -abs(noise(n, "f")), -abs(noise(n)), -abs(noise((n, 9))):
            ours, theirs = (getattr(module, name)(x, axis=0)[0] for module in (sangi, scipy.fft))
            assert np.array_equal(np.angle(ours), np.angle(theirs)), x.shape


def test_a_solver_that_keeps_spectra_stays_bounded():
    """Swift-Hohenberg, whose unstable modes amplify any part that is not Hermitian."""
    k = 2 * np.pi * np.fft.fftfreq(64, 0.5)
    implicit = 1 / (1 - 0.5 * (0.3 - (1 - k[:, None] ** 2 - k**2) ** 2))
    with only_sangi():
        spectrum = scipy.fft.fftn(noise((64, 64)) / 10)
        for _ in range(1000):
            u = scipy.fft.ifftn(spectrum).real
            spectrum = (spectrum - 0.5 * scipy.fft.fftn(u**3)) * implicit
    assert 0.1 < abs(u).max() < 2
    assert abs(spectrum).max() < 2 * 64 * 64


@pytest.mark.parametrize("name", ["rfftn", "ihfftn"])
def test_bins_that_are_their_own_images_are_real(name):
    for x, axes, norm in draws(250, 2):
        spectrum = getattr(sangi, name)(x, axes=axes, norm=norm)
        assert not own_images(spectrum, np.take(x.shape, axes), axes).imag.any(), (x.shape, axes)


def test_one_spectrum_by_any_function():
    for x, (axis, *_), norm in draws(500, 3):
        n, other = x.shape[axis], {None: "forward", "ortho": "ortho", "forward": None}[norm]
        half = sangi.rfft(x, n, axis, norm)
        assert np.array_equal(sangi.ihfft(x, n, axis, other), half.conj())
        whole = sangi.fft(x, n, axis, norm)
        assert np.array_equal(whole.take(range(n // 2 + 1), axis), half), (x.shape, axis)
        assert np.array_equal(sangi.ifft(x, n, axis, other), whole.conj())
        back = sangi.irfft(half, n, axis, norm)
        assert np.array_equal(sangi.hfft(half.conj(), n, axis, other), back)


@pytest.mark.parametrize("name", ["irfft", "hfft"])
def test_the_imaginary_parts_of_real_bins_are_not_read(name):
    for x, (axis, *_), norm in draws(150, 4):
        n, half = x.shape[axis], sangi.rfft(x, axis=axis)
        expected = getattr(sangi, name)(half, n, axis, norm)
        np.moveaxis(half.imag, axis, 0)[[0] if n % 2 else [0, -1]] = np.nan
        assert np.array_equal(getattr(sangi, name)(half, n, axis, norm), expected)


@pytest.mark.parametrize(("name", "options"), [k for k in KINDS if k[1].get("type", 2) < 3])
def test_a_constant_leaves_exact_zeros_at_a_power_of_two(name, options):
    """So does the tone at half the sample rate. SciPy says which results are zeros."""
    surplus = 1 if name in ("irfft", "hfft") else 0
    surplus += {"dct": 1, "dst": -1}[name] if options.get("type") == 1 else 0
    dtypes = "fd" + "FD" * (name in ("fft", "ifft"))
    dtypes += "g" * (sangi.info().isa == sangi.info().available[0])  # it is the same code in each
    for power, dtype, rows in itertools.product(range(2, 15), dtypes, (1, 3, 20)):
        n = 2**power + surplus
        for pattern in [255, 255], [0.7312, -0.7312]:
            x = np.tile(np.array(pattern, dtype)[np.arange(n) % 2], (rows, 1))
            (peaks,) = getattr(scipy.fft, name)(x[0], **options).nonzero()
            if len(peaks) == 1:
                results = [getattr(sangi, name)(x, **options)]
                results.append(getattr(sangi, name)(x.T, axis=0, **options).T)
                with sangi.patch(signal=False):
                    results.append(getattr(scipy.fft, name)(x, **options))
                for way, result in enumerate(results):
                    result[:, peaks] = 0
                    assert not result.any(), (n, dtype, rows, way)


@pytest.mark.parametrize("name", NUMPY)
def test_patched_numpy_is_as_exact(name):
    function, generator = getattr(np.fft, name), np.random.default_rng(5)
    for x, axes, norm in draws(120, 6):
        dtype = generator.choice(["f", ">f4", "e"] + ["F", ">c8"] * (name[:2] not in ("rf", "ih")))
        x = (x + 1j * x[::-1] if np.dtype(dtype).kind == "c" else x).astype(dtype)
        if x.size < 100 or 1 in x.shape or (name[-1] == "2" and x.ndim < 2):
            continue
        options = (
            {"axes": axes} if name[-1] == "n" else {} if name[-1] == "2" else {"axis": axes[0]}
        )
        norm = None if dtype == "e" else norm  # NumPy rounds the scale to float16
        exact = function(x.astype(np.promote_types(dtype, "d")), norm=norm, **options)
        theirs = function(x, norm=norm, **options)
        with sangi.patch():
            ours = function(x, norm=norm, **options)
        assert ours.dtype == theirs.dtype
        errors = [error_in_eps(result, exact) for result in (ours, theirs)]
        assert errors[0] <= 2.5 * errors[1], (x.shape, dtype, options, norm, errors)


@pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)
def test_patched_scipy_is_as_exact(name):
    function = getattr(scipy.fft, name)
    for x, _, norm in draws(40, 7):
        if x.size >= 100 and x.ndim > 1 and 1 not in x.shape:
            x = x.astype("f")
            exact, theirs = function(x.astype("d"), norm=norm), function(x, norm=norm)
            with sangi.patch():
                ours = function(x, norm=norm)
            assert error_in_eps(ours, exact) <= 2.5 * error_in_eps(theirs, exact), x.shape


def worst_bin(result, exact):
    return np.max(abs(result - exact) / abs(exact))


@pytest.mark.parametrize(
    ("name", "shape", "options"),
    [
        ("rfft", 3000, {}),
        ("fft", (40, 300), {"axis": 0}),
        ("rfft2", (50, 60), {}),
        ("fftn", (12, 600), {"axes": (1, 0)}),
    ],
)
def test_small_bins_survive_an_offset(name, shape, options):
    x, function = (1000 + noise(shape)).astype("f"), getattr(np.fft, name)
    exact, theirs = function(x.astype("d"), **options), function(x, **options)
    with sangi.patch():
        for ours in function(x, **options), function(x, **options, out=np.empty_like(theirs)):
            assert worst_bin(ours, exact) <= 2 * worst_bin(theirs, exact)
            assert np.mean(ours == theirs) > 0.95


def test_whitening_demeaned_traces():
    traces = noise((200, 3000), "f")
    traces -= traces.mean(axis=1, keepdims=True)
    can_be_whitened = np.fft.rfft(traces).all(axis=1)
    with sangi.patch():
        assert [np.fft.rfft(trace).all() for trace in traces] == list(can_be_whitened)


@pytest.mark.parametrize("isa", sangi.info().available[1:])
def test_on_each_other_instruction_set(isa):
    chosen = "not other_instruction_set and not patched_scipy and not solver"
    done = python(
        "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__, "-k", chosen, SANGI_ISA=isa
    )
    assert " passed" in done.stdout
