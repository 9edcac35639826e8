"""Simulate processors that are not at hand. Name either of: loops caches.

`loops` estimates the cycles of the hot loops with llvm-mca, beside the bound from their arithmetic.
`caches` counts, with Cachegrind, the misses that a cache's few ways cause in the planner's picks.
They run on x86-64, and need Debian's llvm-22, gcc-aarch64-linux-gnu and valgrind.
"""

from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from common import BUILD, ROOT, link_library

import sangi_backend as sangi

sys.path.append(str(ROOT / "tests"))
from machines import MACHINES


class Model(NamedTuple):
    cpu: str
    isa: str
    pipes: int  # for the arithmetic of whole vectors


MODELS = {
    "Skylake-SP": Model("skylake-avx512", "avx512", 2),
    "Sapphire Rapids": Model("sapphirerapids", "avx512", 2),
    "Neoverse V2": Model("neoverse-v2", "neon", 4),
}
RADICES = "(4|5|8|9|12|13|16)"
LOOPS = {
    "butterflies/passes": f"dif_{RADICES}",
    "butterflies/last_pass": f"last_pass_{RADICES}",
    "butterflies/fused_passes": f"fused_(load|store)_(INTERLEAVED|REALS)_{RADICES}",
    "butterflies/first_pass": f"first_pass_{RADICES}",
    "pointwise/postprocess": "along_forwards|postprocess_across|postprocess_columns",
    "pointwise/cosines": "cosines",
}
ARITHMETIC = re.compile(r"v(add|sub|mul|fn?m(add|sub)\d+)p[sd]\s|f(add|sub|mul|ml[as])\s+v")
SPILL = re.compile(r"%[yz]mm.*\(%r[sb]p\)|\(%r[sb]p\).*%[yz]mm|(ld|st)u?[rp]\s+q.*\[sp")
BLOCK_END = re.compile(r"^\.L\d+:$|^\t(?:j\w+|call|ret|bl?|b\.?(?!ic|sl)\w\w|[ct]bn?z)\b.*$", re.M)
ANALYSER = "llvm-mca-22"  # an old one silently models a Sapphire Rapids as a Skylake
ITERATIONS = 100
CASES = [
    *(("FFT", "DOUBLE", n, 1) for n in (1024, 4096, 16384, 65536, 48000)),
    *(("FFT", "FLOAT", n, 1) for n in (2048, 8192, 32768, 131072)),
    *(("FFT", "DOUBLE", n, n) for n in (128, 256, 512)),
    ("RFFT", "FLOAT", 1024, 512),
    ("DCT2", "DOUBLE", 256, 256),
    ("DCT2", "FLOAT", 1024, 512),
]


@cache
def folder_for(isa: str) -> Path:
    if isa != "neon":
        return BUILD
    folder = BUILD.with_name("models")
    variables = os.environ | {"CC": "aarch64-linux-gnu-gcc"}
    subprocess.check_call([sys.executable, ROOT / "tools/run_meson.py", folder], env=variables)
    return folder


@cache
def assembly(isa: str, bits: int, source: str) -> str:
    """This processor may lack AVX-512, so that build is made from the command for SSE2."""
    folder, built = folder_for(isa), "sse2" if isa == "avx512" else isa
    command = next(
        re.sub(r" -MD .*", "", entry["command"]).replace(built, isa)
        for entry in json.loads((folder / "compile_commands.json").read_text())
        if f"{built}_{bits}" in entry["output"] and entry["file"].endswith(f"{source}.c")
    )
    flags = ["-mavx512f", "-mfma"] if isa == "avx512" else []
    path = ROOT / "csrc/kernels" / f"{source}.c"
    words = [*shlex.split(command), *flags, "-S", "-o-", path]
    return subprocess.check_output(words, cwd=folder, text=True)


def hot_blocks(text: str, names: str) -> dict[str, list[str]]:
    """A butterfly is straight code, so it is the block of its function with the most arithmetic."""
    found = {}
    for match in re.finditer(rf"^({names})(?:_[a-z0-9]+_\d\d)?(?:\.\S+)?:$", text, re.M):
        body = text[match.end() : text.index(".cfi_endproc", match.end())]
        blocks = [re.findall(r"^\t([a-z].*)", block, re.M) for block in BLOCK_END.split(body)]
        found[match[1]] = max(blocks, key=lambda block: (count(ARITHMETIC, block), -len(block)))
    return found


def count(pattern: re.Pattern[str], lines: list[str]) -> int:
    return sum(bool(pattern.search(line)) for line in lines)


def cycles(model: Model, lines: list[str]) -> float:
    target = "aarch64" if model.isa == "neon" else "x86_64"
    options = f"-mtriple={target}", f"-mcpu={model.cpu}", f"-iterations={ITERATIONS}"
    report = subprocess.check_output([ANALYSER, *options], input="\n".join(lines), text=True)
    return int(re.findall(r"Total Cycles:\s+(\d+)", report)[0]) / ITERATIONS


def loops() -> None:
    if not shutil.which(ANALYSER):
        sys.exit(f"{ANALYSER} is missing: install Debian's llvm-22")
    for title, model in MODELS.items():
        folder_for(model.isa)
        for bits in 32, 64:
            with ThreadPoolExecutor() as pool:
                texts = list(pool.map(partial(assembly, model.isa, bits), LOOPS))
            rows = []
            for text, names in zip(texts, LOOPS.values(), strict=True):
                for name, lines in hot_blocks(text, names).items():
                    took, bound = cycles(model, lines), count(ARITHMETIC, lines) / model.pipes
                    rows.append((took / bound, took, bound, count(SPILL, lines) / len(lines), name))
            mean = geometric_mean(row[0] for row in rows)
            print(f"{title}, float{bits}, simulated: {mean:.2f} times the bound in the mean")
            print(f"  {'loop':18}{'cycles':>8}{'bound':>8}{'ratio':>7}{'spills':>8}")
            for ratio, took, bound, spills, name in sorted(rows, reverse=True):
                print(f"  {name:18}{took:8.1f}{bound:8.1f}{ratio:7.2f}{spills:8.0%}", flush=True)


def misses(program: Path, title: str, case: tuple[str, str, int, int], ways: int | None) -> int:
    """In the first cache. Cachegrind has no AVX-512, and SSE2 stands in for NEON."""
    machine = MACHINES[title]
    caches = machine.level1, machine.level2, machine.level3
    first = machine.level1
    geometry = f"--D1={first.bytes},{first.ways if ways is None else ways},64"
    numbers = [min(machine.vector_bytes, 32), *(n for c in caches for n in (c.bytes, c.ways))]
    numbers += [*(getattr(sangi.lib, f"SANGI_{name}") for name in case[:2]), *case[2:]]
    tool = "valgrind", "--tool=cachegrind", "--cache-sim=yes", "--cachegrind-out-file=/dev/null"
    done = subprocess.run(
        [*tool, geometry, program, *map(str, numbers)], capture_output=True, text=True, check=True
    )
    return int(re.findall(r"D1 +misses: +([\d,]+)", done.stderr)[0].replace(",", ""))


def caches() -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        program = Path(folder, "misses")
        link_library(program, ROOT / "benchmarks/misses.c")
        for title in MODELS:
            many = MACHINES[title].level1.bytes // 256  # which leaves four sets
            real = pool.map(partial(misses, program, title, ways=None), CASES)
            ideal = pool.map(partial(misses, program, title, ways=many), CASES)
            ratios = [a / b for a, b in zip(real, ideal, strict=True)]
            print(f"{title}, simulated: misses of the first cache, over those with {many} ways")
            for (kind, precision, n, rows), ratio in zip(CASES, ratios, strict=True):
                print(f"  {kind.lower():5}{precision.lower():7}{rows:4} x {n:<7}{ratio:6.2f}")
            print(f"  mean {geometric_mean(ratios):.2f}", flush=True)


if __name__ == "__main__":
    for benchmark in loops, caches:
        if benchmark.__name__ in sys.argv or len(sys.argv) == 1:
            benchmark()
