"""Finding the caches, and plans for machines that are not at hand."""

import io
import re
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import scipy.fftpack
from machines import KIB, MACHINES, MIB, needs_avx2, planning_for
from support import KINDS, assert_accurate, input_for, needs_linux, noise

import sangi_backend as sangi
from sangi_backend._core import calls, layout
from sangi_backend._core.native import describe, make_handle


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
        for name, options in KINDS * 4:
            lengths = np.exp(generator.dirichlet([0.5] * 3) * np.log(100_000)).astype(int) + 1
            lengths = [sangi.next_valid_size(n) if n % 3 else n for n in lengths]
            x = input_for(name, lengths, "fd"[generator.integers(2)])
            name, axis = (name + "n", {}) if x.size % 5 else (name, {"axis": x.size % 3})
            result = getattr(sangi, name)(x, **axis, **options)
            assert_accurate(result, name, x, **axis, **options)
            assert np.array_equal(getattr(sangi, name)(x, workers=8, **axis, **options), result)


def taken(machine, name, x, **options):
    """What `explain` would say of a call, after checking its result with any number of workers."""
    handles = []

    def make_and_keep(*arguments):
        handles.append(make_handle(*arguments))
        return handles[-1]

    with planning_for(machine), mock.patch(f"{layout.__name__}.make_handle", make_and_keep):
        result = getattr(sangi, name)(x, **options)
        assert_accurate(result, name, x, **options)
        assert np.array_equal(getattr(sangi, name)(x, workers=8, **options), result)
        return describe(handles[-1])


def algorithms_in(text):
    rows = re.findall(r"^ *([a-z-]+) \d+ .*?(?:, as (\S+))?$", text, re.M)
    return [own or first for first, own in rows]


# Each file of csrc/transforms, and a call of `explain` that takes it on a Zen 3.
PATHS = [
    ("bluestein", 100_003, {}),
    ("cooley-tukey", 50, {"rows": 1, "algorithm": "pfa"}),
    ("even-and-odd", 4097, {"kind": "dct1"}),
    ("even-and-odd", 255, {"kind": "dst1", "rows": 64}),
    ("extension", 100, {"kind": "dct1"}),
    ("four-step", 17 * 3011, {}),
    ("half-cosine", 100, {"kind": "dct2"}),
    ("half-length", 1000, {"kind": "rfft"}),
    ("hartley", 1125, {"kind": "irfft"}),
    ("makhoul", 135, {"kind": "dct2"}),
    ("matrix-product", 37, {"kind": "rfft"}),
    ("matrix-product", 46, {"dtype": "F"}),
    ("paired-columns", 67 * 71, {"kind": "rfft"}),
    ("prime-factor", 67 * 71, {"algorithm": "pfa"}),
    ("quarter-wave", 100, {"kind": "dct4"}),
    ("rader", 65537, {}),
    ("rader", 1009, {"kind": "rfft"}),
    ("real-butterflies", 1125, {"kind": "rfft"}),
    ("real-row", 16, {"kind": "rfft"}),
    ("codelet", 64, {}),
    ("three-phases", 4096, {}),
    ("widening", 15, {"kind": "rfft", "algorithm": "pfa"}),
]


@needs_avx2
@pytest.mark.parametrize(("path", "n", "options"), PATHS)
def test_each_algorithm_is_taken(path, n, options):
    with planning_for("Zen 3"):
        assert path in algorithms_in(explained(n, **options))


@needs_avx2
@pytest.mark.parametrize(("n", "isa"), [(22, "sse2"), (31, "sse2"), (38, "avx2"), (45, "avx2")])
@pytest.mark.parametrize("variety", [2, 3, 4])
def test_the_passes_around_a_short_row_fill_their_vectors(n, isa, variety):
    text = taken("Zen 3", "dct", noise(n, "f"), type=variety)
    assert re.search(r"\((\w+),", text)[1] == isa


def test_the_algorithms_that_explain_has_no_kind_for():
    with planning_for("toy"), mock.patch(f"{layout.__name__}.Call.remember"), sangi.patch():
        with mock.patch(f"{calls.__name__}.execute", wraps=calls.execute) as execute:
            sangi.fft(np.ones(9)), scipy.fftpack.rfft(np.ones(9)), sangi.stereo_fft(np.ones(18))
        firsts = [algorithms_in(describe(call.args[0]))[0] for call in execute.call_args_list]
    assert firsts == ["mirroring", "packing", "separation"]


def test_no_algorithm_is_left_out():
    files = {path.stem for path in (Path(__file__).parents[1] / "csrc/transforms").glob("*.c")}
    if not files:
        pytest.skip("needs a checkout")
    # Three that the others share, the three above, and the one of test_convolutions.py.
    others = {
        "algorithms",
        "fixed_taps",
        "two_sweeps",
        "mirroring",
        "packing",
        "separation",
        "cyclic",
    }
    assert files - others == {path.replace("-", "_") for path, *_ in PATHS}


# Each decision that `explain` prints, and a small call that takes it on the narrow toy.
DECISIONS = [
    ("along the lanes", "fft", (300,), "D", {}),
    ("across the lanes", "fft", (20, 40), "D", {"axis": 0}),
    ("three-phases", "fft", (1200,), "D", {}),
    ("bluestein", "fft", (1019,), "D", {}),
    ("half-length", "rfft", (3, 600), "d", {}),
    ("half-length", "rfft", (64,), "d", {}),
    ("three-phases", "fft", (4800,), "D", {}),
    *(
        ("never in the output", name, (5, n), dtype, {})
        for name, n, dtype in [("ifft", 1024, "D"), ("rfft", 4096, "f"), ("irfft", 1025, "D")]
    ),
    ("never in the output", "fft", (5, 2048), "d", {}),
    ("direct-rows", "fft", (3, 120), "D", {}),
    ("input buffered", "fft", (300,), "D", {"n": 400}),
    ("output buffered", "fft", (3000, 2), "F", {"axis": 0}),
    ("output buffered", "fft", (3000, 2), "f", {"axis": 0}),
    ("output buffered", "ifft", (3003, 2), "d", {"axis": 0}),
    ("output buffered", "fft", (1019, 40), "F", {"axis": 0}),
    ("looking ahead", "fft", (30, 120), "D", {}),
    ("looking ahead", "fftn", (18, 128), "D", {}),
    ("tiles at a time 4, looking ahead", "dct", (300, 12), "d", {}),
    *(
        (words, name, (80, 12, columns), dtype, {"axis": 1})
        for words, columns in [("looking ahead", 3), *(("across the lanes", n) for n in (7, 8, 41))]
        for name, dtype in [
            ("fft", "D"),
            ("rfft", "d"),
            ("irfft", "F"),
            ("dct", "f"),
            ("idst", "d"),
        ]
    ),
    ("prefetched", "dct", (12, 300), "d", {"axis": 0}),
    ("tiles at a time 8", "dct", (7, 40), "d", {"axis": 0}),
    ("first kernel loads, last kernel stores", "fft", (24, 24), "F", {"axis": 0}),
    *(
        (words, name, (n, 13), dtype, {"axis": 0})
        for words, names in [
            ("first kernel loads, last kernel stores", ("rfft", "ihfft", "fft")),
            ("across the lanes", ("dct", "idct", "dst", "idst")),
        ]
        for name in names
        for n, dtype in [(36, "d"), (42, "f"), (50, "d")]
    ),
    ("first kernel loads, last kernel stores", "irfft", (19, 21), "D", {"axis": 0}),
    ("first kernel loads, last kernel stores", "hfft", (22, 21), "F", {"axis": 0}),
    ("first kernel loads, last kernel stores", "rfft", (45, 21), "d", {"axis": 0}),
    ("in groups of 3", "dct", (40, 100, 3), "f", {"axis": 1}),
    ("channels 3", "dct", (40, 8, 3), "f", {"axis": 1}),
    ("repeats", "fft", (5, 20, 8), "D", {"axis": 1}),
    ("in-place-columns", "fft", (20, 40), "D", {"axis": 0}),
    *(
        ("in-place-columns", name, (rows, 67), dtype, {"axis": 0, "n": n})
        for name, dtype in [("rfft", "d"), ("ihfft", "f"), ("fft", "f"), ("ifft", "d")]
        for rows, n in [
            (36, 36),
            (50, 50),
            (90, 64),
            (2 * 11 * 11 * 13, None),
            (1, 640),
            (325, 600),
        ]
    ),
    *(("in-place-columns", "ifft", (rows, 131), "D", {"axis": 0, "n": 20}) for rows in (1, 7, 10, 19)),
    *(
        ("across the lanes", name, (rows, 100), dtype, {"s": (20, width)})
        for name, dtype, width in [("fftn", "F", 263), ("ifftn", "d", 131), ("rfftn", "d", 263)]
        for rows in (1, 9, 19)
    ),
    ("plane by plane", "fftn", (12, 16, 20), "D", {}),
    ("plane by plane", "rfftn", (30, 30, 40), "d", {"axes": (1, 2)}),
    ("plane by plane", "dctn", (9, 40, 20), "d", {"s": (12, 44, 18)}),
    *(
        ("band by band", name, shape, dtype, {"axes": (-2, -1)})
        for name, dtype in [("fftn", "D"), ("ifftn", "F"), ("fftn", "d"), ("ihfftn", "d")]
        for shape in [(32, 262), (2, 32, 262), (384, 263)]
    ),
    ("a temporary array", "irfftn", (6, 7), "D", {}),
    ("hermitian-fill", "fftn", (6, 7), "d", {}),
    *(
        ("hermitian-fill", name, shape, dtype, {"axes": (-2, -1)})
        for name, dtype in [("fftn", "d"), ("ifftn", "f")]
        for shape in [(20, 256), (3, 20, 275), (105, 270)]
    ),
    ("share the sequences", "fft", (64, 120), "D", {}),
    ("share each transform", "fft", (4800,), "D", {}),
    ("share each transform", "fft", (60, 3), "F", {"axis": 0}),
]


@pytest.mark.skipif(sangi.info().isa == "portable", reason="the toy has vectors")
@pytest.mark.parametrize(("words", "name", "shape", "dtype", "options"), DECISIONS)
def test_each_decision_is_taken(words, name, shape, dtype, options):
    assert words in taken("narrow toy", name, noise(shape, dtype), **options)


@pytest.mark.skipif(sangi.info().isa == "portable", reason="the toy has vectors")
@pytest.mark.parametrize("channels", [np.s_[:3], np.s_[::-1], np.s_[2::-1], np.s_[::2]], ids=str)
@pytest.mark.parametrize(
    ("name", "dtype"), [("dst", "f"), ("idst", "f"), ("rfft", "u1"), ("irfft", "F"), ("fft", "F")]
)
def test_cropped_and_flipped_colours(name, dtype, channels):
    x = (40 * abs(noise((41, 10, 5), "d"))).astype(dtype)
    if x.dtype.kind != "u":
        unwanted = np.setdiff1d(range(5), np.arange(5)[channels])
        x[..., unwanted] = np.nan
    assert "stacked-tiles" not in taken("Neoverse V2", name, x[..., channels], axis=1)


@pytest.mark.skipif(sangi.info().isa == "portable", reason="the toy has vectors")
def test_channels_that_lie_far_apart_are_not_prefetched_as_pixels():
    """A tile would prefetch all that lies between them, for each of its rows."""
    schedule = taken("narrow toy", "fft", np.asfortranarray(noise((2, 1009, 18), "F")), axis=1)
    assert "in groups of" in schedule
    assert "input prefetched" not in schedule


@pytest.mark.skipif(sangi.info().isa == "portable", reason="the toy has vectors")
def test_a_few_rows_are_left_to_the_processors_own_prefetcher():
    assert "prefetched" not in taken("narrow toy", "dct", noise((4, 900), "d"), axis=0)
    schedule = taken("narrow toy", "fft", np.asfortranarray(noise((3000, 2), "D")), axis=1)
    assert "input buffered" in schedule
    assert "prefetched" not in schedule


@needs_avx2
def test_the_first_step_keeps_rows_that_share_their_lines_in_order():
    x = noise((512, 1000), "f")
    assert "in-place-columns" in taken("Zen 3", "rfftn", x)
    assert "in-place-columns" not in taken("Zen 3", "rfftn", np.asfortranarray(x))


@needs_avx2
def test_rows_from_memory_are_opened_at_fewer_places():
    with planning_for("Zen 3"):
        assert "radices 16 " in explained(2048, dtype="F")
        distant = explained(2048, dtype="F", rows=3000)
    assert "radices 8 " in distant
    assert "never in the output" not in distant


@needs_avx2
def test_rows_from_memory_are_codelets_only_up_to_a_few_kilobytes():
    with planning_for("Zen 3"):
        assert "codelet" in explained(512)
        assert "three-phases" in explained(512, rows=6000)
        assert "codelet" in explained(512, dtype="F", rows=12000)


@needs_avx2
def test_the_schedule_follows_the_caches():
    with planning_for("Zen 3"):
        assert "looking ahead" in explained(1024, rows=40)
    with planning_for("Sapphire Rapids"):
        assert "looking ahead" not in explained(1024, rows=40)
