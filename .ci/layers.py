"""Fail if a C file includes what is above its layer or outside C99, or speaks to one compiler."""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["sangi"]["c-layers"]
C99 = {"fenv", "float", "inttypes", "limits", "math", "string"} | {
    f"std{name}" for name in ("arg", "bool", "def", "int", "io", "lib")
}
OUTSIDE_HEADERS_ALLOWED = {"system", "simd", "python"}  # the system's, intrinsics, and Python's
DIALECT = re.compile(
    r"\b(__(attribute|builtin|atomic|sync|asm|extension|typeof|int128|thread|declspec|forceinline"
    r"|restrict|GNUC|clang|x86_64|aarch64)\w*|_MSC_VER|_Interlocked\w+|_Pragma|asm|typeof)\b"
    r"|#\s*pragma"
)
DIALECT_ALLOWED = {"compiler.h", "sangi.h"}  # the public header can include none of ours


def dialects(sources: Path) -> Iterator[str]:
    for path in sorted(sources.glob("**/*.[ch]")):
        if path.name not in DIALECT_ALLOWED and (word := DIALECT.search(path.read_text())):
            yield f"{path}: {word[0]} is not C99, so it belongs in system/compiler.h"


def faults(sources: Path) -> Iterator[str]:
    yield from dialects(sources)
    for path in sorted(sources.glob("*/**/*.[ch]")):
        layer = path.relative_to(sources).parts[0]
        if layer not in LAYERS:
            yield f"{path}: {layer}/ is not among the layers in pyproject.toml"
            continue
        allowed = LAYERS[LAYERS.index(layer) :]
        for mark, name in re.findall(r'#\s*include\s*([<"])(.+)[>"]', path.read_text()):
            if mark == '"' and "/" in name and name.partition("/")[0] not in allowed:
                yield f"{path}: {name} is on a layer above {layer}/"
            is_standard = name.removesuffix(".h") in C99
            if mark == "<" and not is_standard and layer not in OUTSIDE_HEADERS_ALLOWED:
                yield f"{path}: <{name}> is not C99, so it belongs in system/ or simd/"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "csrc")) or None)
