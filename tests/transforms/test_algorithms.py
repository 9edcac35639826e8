"""Each algorithm is taken where it should be. test_lengths.py judges their values."""

import re
from unittest import mock

import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from machines import needs_avx2, planning_for
from plans import explained, taken
from support import ROOT, noise

import sangi_backend as sangi
from sangi_backend._core import calls
from sangi_backend._core.native import describe


def algorithms_in(text):
    rows = re.findall(r"^ *([a-z-]+) \d+ .*?(?:, as (\S+))?$", text, re.M)
    return [own or first for first, own in rows]


# Each file of csrc/transforms, and a call of `explain` that takes it on a Zen 3.
PATHS = [
    ("bluestein", 100_003, {}),
    ("cooley-tukey", 50, {"rows": 1, "algorithm": "pfa"}),
    ("extension", 100, {"kind": "dct1"}),
    ("four-step", 17 * 3011, {}),
    ("half-cosine", 100, {"kind": "dct2"}),
    ("half-length", 1000, {"kind": "rfft"}),
    ("hartley", 1125, {"kind": "irfft"}),
    ("makhoul", 135, {"kind": "dct2"}),
    ("prime-factor", 67 * 71, {"algorithm": "pfa"}),
    ("quarter-wave", 100, {"kind": "dct4"}),
    ("rader", 65537, {}),
    ("rader", 1009, {"kind": "rfft"}),
    ("real-butterflies", 3 * 1009, {"kind": "rfft"}),
    ("codelet", 64, {}),
    ("three-phases", 4096, {}),
    ("widening", 1013 * 1009, {"kind": "rfft"}),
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
    with planning_for("toy"), mock.patch.object(calls.Operation, "remember"), sangi.patch():
        with mock.patch(f"{calls.__name__}.execute", wraps=calls.execute) as execute:
            sangi.fft(np.ones(9)), scipy.fftpack.rfft(np.ones(9)), sangi.stereo_fft(np.ones(18))
        firsts = [algorithms_in(describe(call.args[0]))[0] for call in execute.call_args_list]
    assert firsts == ["hermitian-row", "packing", "separation"]


def test_no_algorithm_is_left_out():
    files = {path.stem for path in (ROOT / "csrc/transforms").glob("*.c")}
    if not files:
        pytest.skip("needs a checkout")
    # Three that the others share, the three above, and the one of test_convolutions.py.
    others = {
        "algorithms",
        "fixed_taps",
        "two_sweeps",
        "hermitian_row",
        "packing",
        "separation",
        "cyclic",
    }
    assert files - others == {path.replace("-", "_") for path, *_ in PATHS}
