"""A program that fits in memory on NumPy and SciPy fits on sangi."""

import pytest
from support import needs_linux, script

pytestmark = needs_linux
START = """
        import resource, scipy.signal as S
        sangi.patch()
        def leave_room(mebibytes):
            size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (size + (mebibytes << 20), -1))
"""


def passes(source):
    return script(START + source, MALLOC_ARENA_MAX="1").stdout == ""


@pytest.mark.parametrize(
    "call",
    ["np.fft.fft(x)", "np.fft.fft(x[:1_000_003])", "np.fft.irfft2(x.reshape(2048, -1))"],
)
def test_nothing_large_is_kept_under_a_limit(call):
    assert passes(f"""
        leave_room(240)
        x = np.ones(4 << 20, complex)
        for _ in range(3):
            {call}
        del x
        np.ones(208 << 17)
    """)


@pytest.mark.parametrize(
    ("arrays", "call", "room"),
    [
        ("np.ones((3000, 3000), 'B'), np.ones((3, 3), 'B')", "S.convolve2d(a, b)", 20),
        (
            "np.ones((3000, 3000), 'h'), np.ones((3, 3), 'h')",
            "S.correlate2d(a, b, 'same', 'symm')",
            30,
        ),
        ("np.ones((2000, 2000)), np.ones((3, 3))", "S.convolve2d(a, b, 'same', 'fill', 2)", 40),
        ("np.ones(9_000_000, 'b'), np.ones(5, 'b')", "S.convolve(a, b)", 20),
        ("[np.ones((1_000_000, 2), 'F')] * 2", "S.correlate2d(a, b, 'valid')", 32),
        (
            "np.ones((1500, 1500), 'f'), np.ones((1500, 1499), 'f')",
            "S.convolve2d(a, b, 'valid')",
            8,
        ),
        ("np.ones((120, 160, 2), 'f'), np.ones(3, 'f')", "sangi.signal.Filter(b)(a)", 8),
    ],
)
def test_a_call_needs_little_beside_its_result(arrays, call, room):
    assert passes(f"""
        a, b = {arrays}
        sangi.signal
        leave_room({room})
        {call}
    """)


@pytest.mark.parametrize(
    "call",
    [
        "sangi.fft(np.broadcast_to(1j, (4500, 1024)))",
        "sangi.dct(np.broadcast_to(True, (4500, 1024)))",
        "np.fft.rfft(np.broadcast_to(True, (4500, 1024)))",
        "sangi.fftshift(np.broadcast_to(1j, (4500, 1024)))",
        "sangi.fft(np.broadcast_to(1j, 500_009))",
        "sangi.FFTEngine(1_000_003)",
        "S.convolve2d(np.broadcast_to(1.0, (3000, 3000)), np.ones((3, 3)), boundary='symm')",
        "S.periodogram(np.broadcast_to(1.0, 2_000_000))",
        "S.ShortTimeFFT(np.ones(64), 32, 1).stft(np.broadcast_to(1.0, 2_000_000))",
        "sangi.signal.Filter(np.broadcast_to(1.0, 1_000_000))([1.0])",
    ],
)
def test_the_cache_is_emptied_before_a_memory_error(call):
    assert passes(f"""
        for _ in range(2):
            sangi.fftshift(np.broadcast_to(np.uint8(1), 200 << 20))
        assert sangi.cache_info().bytes > 200 << 20
        leave_room(16)
        {call}
        assert sangi.cache_info().bytes < 200 << 20
    """)
