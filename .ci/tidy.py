"""Run clang-tidy over the C, with the flags of `make build`: tidy.py CLANG_TIDY."""

import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "native"
ONLY_FOR_GCC = ("-mstringop", "-mtune-ctrl")


def budget(source: Path) -> list[str]:
    """The analyser follows the paths of each function until it has visited this many states.

    Each kernel is unrolled arithmetic, which uses up any budget.
    """
    brief = 3_000 if source.is_relative_to(ROOT / "csrc/kernels") else 15_000
    states = brief if os.environ.get("SANGI_TEST_BRIEF") else 225_000
    return ["-Xclang", "-analyzer-config", "-Xclang", f"max-nodes={states}"]


def flags_for_clang(command: str) -> list[str]:
    flags = []
    for word in shlex.split(command):
        if word.startswith("-I"):
            flags.append(f"-I{(BUILD / word[2:]).resolve()}")
        elif word.startswith(("-D", "-std", "-W", "-m")) and not word.startswith(ONLY_FOR_GCC):
            flags.append(word)
    return flags


def builds_to_check(source: Path, builds: list[str]) -> list[str]:
    """Choose among a file's compiler commands, which come widest first."""
    if source.name == "table.c":  # the smallest file stands for each instruction set's header
        return builds
    if source.name == "short_rows.c":  # wide vectors repeat one function for a hundred more lengths
        return [build for build in builds if "simd/portable.h" not in build][-1:] or builds[:1]
    return builds[:1]


builds_of = defaultdict(list)
for entry in json.loads((BUILD / "compile_commands.json").read_text()):
    builds_of[(BUILD / entry["file"]).resolve()].append(entry["command"])
commands = [
    [sys.argv[1], "--quiet", source, "--", *budget(source), *flags_for_clang(build)]
    for source, builds in builds_of.items()
    if source.is_relative_to(ROOT / "csrc")
    for build in builds_to_check(source, builds)
]
with ThreadPoolExecutor(os.cpu_count()) as pool:
    results = list(pool.map(lambda c: subprocess.run(c, capture_output=True, text=True), commands))
failures = [result.stdout + result.stderr for result in results if result.returncode]
print(*failures, f"clang-tidy: {len(results)} checked, {len(failures)} with findings", sep="\n")
sys.exit(bool(failures) or not results)
