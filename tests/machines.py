"""Processors as data, and a way to have the library plan for one of them."""

from contextlib import contextmanager

import pytest

import sangi_backend as sangi

KIB, MIB = 1 << 10, 1 << 20
_FIELDS = "vector_bytes", "level1", "level2", "level3", "cpus", "thread_cycles", "prefetches_near"
# A cache is its bytes and its ways. The library keeps these addresses, so they are never freed.
MACHINES = {
    name: sangi.ffi.new("struct machine *", dict(zip(_FIELDS, figures, strict=True)))
    for name, *figures in [
        ("Zen 3", 32, (32 * KIB, 8), (512 * KIB, 8), (32 * MIB, 16), 0, 60_000, True),
        ("Zen 5", 64, (48 * KIB, 12), (MIB, 16), (32 * MIB, 16), 0, 60_000, True),
        ("Skylake-SP", 64, (32 * KIB, 8), (MIB, 16), (33 * MIB, 11), 0, 60_000, False),
        ("Sapphire Rapids", 64, (48 * KIB, 12), (2 * MIB, 16), (105 * MIB, 15), 0, 60_000, False),
        ("Neoverse V2", 16, (64 * KIB, 4), (2 * MIB, 8), (36 * MIB, 16), 0, 60_000, False),
        ("Apple M1", 16, (128 * KIB, 8), (3 * MIB, 12), (0, 0), 0, 60_000, False),
        ("narrow toy", 16, (2 * KIB, 2), (8 * KIB, 4), (64 * KIB, 8), 8, 50, False),
        ("toy", 0, (2 * KIB, 2), (8 * KIB, 4), (64 * KIB, 8), 8, 50, True),
    ]
}


@contextmanager
def planning_for(name):
    """With the host's kernels: its widest that are no wider than the machine's."""
    sangi.lib._pretend_machine(MACHINES[name])
    sangi.clear_cache()
    try:
        yield
    finally:
        sangi.lib._pretend_machine(sangi.ffi.NULL)
        sangi.clear_cache()


needs_avx2 = pytest.mark.skipif(
    sangi.info().isa not in ("avx2", "avx512"), reason="Zen 3's plans need its kernels"
)
