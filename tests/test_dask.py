"""sangi_backend.dask against SciPy."""

import math

import numpy as np
import pytest
import scipy.fft
from support import error_in_eps, input_for, noise, reference

import sangi_backend as sangi

da = pytest.importorskip("dask.array")
callbacks = pytest.importorskip("dask.callbacks")
lazy = pytest.importorskip("sangi_backend.dask")

MANY_AXES = ["fftn", "ifftn", "rfftn", "irfftn", "dctn", "idctn"]


def check(name, x, chunks, **options):
    result = getattr(lazy, name)(da.from_array(x, chunks), **options)
    expected = getattr(scipy.fft, name)(x, **options)
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype)
    computed = result.compute()
    assert computed.dtype == expected.dtype
    assert error_in_eps(computed, reference(name, x, **options)) <= 4


@pytest.mark.parametrize("name", MANY_AXES)
@pytest.mark.parametrize("chunks", [(5, 7, 6), (-1, -1, 9), ((1, 11), (20, 1), -1), -1])
def test_many_axes(name, chunks):
    x = input_for(name, (12, 21, 18), "d")
    check(name, x, chunks)
    check(name, x.astype(x.dtype.char.replace("d", "f").replace("D", "F")), chunks, norm="ortho")
    check(name, x, chunks, s=(25, 7), axes=(-1, 0), norm="forward")


@pytest.mark.parametrize("name", ["fft", "ifft", *MANY_AXES])
@pytest.mark.parametrize("n", [6000, 6007, 2 * 3001])
def test_one_long_row(name, n):
    check(name, input_for(name, n, "d"), 1300)
    check(name, input_for(name, n, "f"), 1700, norm="ortho")


@pytest.mark.parametrize("name", ["dctn", "idctn"])
@pytest.mark.parametrize("variety", [1, 2, 3, 4])
def test_long_cosines(name, variety):
    check(name, noise((3000, 2)), (900, 1), type=variety, axes=0, orthogonalize=True)
    check(name, noise(2500, complex), 900, type=variety, norm="forward")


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
