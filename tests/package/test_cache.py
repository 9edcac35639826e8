"""The cache: what it keeps, and its limit."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import LONG_RUN, MEMORY, assert_accurate, needs_linux, noise, script

import sangi_backend as sangi


@pytest.fixture
def empty_cache():
    limit = sangi.cache_info().limit
    sangi.clear_cache()
    yield
    sangi.set_cache_limit(limit)


def misses(n, rows=1):
    before = sangi.cache_info().misses
    sangi.fft(np.ones((rows, n), complex))
    return sangi.cache_info().misses - before


def test_least_recently_used_goes_first(empty_cache):
    assert sangi.cache_info()[:2] == (0, 256 << 20)
    assert [misses(n) for n in (128, 144, 160, 128)] == [1, 1, 1, 0]
    sangi.set_cache_limit(sangi.cache_info().bytes - 1)
    assert [misses(n) for n in (128, 160, 144)] == [0, 0, 1]
    with pytest.raises(ValueError, match="-1"):
        sangi.set_cache_limit(-1)


def test_new_batch_size_keeps_the_tables(empty_cache):
    assert [misses(100, rows) for rows in (64, 65, 640)] == [1, 0, 0]


def test_plan_above_the_limit_runs(empty_cache):
    sangi.set_cache_limit(20000)
    misses(64)
    x = noise(100003, complex)
    assert_accurate(sangi.fft(x), "fft", x)
    assert 0 < sangi.cache_info().bytes <= 20000


@needs_linux
def test_many_long_lengths_stay_bounded():
    source = f"""{MEMORY}
        x, start = np.ones(10**6 + 200), memory()
        for n in range(10**6, 10**6 + {200 if LONG_RUN else 40}):
            sangi.rfft(x[:n])
            assert sangi.cache_info().bytes <= 256 << 20
        full = memory() - start
        sangi.clear_cache()
        print(full >> 20, memory() - start >> 20, sangi.cache_info().bytes)
    """
    full, cleared, held = map(int, script(source).stdout.split())
    assert 128 < full < 256 + 48
    assert cleared < 48
    assert held == 0


@needs_linux
def test_clearing_gives_back_many_small_tables():
    source = f"""{MEMORY}
        x, start, neighbours = np.ones(20000, complex), memory(), []
        for n in range(20000, 15000, -3):
            sangi.fft(x[:n])
            neighbours.append(bytearray(1000))
        full = memory() - start
        sangi.clear_cache()
        print(full >> 20, memory() - start >> 20)
    """
    full, cleared = map(int, script(source).stdout.split())
    assert full > 128
    assert cleared < 32


def test_threads_while_the_cache_is_cleared():
    shapes = [(70001,), (64, 1009), (300, 256), (20, 30, 40), (8,), (3, 4096)]
    calls = [(f, noise(shape)) for shape in shapes for f in (sangi.fftn, sangi.irfftn, sangi.dctn)]
    expected, done = [function(x) for function, x in calls], threading.Event()

    def clear():
        while not done.wait(0.0005):
            sangi.clear_cache()

    def agrees(seed):
        return all(
            np.array_equal(calls[i][0](calls[i][1], workers=1 + (seed + i) % 3), expected[i])
            for i in np.random.default_rng(seed).integers(len(calls), size=60)
        )

    with ThreadPoolExecutor(9) as pool:
        clearing = pool.submit(clear)
        try:
            assert all(pool.map(agrees, range(8)))
        finally:
            done.set()
        clearing.result()
