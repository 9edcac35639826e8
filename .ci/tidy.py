"""Run clang-tidy over the C, with the flags of `make build`: tidy.py CLANG_TIDY."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "native"


def flags_for_clang(command: str) -> list[str]:
    flags = []
    for word in shlex.split(command):
        if word.startswith("-I"):
            flags.append(f"-I{(BUILD / word[2:]).resolve()}")
        elif word.startswith(("-D", "-std", "-W", "-m")) and "stringop" not in word:
            flags.append(word)
    return flags


# The widest build of each kernel, which is listed first, and every instruction set's header by way
# of the smallest kernel file.
commands, seen = [], set()
for entry in json.loads((BUILD / "compile_commands.json").read_text()):
    source = (BUILD / entry["file"]).resolve()
    if source.is_relative_to(ROOT / "csrc") and (source not in seen or source.name == "table.c"):
        seen.add(source)
        commands.append([sys.argv[1], "--quiet", source, "--", *flags_for_clang(entry["command"])])
with ThreadPoolExecutor(os.cpu_count()) as pool:
    results = list(pool.map(lambda c: subprocess.run(c, capture_output=True, text=True), commands))
failures = [result.stdout + result.stderr for result in results if result.returncode]
print(*failures, f"clang-tidy: {len(results)} checked, {len(failures)} with findings", sep="\n")
sys.exit(bool(failures) or not results)
