"""Compile csrc/ into object files, in parallel, and only those that are out of date.

The kernels are compiled once for each instruction set and precision, and the rest once. As a
command, this links the objects, with any further sources and flags, into a library or program:

    python build_objects.py build/libsangi.so -shared

CC and CFLAGS are honoured, and SANGI_WARNINGS_ARE_ERRORS adds -Werror.
"""

from __future__ import annotations

import hashlib
import os
import runpy
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
SOURCES = ROOT / "csrc"
GENERATED = ROOT / "build" / "generated"
LIBRARIES = ["m", "pthread"]

# Fusing is left to the source, so that every compiler and every code path rounds alike.
FLAGS = [
    *("-std=c99", "-O2", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off", "-fno-math-errno"),
    *("-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wvla"),
    *("-D_DEFAULT_SOURCE", "-D_DARWIN_C_SOURCE", f"-I{SOURCES}", f"-I{GENERATED}"),
]
# GCC's own vectoriser and `rep stos` make the small structures that describe a job slow to fill.
GCC_X86_FLAGS = [
    "-fno-tree-slp-vectorize",
    "-mstringop-strategy=libcall",
    "--param=sra-max-scalarization-size-Ospeed=256",
]
INSTRUCTION_SETS: dict[str, dict[str, list[str]]] = {
    "x86_64": {"avx512": ["-mavx512f", "-mfma"], "avx2": ["-mavx2", "-mfma"]},
    "aarch64": {"neon": []},
}


class BuildError(Exception):
    """The C could not be compiled; the message says what to do."""


def compiler() -> list[str]:
    command = shlex.split(os.environ.get("CC") or "cc")
    extra = f"{os.environ.get('CFLAGS', '')} {os.environ.get('ARCHFLAGS', '')}"
    strict = ["-Werror"] if os.environ.get("SANGI_WARNINGS_ARE_ERRORS") else []
    return [*command, *FLAGS, *strict, *shlex.split(extra)]


def predefined_macros(command: list[str]) -> str:
    try:
        return subprocess.check_output([*command, "-dM", "-E", "-xc", os.devnull], text=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise BuildError(
            f"sangi needs a C compiler, and {command[0]!r} does not run ({error}). Install gcc or "
            "clang (Debian: apt install build-essential; macOS: xcode-select --install), or "
            "name yours in the CC variable."
        ) from None


def variants(macros: str) -> dict[str, list[str]]:
    """The flags of each build of the kernels, for the architecture that the compiler targets."""
    sets: dict[str, list[str]] = {}
    for architecture, its_sets in INSTRUCTION_SETS.items():
        if f"#define __{architecture}__ " in macros:
            sets.update(its_sets)
    names = [*sets, "portable"]
    narrower = dict(zip(names, [*names[1:], "portable"], strict=True))
    builds = [(name, bits) for name in names for bits in (32, 64)]
    return {
        f"{name}_{bits}": [
            *sets.get(name, []),
            f'-DSIMD_HEADER="simd/{name}.h"',
            f'-DISA_NAME="{name}"',
            f"-DNARROWER={narrower[name]}_{bits}",
            f"-DPRECISION={bits}",
            f"-DVARIANT={name}_{bits}",
        ]
        for name, bits in [*builds, ("portable", 80)]
    }


def generate_headers() -> None:
    GENERATED.mkdir(parents=True, exist_ok=True)
    for name, text in runpy.run_path(str(SOURCES / "kernels" / "generate.py"))["headers"]().items():
        path = GENERATED / name
        if not path.exists() or path.read_text() != text:
            path.write_text(text)


def is_current(target: Path) -> bool:
    try:
        rule = target.with_suffix(".d").read_text().replace("\\\n", " ")
        built = target.stat().st_mtime
        return all(Path(name).stat().st_mtime <= built for name in shlex.split(rule)[1:])
    except OSError:
        return False


def compile_one(command: list[str], source: Path, target: Path) -> None:
    if not is_current(target):
        target.unlink(missing_ok=True)
        if subprocess.call([*command, "-MMD", "-c", str(source), "-o", str(target)]):
            raise BuildError(f"{command[0]} could not compile {source}; its messages are above.")


def build_objects() -> list[str]:
    command = compiler()
    macros = predefined_macros(command)
    builds = variants(macros)
    if "__x86_64__" in macros and "__clang__" not in macros:
        command += GCC_X86_FLAGS
    digest = hashlib.sha256(repr((command, macros, builds)).encode()).hexdigest()[:12]
    folder = ROOT / "build" / f"objects-{digest}"
    folder.mkdir(parents=True, exist_ok=True)
    generate_headers()
    jobs = [
        ([*command, *flags], source, folder / f"{source.parent.name}_{source.stem}{suffix}.o")
        for source in sorted(SOURCES.glob("*/*.c"))
        for suffix, flags in (
            [(f"_{name}", flags) for name, flags in builds.items()]
            if source.parent.name == "kernels" and source.stem != "selection"
            else [("", [])]
        )
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda job: compile_one(*job), jobs))
    return [str(target) for _, _, target in jobs]


if __name__ == "__main__":
    try:
        link = [*compiler(), "-o", *sys.argv[1:], *build_objects()]
    except BuildError as failure:
        sys.exit(str(failure))
    sys.exit(subprocess.call([*link, *(f"-l{name}" for name in LIBRARIES)]))
