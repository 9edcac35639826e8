"""sangi_backend.dask against SciPy."""

import math

import numpy as np
import pytest
import scipy.fft
from support import error_in_eps, input_for, needs_long_double, noise, python, reference

import sangi_backend as sangi

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")
callbacks = pytest.importorskip("dask.callbacks")
lazy = pytest.importorskip("sangi_backend.dask")

MANY_AXES = ["fftn", "ifftn", "rfftn", "irfftn", "dctn", "idctn"]


@pytest.fixture
def small_tasks(monkeypatch):
    """Rows of a few thousand points count as long, as far longer ones otherwise do."""
    monkeypatch.setattr("sangi_backend.dask._chunks.LEAST_BUDGET", 2048)


def check(name, x, chunks, most=4, **options):
    result = getattr(lazy, name)(da.from_array(x, chunks), **options)
    expected = getattr(scipy.fft, name)(x, **options)
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype)
    computed = result.compute()
    assert computed.dtype == expected.dtype
    assert error_in_eps(computed, reference(name, x, **options)) <= most
    return computed


@pytest.mark.parametrize("name", MANY_AXES)
@pytest.mark.parametrize("chunks", [(5, 7, 6), (-1, -1, 9), ((1, 11), (20, 1), -1), -1])
@pytest.mark.usefixtures("small_tasks")
def test_many_axes(name, chunks):
    x = input_for(name, (12, 21, 18), "d")
    check(name, x, chunks)
    check(name, x.astype(x.dtype.char.replace("d", "f").replace("D", "F")), chunks, norm="ortho")
    check(name, x, chunks, s=(25, 7), axes=(-1, 0), norm="forward")


@pytest.mark.parametrize("name", ["fft", "ifft", *MANY_AXES])
@pytest.mark.parametrize("n", [6000, 6007, 2 * 3001])
@pytest.mark.usefixtures("small_tasks")
def test_one_long_row(name, n):
    check(name, input_for(name, n, "d"), 1300)
    check(name, input_for(name, n, "f"), 1700, norm="ortho")


@pytest.mark.parametrize("name", ["dctn", "idctn"])
@pytest.mark.parametrize("variety", [1, 2, 3, 4])
@pytest.mark.usefixtures("small_tasks")
def test_long_cosines(name, variety):
    check(name, noise((3000, 2)), (900, 1), type=variety, axes=0, orthogonalize=True)
    check(name, noise(2500, complex), 900, type=variety, norm="forward")


@pytest.mark.usefixtures("small_tasks")
def test_long_rows_cropped_padded_and_of_integers():
    x = (noise((5000, 3)) * 99).astype(int)
    check("fft", x, (700, 2), n=4000, axis=0)
    check("ifft", x, (700, 2), n=7001, axis=0)
    check("irfftn", x[:, 0], 700, s=9001)


@pytest.mark.parametrize(("shape", "chunks"), [(2**18, 2**14), (262147, 2**14), ((512, 512), 128)])
def test_no_task_holds_the_whole_array(shape, chunks):
    sizes = []
    result = lazy.fftn(da.ones(shape, chunks=chunks, dtype=complex))
    with callbacks.Callback(posttask=lambda key, value, *_: sizes.append(np.size(value))):
        assert abs(result.sum().compute() / math.prod(result.shape) - 1) < 1e-9
    assert 2**12 < max(sizes) <= 2**15


@pytest.mark.parametrize("name", ["fft", "rfftn", "irfftn", "dctn"])
@pytest.mark.parametrize(("n", "chunks"), [(3001, 500), (20011, 10000)])
def test_masked_chunks_count_for_their_data(name, n, chunks):
    computed = check(name, np.ma.masked_greater(noise(n), 0.9), chunks)
    assert type(computed) is np.ndarray


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("name", ["fft", "dctn"])
def test_matrix_chunks(name):
    x = noise((2, 20000))
    result = getattr(lazy, name)(da.from_array(x, (2, 5000)).map_blocks(np.matrix, dtype=float))
    assert error_in_eps(result.compute(), reference(name, x)) <= 4


@pytest.mark.parametrize("name", ["fft", *MANY_AXES])
def test_empty_chunks(name):
    check(name, noise((6, 4096)), ((3, 0, 3), 512))
    check(name, noise((2, 20000)), ((0, 1, 0, 1, 0), (0, 9000, 0, 11000, 0)))


def test_empty_arrays():
    check("fft", noise((0, 8)), (-1, 4))
    check("rfftn", noise((0, 8)), (-1, 4), s=(3, 5))


@pytest.mark.parametrize("name", MANY_AXES)
@pytest.mark.parametrize(
    ("shape", "chunks", "s"),
    [
        ((31, 31), -1, (1024, 1024)),
        ((31, 31), 16, (1024, 1024)),
        ((10,), 5, (1000003,)),
        ((3000, 3000), 1000, (10, 20)),
        ((64, 64), 1, None),
        ((5003,), 2, None),
    ],
)
def test_few_tasks_beyond_those_for_each_input_chunk(name, shape, chunks, s):
    x = da.ones(shape, chunks=chunks)
    assert len(getattr(lazy, name)(x, s=s).dask) <= 2 * x.npartitions + 12


def test_padded_chunks_keep_to_the_limit_of_dask():
    with dask.config.set({"array.chunk-size": "1MiB"}):
        result = lazy.fftn(da.ones((31, 31)), s=(1024, 1024))
    assert math.prod(result.chunksize) * result.itemsize <= 2**20


@needs_long_double
@pytest.mark.parametrize("norm", ["backward", "ortho", "forward"])
@pytest.mark.parametrize("n", [18000, 18013])
def test_long_double(n, norm):
    x = noise(n, "g") / 3
    for name in ("fft", "ifft", "rfftn", "irfftn"):
        check(name, x, 9000, most=8, norm=norm)
    for variety in (1, 2, 3, 4):
        check("dctn", x, 15000, most=8, norm=norm, type=variety)


@pytest.mark.parametrize("name", ["rfftn", "fft", "ifft"])
@pytest.mark.parametrize(("n", "chunks"), [(10007, 2000), (20011, 9000), (2 * 20011, 9000)])
def test_unpaired_bins_of_real_input_are_real(name, n, chunks):
    spectrum = getattr(lazy, name)(da.arange(float(n), chunks=chunks)).compute()
    assert spectrum[0].imag == 0
    assert n % 2 or spectrum[n // 2].imag == 0


def test_unpaired_bins_over_two_axes_are_real():
    spectrum = check("rfftn", noise((2 * 10007, 4)), (5000, 2))
    assert not spectrum[::10007, ::2].imag.any()


def test_imaginary_parts_of_unpaired_bins_are_ignored():
    x = noise(20001, complex)
    x.imag[[0, -1]] = 1e30
    check("irfftn", x, 9000)


class Growing:
    """An integer that is larger each time it is read."""

    def __init__(self, value):
        self.value = value - 1

    def __index__(self):
        self.value += 1
        return self.value


def test_arguments_are_read_once():
    x = noise((6, 8))
    workers = Growing(-1)
    result = lazy.idctn(
        da.from_array(x, 3), Growing(2), iter([Growing(5), 9]), iter([1, Growing(0)]), None,
        workers=workers,
    )  # fmt: skip
    assert error_in_eps(result.compute(), reference("idctn", x, 2, (5, 9), (1, 0))) <= 4
    assert workers.value == -1


def test_a_negative_worker_count_reaches_the_task(monkeypatch):
    seen = []

    def fft(x, workers=None, **options):
        seen.append(workers)
        return scipy.fft.fft(x, **options)

    monkeypatch.setattr("sangi_backend._fourier.fft", fft)
    for n in (100, 20000):
        lazy.fft(da.ones(n, chunks=n // 2), workers=np.int8(-1)).compute()
    assert {(type(count), count) for count in seen} == {(int, -1)}


def test_query_planning():
    source = """if True:
        import dask.array as da, numpy as np, scipy.fft, sangi_backend.dask as lazy
        x = np.random.default_rng(0).random(2**18)
        assert np.allclose(lazy.fft(da.from_array(x, 2**14)).compute(), scipy.fft.fft(x))
    """
    python("-c", source, DASK_ARRAY__QUERY_PLANNING="True")


def test_each_stage_of_a_long_row_starts_from_the_stage_before():
    """A task with no inputs, other than the array's own, could run early and fill the memory."""
    x = da.ones(2**18, chunks=2**14, dtype=complex)
    inputs = lazy.fft(x).dask.get_all_dependencies()
    assert {key[0] for key, needed in inputs.items() if not needed} == {x.name}


def test_bad_arguments_fail_at_once():
    x = da.ones((4, 4), chunks=2)
    with pytest.raises(ValueError, match="norm"):
        lazy.fft(x, norm="both")
    with pytest.raises(ValueError, match="type 5"):
        lazy.dctn(x, type=5)
    with pytest.raises(TypeError, match="real sequence"):
        lazy.rfftn(x + 1j)
    with pytest.raises(ValueError, match="unknown size"):
        lazy.fft(x[x > 0])


@pytest.mark.usefixtures("small_tasks")
def test_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        cluster.get_client() as client,
    ):
        for name in MANY_AXES:
            check(name, input_for(name, (60, 70), "d"), (20, 25))
        check("fft", noise(30000, complex), 5000)
        check("ifft", noise(10007, complex), 4000)

        client.register_worker_callbacks(sangi.install)
        before = client.run(sangi.cache_info)
        x = noise((8, 50))
        result = da.fft.fft_wrap(scipy.fft.rfft, "rfft")(da.from_array(x, (1, 50))).compute()
        assert error_in_eps(result, reference("rfft", x)) <= 4
        assert client.run(sangi.cache_info) != before

        client.register_worker_callbacks(sangi.patch)
        before = client.run(sangi.cache_info)
        result = da.fft.rfft(da.from_array(x, (1, 50))).compute()
        assert error_in_eps(result, reference("rfft", x)) <= 4
        assert client.run(sangi.cache_info) != before
