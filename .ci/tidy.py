"""Run clang-tidy over the C, with the build's own flags: tidy.py CLANG_TIDY."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import build_objects as build

variants = build.variants(build.predefined_macros(build.compiler()))
widest = next(iter(variants))
# One build of each kernel, and every instruction set's header by way of the smallest kernel file.
commands = [
    [sys.argv[1], "--quiet", str(source), "--", *build.FLAGS, *flags]
    for source in sorted(build.SOURCES.glob("*/*.c"))
    for name, flags in variants.items()
    if name == widest or source.name == "table.c"
]
with ThreadPoolExecutor(2) as pool:
    results = list(pool.map(lambda c: subprocess.run(c, capture_output=True, text=True), commands))
failures = [result.stdout + result.stderr for result in results if result.returncode]
print(*failures, f"clang-tidy: {len(results)} checked, {len(failures)} with findings", sep="\n")
sys.exit(bool(failures))
