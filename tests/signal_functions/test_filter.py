"""The streaming filter, against SciPy's convolution of the whole stream."""

import copy
import pickle
import threading

import numpy as np
import pytest
from scipy.signal import fftconvolve
from support import error_in_eps, needs_long_double, needs_posix, noise, script

from sangi_backend.signal import Filter


def whole(x, taps):
    rank = max(x.ndim, taps.ndim)
    return fftconvolve(
        *(np.array(a, np.result_type(a, "g"), ndmin=rank) for a in (x, taps)), axes=-1
    )


def streamed(stream, x, cuts):
    blocks = np.split(x, cuts, axis=-1)
    results = [stream(block) for block in blocks]
    assert [result.shape[-1] for result in results] == [block.shape[-1] for block in blocks]
    return np.concatenate([*results, stream.flush()], axis=-1)


@needs_long_double
@pytest.mark.parametrize("dtype", "fdFDg")
@pytest.mark.parametrize("taps", [1, 2, 100, 257, 3000, 40_000])
def test_any_blocks_join_up_to_the_convolution(dtype, taps):
    generator = np.random.default_rng(taps)
    x, h = noise(70_000, dtype), noise(taps, dtype, 1)
    stream, expected = Filter(h), whole(x, h)
    ragged = np.cumsum((30_000 ** generator.random(60) - 1).astype(int))
    for cuts in ragged, range(128, len(x), 128), range(4096, len(x), 4096), []:
        result = streamed(stream, x, cuts)
        assert result.dtype == dtype
        assert error_in_eps(result, expected) < 4


@pytest.mark.parametrize(
    ("channels", "own"), [((2,), ()), ((2,), (2,)), ((), (3,)), ((2, 1), (3,)), ((0,), ())]
)
def test_channels_broadcast(channels, own):
    x, taps = noise((*channels, 1500)), noise((*own, 400), seed=1)
    result = streamed(Filter(taps), np.asfortranarray(x), [1, 700])
    assert result.shape == (*np.broadcast_shapes(channels, own), 1899)
    assert not result.size or np.allclose(result, whole(x, taps))


def test_dtypes_are_those_of_fftconvolve_and_only_widen():
    taps, x = noise(600, "f"), noise(3000, "F")
    assert Filter(taps)(np.ones(4, "h")).dtype == Filter([1, 2])([3, 4]).dtype == "d"
    stream = Filter(taps)
    blocks = x.real[:1000], x[1000:2000], x.real[2000:].astype("d")
    results = [stream(block) for block in blocks]
    assert [result.dtype.char for result in results] == ["f", "F", "D"]
    assert np.allclose(
        np.concatenate(results), whole(np.concatenate(blocks), taps)[:3000], atol=1e-4
    )
    stream.flush()
    assert stream(blocks[0]).dtype == "f"


def test_a_bad_block_leaves_the_state():
    x, taps = noise((2, 900)), noise((2, 500), seed=1)
    stream = Filter(taps)
    with pytest.raises(ValueError, match="do not broadcast"):
        stream(np.ones((3, 5)))
    first = stream(x[:, :400])
    for block, error, words in [
        (np.ones(5), ValueError, r"shape \(\), but earlier ones had \(2,\)"),
        (np.ones((2, 5), "O"), TypeError, "must be numbers"),
        (1.0, ValueError, "at least one axis"),
    ]:
        with pytest.raises(error, match=words):
            stream(block)
    assert np.allclose(np.hstack([first, stream(x[:, 400:]), stream.flush()]), whole(x, taps))
    assert stream(np.ones(5)).shape == (2, 5)


def test_bad_taps():
    for taps, error in ([], ValueError), (3, ValueError), (["a"], TypeError):
        with pytest.raises(error, match="taps must"):
            Filter(taps)


def test_it_keeps_its_own_taps_and_leaves_the_block():
    taps, block = np.array([1.0, 2]), np.ones(2)
    stream = Filter(taps)
    taps[:] = 0
    assert stream.flush().tolist() == [0]
    assert (stream(block).tolist(), block.tolist()) == ([1, 3], [1, 1])


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda f: pickle.loads(pickle.dumps(f))]
)
@pytest.mark.parametrize("done", [0, 77, 30_001])
def test_a_copy_goes_on_where_it_stopped(clone, done):
    x, taps = noise((2, 40_000)), noise(9000, seed=1)
    stream = Filter(taps)
    if done:
        stream(x[:, :done])
    for each in clone(stream), stream:
        assert np.allclose(streamed(each, x[:, done:], [5]), whole(x, taps)[:, done:])


def test_a_pickle_holds_only_taps_and_samples():
    stream = Filter(noise(9000))
    stream(noise(20_000))
    stored = pickle.dumps(stream)
    assert len(stored) < 2 * 9000 * 8 + 500
    assert b"sangi_backend.signal._" not in stored


def test_a_nan_passes_and_stays_in_its_channel():
    x, taps = noise((2, 20_000)), noise(1000)
    x[0, 100] = np.nan
    result = streamed(Filter(taps), x, range(64, 20_000, 64))
    assert np.isnan(result[0, 100:1100]).all()
    assert np.isfinite(result[0, :100]).all()
    assert np.isfinite(result[0, 4000:]).all()
    assert np.isfinite(result[1]).all()


def test_threads_take_turns():
    stream, sums = Filter(np.ones(3000)), []
    threads = [
        threading.Thread(target=lambda: sums.extend(stream(np.ones(333)).sum() for _ in range(200)))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert np.isclose(sum(sums) + stream.flush().sum(), 3000 * 333 * 800)


@needs_posix
def test_a_fork_while_another_thread_runs_it():
    source = """
        import os, signal, threading
        busy, idle = sangi.signal.Filter([1.0, 2]), sangi.signal.Filter([1.0, 2])
        busy([1.0]), idle([1.0])
        has_entered = threading.Event()
        busy._stream.run = lambda block: (has_entered.set(), threading.Event().wait())
        threading.Thread(target=busy, args=[[1.0]], daemon=True).start()
        has_entered.wait()
        if not os.fork():
            signal.alarm(30)
            try:
                busy.flush()
            except RuntimeError as error:
                print(idle.flush(), error, flush=True)
            os._exit(0)
        os.wait()
    """
    assert script(source).stdout.startswith("[2.] another thread was using this filter")
