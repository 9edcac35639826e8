"""Life inside someone else's program: the cache, threads, fork, signals and scarce memory."""

import ctypes
import mmap
import multiprocessing
import os
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.fft
from support import assert_accurate, needs_linux, needs_posix, noise, script

import sangi_backend as sangi

MEMORY = """
        def memory(field="VmRSS"):
            line = next(line for line in open("/proc/self/status") if line.startswith(field))
            return 1024 * int(line.split()[1])
"""
LONG_RUN = bool(os.environ.get("SANGI_TEST_LONG"))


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


@needs_linux
def test_remembered_calls_of_many_dimensions_stay_bounded():
    source = f"""{MEMORY}
        sangi.fftn(np.ones((1,) * 64))
        start = memory()
        for n in range(1, 30):
            for place in range(0, 64, 2):
                sangi.fftn(np.ones((1,) * place + (n,) + (1,) * (63 - place)))
        print(memory() - start >> 20)
    """
    assert int(script(source).stdout) < 16


@needs_linux
def test_a_large_result_grows_without_a_copy():
    source = """
        import resource
        result = sangi.fft(np.ones(1 << 21, complex))
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        for _ in range(200):
            result.resize(result.size + 1, refcheck=False)
        faults = resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before
        print(faults < 200, result[0] == 1 << 21, result[1:].any(), result.ctypes.data % 64)
    """
    assert script(source).stdout == "True True False 0\n"


@needs_linux
def test_a_fault_in_a_worker_reaches_faulthandler(tmp_path):
    """Only the second half of the rows is cut off, which is where the other worker starts."""
    source = f"""
        import os
        x = np.memmap({str(tmp_path / "rows")!r}, complex, "w+", shape=(4000, 1009))
        sangi.fft(x, workers=2)
        os.truncate(x.filename, x.nbytes // 2)
        sangi.fft(x, workers=2)
    """
    report = script(source, check=False, PYTHONFAULTHANDLER="1").stderr
    assert "Bus error" in report
    # Without the GIL, Python lists only the faulting thread, which is not one of its own.
    assert "in fft" in report or sysconfig.get_config_var("Py_GIL_DISABLED")


@pytest.mark.skipif(sys.version_info < (3, 12), reason="no object is immortal yet")
def test_the_counts_of_immortal_objects_do_not_drift():
    def headers():
        objects = None, np.dtype(complex)
        return [ctypes.string_at(id(item), 8) for item in objects]

    def work():
        for _ in range(100):
            sangi.fft(x), sangi.lib.sangi_plan_destroy(sangi.ffi.NULL)

    x = noise(8)
    work()
    before = headers()
    work()
    assert headers() == before


@needs_linux
def test_a_million_calls_and_passing_threads_leave_memory_flat():
    source = f"""{MEMORY}
        import threading
        threading.stack_size(256 << 10)
        functions = sangi.fft, sangi.rfft, sangi.irfft, sangi.dct, sangi.dstn
        small = [np.ones((1 + i % 3, 2 + i % 97), "fd"[i % 2]) for i in range(101)]
        finished = []
        def in_thread(i):
            functions[i % 5](np.ones(30011 + i % 7, "fdg"[i % 3]), workers=2)
            finished.append(i)
        def mixed_calls(count):
            for i in range(count):
                functions[i % 5](small[i % 101])
                if i % 50 == 0:  # more layouts than are remembered
                    sangi.fft(np.ones((i // 50 % 3001, 2)))
                if i % 2000 == 0:
                    thread = threading.Thread(target=in_thread, args=[i // 2000])
                    thread.start(), thread.join()
        def beside_the_cache():  # whose pages become resident whenever a worker first needs them
            sangi.set_cache_limit(0), sangi.set_cache_limit(256 << 20)
            return memory()
        mixed_calls(220_000)
        start = beside_the_cache()
        mixed_calls(1_000_000)
        print(beside_the_cache() - start >> 10, len(finished))
    """
    kilobytes, threads = map(int, script(source).stdout.split())
    assert kilobytes < 2048
    assert threads == 610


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


def test_threads_while_the_remembered_calls_turn_over():
    """They are more than are kept. Without a GIL, one is forgotten while a thread runs it."""
    x = noise(1500, complex)
    expected = {n: np.fft.fft(x[:n])[1] for n in range(2, 1500)}

    def agrees(seed):
        with scipy.fft.set_backend(sangi, only=True):
            return all(
                abs(scipy.fft.fftn(x[:n], axes=[0])[1] - expected[n]) < 1e-10
                for n in np.random.default_rng(seed).integers(2, 1500, 3000).tolist()
            )

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(agrees, range(4)))


@needs_posix
def test_fork_among_busy_threads():
    source = """
        import os, signal, threading
        x = np.random.default_rng(0).random((512, 256))
        expected = sangi.fft2(x, workers=2)
        def churn(n):
            while True:
                n += 1
                sangi.rfft(x.ravel()[: 20000 + n % 50000], workers=2)
                sangi.clear_cache()
        for start in 0, 20000:
            threading.Thread(target=churn, args=[start], daemon=True).start()
        statuses = set()
        for _ in range(60):
            if (child := os.fork()) == 0:
                signal.alarm(30)
                os._exit(0 if np.array_equal(sangi.fft2(x, workers=2), expected) else 1)
            statuses.add(os.waitpid(child, 0)[1])
        print(statuses)  # and exit, with the pool and both threads still at work
    """
    assert script(source).stdout == "{0}\n"


@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
@pytest.mark.parametrize("method", [pytest.param("fork", marks=needs_posix), "spawn"])
def test_multiprocessing(method):
    x = noise((512, 256))
    expected = sangi.fft2(x, workers=2)
    with multiprocessing.get_context(method).Pool(2) as pool:
        result = pool.apply_async(sangi.fft2, [x], {"workers": 2})
        row = pool.apply_async(sangi.RealFFT(256).fft, [x[0]])
        assert np.array_equal(result.get(60), expected)
        assert_accurate(row.get(60), "rfft", x[0])


@needs_posix
def test_interrupts_leave_the_package_usable():
    source = """
        import signal
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        x = np.random.default_rng(0).random(200_000)
        expected, n = sangi.rfft(x), 0
        for i in range(200):
            try:
                signal.setitimer(signal.ITIMER_REAL, 1e-4 + i * 3e-5)
                while True:
                    n += 1
                    sangi.rfft(x[: 10 + n % 5000]), sangi.rfft(x, workers=2)
            except KeyboardInterrupt:
                assert np.array_equal(sangi.rfft(x, workers=2), expected)
        print("usable")
    """
    assert script(source).stdout == "usable\n"


@needs_linux
def test_address_space_limit():
    source = f"""{MEMORY}
        import resource
        x = np.random.default_rng(0).random(300_007) + 0j
        expected, outcomes = sangi.fft(x), ""
        for megabytes in range(0, 64, 2):
            sangi.clear_cache()
            resource.setrlimit(resource.RLIMIT_AS, (memory("VmSize") + (megabytes << 20), -1))
            try:
                result = sangi.fft(x, workers=2)
            except MemoryError:
                result = None
            resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
            outcomes += "-" if result is None else "+"
            assert np.array_equal(sangi.fft(x) if result is None else result, expected)
        print(outcomes)
    """
    outcomes = script(source).stdout.strip()
    assert outcomes.startswith("---")
    assert outcomes.endswith("+++")


@needs_linux
@pytest.mark.parametrize("axis", [0, 1])
def test_offsets_beyond_32_bits(axis):
    no_reserve, pitch = 0x4000, 2**31 + 64
    memory = mmap.mmap(-1, 8 * 5 * pitch, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | no_reserve)
    x, out = (np.ndarray((5, 100), "F", memory, offset, (8 * pitch, 8)) for offset in (0, 4096))
    x[...] = noise(x.shape, "F")
    assert_accurate(sangi.fft(x, axis=axis, out=out), "fft", x, axis=axis)


@pytest.mark.skipif(not LONG_RUN, reason="takes 9 GB; `make test-long` runs it")
def test_more_than_2_to_the_31_elements():
    row = noise(1024, "f")
    result = sangi.dct(np.broadcast_to(row, (2**21 + 3, 1024)), workers=2)
    assert_accurate(result[-1], "dct", row)
    assert (result[::4099] == result[-1]).all()
