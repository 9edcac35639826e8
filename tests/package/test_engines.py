"""The article's API: engines, stereo, valid sizes, and `explain`."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from machines import needs_avx2, planning_for
from support import assert_accurate, noise

import sangi_backend as sangi


@pytest.mark.parametrize("norm", [None, "ortho", "forward"])
@pytest.mark.parametrize("n", [1, 6, 45, 1009])
def test_engines(n, norm):
    z, x, half = noise((n, 5), "F"), noise((n, 5)), noise((n // 2 + 1, 5), complex)
    engine, real = sangi.FFTEngine(n, "F"), sangi.RealFFT(n)
    assert_accurate(engine.fft(z, axis=0, norm=norm, workers=2), "fft", z, axis=0, norm=norm)
    assert_accurate(engine.ifft(z, 0, norm, out=np.empty_like(z)), "ifft", z, axis=0, norm=norm)
    assert_accurate(real.fft(x.T, norm=norm), "rfft", x.T, norm=norm)
    assert_accurate(real.ifft(half.T, norm=norm), "irfft", half.T, n, norm=norm)
    assert engine.fft(x.T).dtype == np.complex64


def test_wrong_input():
    assert issubclass(sangi.MathError, ValueError)
    with pytest.raises(sangi.MathError, match=r"length 10 .* 6 is expected"):
        sangi.RealFFT(10).ifft(np.ones(10, complex))
    with pytest.raises(sangi.MathError, match=r"length 9 .* 10 is expected"):
        sangi.FFTEngine(10).fft(np.ones(9))
    with pytest.raises(TypeError, match="real sequence"):
        sangi.RealFFT(2).fft([1j, 0])
    with pytest.raises(TypeError, match="not float64"):
        sangi.FFTEngine(4, float)
    with pytest.raises(ValueError, match="'winograd'"):
        sangi.FFTEngine(4, algorithm="winograd")


@needs_avx2
@planning_for("Zen 3")
def test_planner_avoids_needless_chirps():
    assert [sangi.FFTEngine(n).algorithm for n in (1009, 65537, 16 * 3011, 100003)] == [
        *("rader", "rader", "cooley-tukey", "bluestein")
    ]


def test_engine_holds_its_tables_and_is_shared():
    engine, x = sangi.FFTEngine(10007), noise(10007, complex)
    expected = engine.fft(x)
    sangi.clear_cache()
    with ThreadPoolExecutor(8) as pool:
        assert all(np.array_equal(result, expected) for result in pool.map(engine.fft, [x] * 64))
    assert sangi.cache_info().tables == 0


def test_pickles():
    for engine in sangi.FFTEngine(65537, "F", algorithm="bluestein"), sangi.RealFFT(12):
        stored = pickle.dumps(engine)
        x = noise(engine.n)
        assert len(stored) < 200
        assert np.array_equal(pickle.loads(stored).fft(x), engine.fft(x))


@pytest.mark.parametrize(
    ("name", "code", "expected"),
    [
        (b"FFTEngine", b"F", "FFTEngine(7, dtype='complex64', algorithm='rader')"),
        (b"RealFFT", b"d", "RealFFT(7, dtype='float64', algorithm='rader')"),
    ],
)
def test_first_stored_format_opens(name, code, expected):
    stored = b"\x80\x02csangi_backend\n%b\n)\x81}(Vn\nK\x07Vdtype\nV%b\nValgorithm\nVrader\nub."
    assert repr(pickle.loads(stored % (name, code))) == expected


@needs_avx2
@planning_for("Zen 3")
def test_explain(capsys):
    sangi.explain(16 * 3011)
    text = capsys.readouterr().out
    assert text.startswith("cooley-tukey 48176")
    assert all(word in text for word in ("3011", "tukey 16", "avx2", "tables", "scratch"))


def test_explain_a_named_algorithm(capsys):
    sangi.explain(51187, algorithm="cooley-tukey")
    text = capsys.readouterr().out
    assert text.startswith("cooley-tukey 51187")
    assert all(word in text for word in ("3011", "17", sangi.info().isa, "tables", "scratch"))
