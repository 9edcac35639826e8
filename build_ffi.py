"""The cffi module `sangi_backend._native`. Its declarations are read from sangi.h.

As a command, this writes the module's C for Meson to compile: build_ffi.py OUTPUT.
"""

import sys
from pathlib import Path

from cffi import FFI

SOURCES = Path(__file__).resolve().parent / "csrc"


def declarations(header: str) -> str:
    text = (SOURCES / header).read_text("utf-8")
    return text.partition("/* cffi: begin */")[2].partition("/* cffi: end */")[0]


builder = FFI()
builder.cdef(declarations("sangi.h").replace("SANGI_API ", "") + declarations("python/bridge.h"))
builder.set_source("sangi_backend._native", '#include "python/bridge.h"')

if __name__ == "__main__":
    builder.emit_c_code(sys.argv[1])
