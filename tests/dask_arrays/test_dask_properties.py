"""Random lazy transforms against SciPy, on both of Dask's array classes."""

import math

import numpy as np
import pytest
import scipy.fft
from support import error_in_eps, noise, python, reference

da = pytest.importorskip("dask.array")
lazy = pytest.importorskip("sangi_backend.dask")
chunking = pytest.importorskip("sangi_backend.dask._chunks")

LEAST_BUDGET = 48  # so that small arrays take the paths of large ones


def random_chunks(generator, length):
    """Cuts may coincide, or fall on an end, and leave empty chunks."""
    cuts = generator.integers(0, length + 1, generator.choice([0, 1, 3, 5]))
    if generator.random() < 0.3:
        cuts = [*cuts, generator.choice([0, length, *cuts])]
    return tuple(np.diff([0, *sorted(cuts), length]).tolist())


def random_case(seed):
    generator = np.random.default_rng(seed)

    def pick(*choices):
        return choices[generator.integers(len(choices))]

    name = lazy.__all__[seed % len(lazy.__all__)]
    longest = generator.permutation(pick([250], [250], [120, 3], [14, 14], [70, 2, 2], [6, 6, 6]))
    shape = tuple(int(generator.integers(most // 3 + 1, most + 1)) for most in longest)
    dtype = pick(*"fdgeh?" if name == "rfftn" else "fdgeh?FDGFDG")
    x = noise(shape, complex if dtype in "FDG" else float, seed)
    x = (x > 0 if dtype == "?" else 9 * x).astype(dtype)
    axes = generator.permutation(x.ndim)[: generator.integers(1, x.ndim + 1)].tolist()
    s = [int(generator.integers(2, 2 * shape[axis] + 2)) for axis in axes]
    given = generator.random() < 0.6 or any(shape[axis] == 1 for axis in axes)
    axes = [axis - pick(0, x.ndim) for axis in axes]
    options = {"norm": pick(None, "backward", "ortho", "forward")}
    if name in ("fft", "ifft"):
        options |= {"n": s[0] if given else None, "axis": axes[0]}
    else:
        options |= {"s": s if given else None, "axes": axes}
    if "dct" in name:
        options |= {"type": pick(1, 2, 3, 4), "orthogonalize": pick(None, False, True)}
    if generator.random() < 0.2:
        x = np.ma.masked_array(x, generator.random(shape) < 0.3)
    return name, x, tuple(random_chunks(generator, length) for length in shape), options


def most_tasks(name, x, chunks, options):
    """So many for each axis and each full chunk of the input, however it is padded."""
    budget = max(math.prod(map(max, chunks)), LEAST_BUDGET)
    axes = options.get("axes") or [options["axis"]]
    lengths = options.get("s") or [options.get("n") or x.shape[axis] for axis in axes]
    long = 300  # Bluestein takes five rechunks of twice the length
    if name in ("irfftn", "dctn", "idctn"):  # whose Fourier transform is twice as long again
        long *= 4 if "dct" in name and x.dtype.kind == "c" else 2
    per_chunk = sum(16 if n <= budget else long for n in lengths)
    return 4 * math.prod(map(len, chunks)) + per_chunk * math.ceil(x.size / budget)


def check_case(seed):
    name, x, chunks, options = random_case(seed)
    case = (seed, name, x.dtype, chunks, options)
    array = da.from_array(x, chunks)
    result = getattr(lazy, name)(array, **options)
    expected = getattr(scipy.fft, name)(x, **options)
    assert type(result) is type(array), case
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype), case
    computed = result.compute(scheduler="synchronous")
    assert (type(computed), computed.dtype) == (np.ndarray, expected.dtype), case
    # In long double the reference is no more exact than the result.
    most = 8 if computed.dtype.char in "gG" else 4
    assert error_in_eps(computed, reference(name, x, **options)) <= most, case

    assert len(result.__dask_graph__()) <= most_tasks(name, x, chunks, options), case


def check_cases(seeds):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunking, "LEAST_BUDGET", LEAST_BUDGET)
        for seed in seeds:
            check_case(seed)


def test_random_transforms():
    check_cases(range(120))


def test_random_transforms_with_query_planning():
    source = """if True:
        import dask.array
        from dask_arrays import test_dask_properties
        assert hasattr(dask.array.ones(1), "expr")
        test_dask_properties.check_cases(range(120, 184))
    """
    python("-c", source, DASK_ARRAY__QUERY_PLANNING="True")
