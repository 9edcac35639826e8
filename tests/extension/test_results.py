"""The memory of freed results is kept for later ones, within the cache's limit."""

import ctypes
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy._core._multiarray_umath import _ARRAY_API, get_handler_name
from support import assert_accurate, needs_linux, noise, script

import sangi_backend as sangi

MEBIBYTE = 1 << 20


@pytest.fixture(autouse=True)
def empty_cache():
    limit = sangi.cache_info().limit
    sangi.clear_cache()
    yield
    sangi.set_cache_limit(limit)


def shifted(size):
    """A result of `size` bytes that needs neither tables nor scratch."""
    return sangi.fftshift(np.broadcast_to(np.uint8(1), int(size)))


def recurring(size):
    """Such a result, of a size that has been made and freed before."""
    shifted(size)
    return shifted(size)


def kept():
    return sangi.cache_info().bytes // MEBIBYTE


def test_it_is_counted_reused_and_cleared():
    result = recurring(4 * MEBIBYTE)
    address, view = result.ctypes.data, result[5:]
    del result
    assert kept() == 0
    del view
    total, _, tables, scratch, *_ = sangi.cache_info()
    assert (kept(), total) == (4, tables + scratch)
    result = shifted(3.5 * MEBIBYTE)
    assert (result.ctypes.data, result.flags.owndata, result.base, kept()) == (address, 1, None, 0)
    del result
    sangi.clear_cache()
    assert sangi.cache_info().bytes == 0


def test_a_small_result_does_not_hold_a_large_block():
    recurring(8 * MEBIBYTE)
    result = shifted(MEBIBYTE)
    assert (kept(), result.all()) == (8, True)


def test_the_limit_holds_and_tables_come_first():
    sangi.set_cache_limit(6 * MEBIBYTE)
    sangi.fft(noise(1009))
    tables = sangi.cache_info().tables
    results = [recurring(size * MEBIBYTE) for size in (7, 2, 2, 2, 2)]
    results.clear()
    assert (kept(), sangi.cache_info().tables) == (4, tables)
    sangi.set_cache_limit(3 * MEBIBYTE)
    assert (kept(), sangi.cache_info().tables) == (2, tables)
    sangi.set_cache_limit(0)
    recurring(MEBIBYTE)
    assert sangi.cache_info().bytes == 0


def test_growing_lengths_leave_little_behind():
    for size in np.linspace(4 * MEBIBYTE, 8 * MEBIBYTE, 15):
        shifted(size)
    assert kept() == 8


def test_a_result_that_was_made_once_is_not_kept():
    sangi.fftshift(shifted(37 * MEBIBYTE))
    assert kept() == 0


def test_a_size_is_given_up_after_small_calls_unless_they_are_part_of_its_loop():
    x, found = noise(8), []
    shifted(37 * MEBIBYTE)
    for calls in 200, 200, 200, 2000:
        shifted(37 * MEBIBYTE)
        for _ in range(calls):
            sangi.fft(x)
        found.append(kept())
    assert found == [0, 37, 37, 0]


def test_large_tables_and_scratch_are_given_up_too():
    x = noise(8)
    sangi.fft(np.ones(500_009, complex))
    assert kept() > 16
    for _ in range(5000):
        sangi.fft(x)
    assert kept() <= 16


@needs_linux
def test_the_system_may_take_back_what_is_kept():
    source = """
        for _ in range(2):
            sangi.fftshift(np.broadcast_to(np.uint8(1), 100 << 20))
        print(*(line.split()[1] for line in open("/proc/self/smaps_rollup") if "LazyFree" in line))
        print(sangi.fftshift(np.broadcast_to(np.uint8(2), 100 << 20)).min())
    """
    kibibytes, least = map(int, script(source).stdout.split())
    assert (kibibytes > 90 << 10, least) == (True, 2)


def test_numpys_allocator_is_never_called_without_the_gil():
    """NumPy's debug builds assert that it is held, and the cache is emptied without it."""
    source = """
        import ctypes
        function = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t)
        api = ctypes.pythonapi.PyCapsule_GetPointer
        api.restype = ctypes.POINTER(ctypes.c_void_p)
        api.argtypes = ctypes.py_object, ctypes.c_char_p
        table = api(np._core._multiarray_umath._ARRAY_API, None)
        capsule = ctypes.cast(table[306], ctypes.POINTER(ctypes.py_object))[0]  # NumPy's own
        handler, held = api(capsule, b"mem_handler"), []
        address = handler[20]  # of its `free`, after the name, the context and three functions
        def free(*arguments):
            held.append(arguments[2])
            function(address)(*arguments)
        for _ in range(2):
            sangi.fftshift(np.broadcast_to(np.uint8(1), 9 << 20))
        handler[20] = ctypes.cast(spy := function(free), ctypes.c_void_p)
        sangi.clear_cache()
        handler[20] = address
        print(held)
    """
    assert script(source).stdout == "[]\n"


def test_a_reused_block_can_be_resized():
    recurring(MEBIBYTE)
    result = shifted(MEBIBYTE - 9999)
    for size in 5 * MEBIBYTE, 100:
        result.resize(size, refcheck=False)
        assert (result.sum(), result.ctypes.data % 64) == (min(size, MEBIBYTE - 9999), 0)
    del result
    assert sangi.cache_info().bytes == 0


def test_threads_never_share_a_block():
    def work(seed):
        x = noise(8192, complex, seed)
        results = []
        for turn in range(300):
            results = [*results[-2:], sangi.fft(x)]
            assert np.array_equal(results[0], results[-1])
            if turn % 50 == seed:
                sangi.clear_cache()
        assert_accurate(results[0], "fft", x)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))


@needs_linux
def test_a_loop_takes_no_page_faults():
    source = """
        import resource
        sangi.patch()
        x = np.ones((300, 400))
        def loop():
            before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
            for _ in range(50):
                [np.fft.irfft2(np.fft.fftshift(np.fft.rfft2(x))), scipy.fft.dstn(x), sangi.fft(x)]
            return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before
        print([loop(), loop()][1])
    """
    assert int(script(source).stdout) < 50


def test_results_outlive_the_module():
    source = """
        import builtins, gc, sys
        builtins.last = sangi.fft(np.ones(1 << 16))
        results = [sangi.fft(np.ones(1 << 16)) for _ in range(3)]
        for name in [name for name in sys.modules if name.startswith("sangi")]:
            del sys.modules[name]
        del sangi
        gc.collect()
        print(results.pop()[0].real)
    """
    done = script(source, PYTHONDEVMODE="1")
    assert (done.stdout, done.stderr) == ("65536.0\n", "")


def test_results_are_ordinary_arrays():
    for shape in (3, 4), (300, 4000):
        result = sangi.fft2(noise(shape, complex).T)
        assert result.flags.c_contiguous
        assert result.flags.owndata
        start = result.ravel()[:6].copy()
        result.resize(2 * result.size, refcheck=False)
        assert np.array_equal(result[:6], start)


def test_large_results_are_aligned():
    results = [sangi.fft(noise(n, complex)) for n in range(512, 532)]
    results += [sangi.dctn(noise((n, 1000), "f")) for n in (3, 30, 300)]
    assert {result.ctypes.data % 64 for result in results} == {0}
    assert get_handler_name() == "default_allocator"


def test_results_honour_the_users_memory_handler():
    def capsule_pointer(capsule, name):
        prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        return prototype(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name)

    # NumPy's C API, where PyDataMem_SetHandler is entry 304 and PyDataMem_GetHandler the next.
    table = ctypes.cast(capsule_pointer(_ARRAY_API, None), ctypes.POINTER(ctypes.c_void_p))
    set_handler = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)(table[304])
    default = ctypes.PYFUNCTYPE(ctypes.py_object)(table[305])()
    handler = ctypes.create_string_buffer(128 + 5 * ctypes.sizeof(ctypes.c_void_p))
    ctypes.memmove(handler, capsule_pointer(default, b"mem_handler"), len(handler))
    handler.value = b"users"
    new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, *[ctypes.c_void_p] * 3)
    name = ctypes.create_string_buffer(b"mem_handler")
    users = new_capsule(("PyCapsule_New", ctypes.pythonapi))(handler, name, None)

    x = noise(4096)
    functions = sangi.fft, sangi.dctn, sangi.RealFFT(4096).fft
    for capsule, expected in (default, "sangi_aligned"), (users, "users"):
        set_handler(capsule)
        try:
            names = {get_handler_name(function(x)) for function in functions}
        finally:
            set_handler(default)
        assert names == {expected}


@pytest.mark.parametrize("n", [1, 70, 1000, 50_000])
def test_a_result_is_aligned_and_traced_and_can_be_resized(n):
    x = noise(n, complex)
    sangi.fft(x)
    tracemalloc.start()
    result = sangi.fft(x)
    numpys = tracemalloc.DomainFilter(True, np.lib.tracemalloc_domain)
    sizes = [trace.size for trace in tracemalloc.take_snapshot().filter_traces([numpys]).traces]
    tracemalloc.stop()
    assert (sizes, result.ctypes.data % 64, result.flags.owndata) == ([x.nbytes], 0, True)
    result.resize(3 * n)
    assert np.array_equal(result, np.pad(sangi.fft(x), (0, 2 * n)))
