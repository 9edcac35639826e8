"""Life inside someone else's program: the cache, threads, fork, signals and scarce memory."""

import ctypes
import mmap
import multiprocessing
import sys
import sysconfig

import numpy as np
import pytest
from support import LONG_RUN, MEMORY, assert_accurate, needs_linux, needs_posix, noise, script

import sangi_backend as sangi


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
