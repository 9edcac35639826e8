"""Pickles that earlier releases wrote. Each is named for the commit that made it."""

import pickle

import numpy as np
import pytest
from support import ROOT, assert_accurate, noise

import sangi_backend as sangi


def load(name):
    return pickle.loads((ROOT / "tests" / "stored" / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("protocol", [2, 5])
def test_first_release(protocol):
    """Its error was pickled with Dask loaded, and so names tblib."""
    stored = load(f"5c981c4-protocol{protocol}")
    assert len(stored["public"]) > 45
    assert all(value is getattr(sangi, name) for name, value in stored["public"].items())
    assert (type(stored["info"]), stored["info"].isa) == (sangi.Info, "avx2")
    assert (type(stored["cache"]), stored["cache"].misses) == (sangi.CacheInfo, 6)
    assert type(stored["error"]) is sangi.MathError
    assert [repr(engine) for engine in stored["engines"]][::3] == [
        "FFTEngine(1009, dtype='complex64', algorithm='bluestein')",
        "RealFFT(14, dtype='float64', algorithm='rader')",
    ]
    for engine in stored["engines"]:
        x = noise(engine.n, engine.dtype)
        assert_accurate(engine.fft(x), "fft" if x.dtype.kind == "c" else "rfft", x)


def test_first_release_of_the_lazy_functions():
    pytest.importorskip("dask.array")
    import sangi_backend.dask as lazy

    stored = load("5c981c4-dask")
    assert len(stored) == 8
    assert all(value is getattr(lazy, name) for name, value in stored.items())


def test_filters_go_on_where_they_stopped():
    fresh, *under_way = load("f5090cf-filters")
    assert fresh([1.0, 1.0]).tolist() == [1, 3]
    for stream, taps in zip(under_way, (3, 300), strict=True):
        rows = np.arange(8.0).reshape(2, 4)
        expected = [np.convolve(row, np.arange(1.0, taps + 1))[4:] for row in rows]
        assert np.allclose(stream.flush(), expected)
