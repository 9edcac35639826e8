"""The layout of the C: the check of its layers, and the planner with nothing under it."""

import subprocess

import pytest
from support import ROOT, python


@pytest.mark.parametrize(
    ("file", "line", "complaint"),
    [
        ("planner/a.c", '#include "api/plan.h"', "on a layer above planner/"),
        ("sweeps/a.h", "#include <pthread.h>", "belongs in system/"),
        ("simd/a.h", "__builtin_prefetch(p);", "belongs in system/compiler.h"),
        ("kernels/a.c", "#pragma GCC unroll 4", "belongs in system/compiler.h"),
        ("attic/a.c", "", "not among the layers"),
    ],
)
def test_an_include_that_looks_up_is_refused(tmp_path, file, line, complaint):
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text(line)
    done = python(".ci/layers.py", tmp_path, check=False)
    assert done.returncode == 1
    assert complaint in done.stderr


def test_planner_alone(tmp_path):
    """A call of the system or of a kernel would crash, since neither is linked."""
    folders = "planner", "passes", "sweeps", "transforms"
    sources = [path for folder in folders for path in ROOT.glob(f"csrc/{folder}/*.c")]
    sources += ROOT / "csrc/api/fast_lengths.c", ROOT / "tests/c/planner.c"
    unlinked = "-static", "-Wl,--unresolved-symbols=ignore-all"
    program = tmp_path / "planner"
    subprocess.check_call(["cc", *unlinked, f"-I{ROOT}/csrc", *sources, "-lm", "-o", program])
    assert subprocess.check_output([program], text=True) == "the planner's tests passed\n"
