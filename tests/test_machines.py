"""Finding the caches, and plans for machines that are not at hand."""

import io
import re
from pathlib import Path

import numpy as np
import pytest
from machines import KIB, MACHINES, MIB, needs_avx2, planning_for
from support import KINDS, assert_accurate, input_for, needs_linux

import sangi_backend as sangi


def explained(*arguments, **options):
    text = io.StringIO()
    sangi.explain(*arguments, file=text, **options)
    return text.getvalue()


@needs_linux
def test_the_list_of_caches(tmp_path):
    names = "level", "type", "size", "ways_of_associativity"
    caches = ["1 Instruction 32K 8", "1 Data 48K 12", "2 Unified 2M", "4 Unified nonsense -1"]
    for index, words in enumerate(caches):
        (tmp_path / f"index{index}").mkdir()
        for name, word in zip(names, words.split(), strict=False):
            (tmp_path / f"index{index}" / name).write_text(word + "\n")
    found = [sangi.lib._listed_cache(bytes(tmp_path), level) for level in (1, 2, 3, 4)]
    expected = [(48 * KIB, 12), (2 * MIB, 0), (0, 0), (0, 0)]
    assert [(cache.bytes, cache.ways) for cache in found] == expected


def test_this_machine_is_plausible():
    machine = sangi.lib._this_machine()
    assert (machine.level1.bytes // machine.level1.ways).bit_count() == 1
    assert 16 * KIB <= machine.level1.bytes <= machine.level2.bytes
    assert (machine.vector_bytes, machine.cpus) == (0, 0)


@pytest.mark.parametrize("machine", MACHINES)
def test_plans_for_any_machine_are_right(machine):
    generator = np.random.default_rng(list(MACHINES).index(machine))
    with planning_for(machine):
        assert f"caches of {MACHINES[machine].level1.bytes // KIB} KiB" in explained(8)
        for name, options in KINDS * 8:
            lengths = np.exp(generator.dirichlet([0.5] * 3) * np.log(100_000)).astype(int) + 1
            lengths = [sangi.next_valid_size(n) if n % 3 else n for n in lengths]
            x = input_for(name, lengths, "fd"[generator.integers(2)])
            name, axis = (name + "n", {}) if x.size % 5 else (name, {"axis": x.size % 3})
            result = getattr(sangi, name)(x, **axis, **options)
            assert_accurate(result, name, x, **axis, **options)
            assert np.array_equal(getattr(sangi, name)(x, workers=8, **axis, **options), result)


# Each file of csrc/transforms, and a call of `explain` that takes it on a Zen 3.
PATHS = {
    "bluestein": (100_003, {}),
    "cooley-tukey": (50, {"rows": 1, "algorithm": "pfa"}),
    "extension": (100, {"kind": "dct1"}),
    "four-step": (17 * 3011, {}),
    "half-cosine": (100, {"kind": "dct2"}),
    "half-length": (1000, {"kind": "rfft"}),
    "hartley": (1125, {"kind": "irfft"}),
    "makhoul": (135, {"kind": "dct2"}),
    "matrix-product": (37, {"kind": "rfft"}),
    "paired-columns": (67 * 71, {"kind": "rfft"}),
    "prime-factor": (67 * 71, {"algorithm": "pfa"}),
    "quarter-wave": (100, {"kind": "dct4"}),
    "rader": (65537, {}),
    "real-butterflies": (1125, {"kind": "rfft"}),
    "real-rader": (1009, {"kind": "rfft"}),
    "real-row": (16, {"kind": "rfft"}),
    "short-row": (64, {}),
    "three-phases": (4096, {}),
    "widening": (15, {"kind": "rfft", "algorithm": "pfa"}),
}


@needs_avx2
@pytest.mark.parametrize("path", PATHS)
def test_each_algorithm_is_taken(path):
    n, options = PATHS[path]
    with planning_for("Zen 3"):
        rows = re.findall(r"^ *([a-z-]+) \d+.*?(?:, as (\S+))?$", explained(n, **options), re.M)
    assert path in [own or first for first, own in rows]


def test_no_algorithm_is_left_out():
    files = {path.stem for path in (Path(__file__).parents[1] / "csrc/transforms").glob("*.c")}
    if not files:
        pytest.skip("needs a checkout")
    unexplained = {"algorithms", "separation"}  # the list itself, and stereo_fft's only way
    assert files - unexplained == {path.replace("-", "_") for path in PATHS}


@needs_avx2
def test_the_schedule_follows_the_caches():
    with planning_for("Zen 3"):
        assert "prefetched" in explained(1024, rows=40)
    with planning_for("Sapphire Rapids"):
        assert "prefetched" not in explained(1024, rows=40)
