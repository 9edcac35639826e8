"""The cffi module `sangi_backend._native`. Its declarations are read from the C headers.

As a command, this writes the module's C for Meson to compile: build_ffi.py OUTPUT.
"""

import sys
from pathlib import Path

from cffi import FFI

SOURCES = Path(__file__).resolve().parent / "csrc"
HEADERS = (
    "sangi.h",
    "sangi_signal.h",
    "system/machine.h",
    "kernels/frames/interface.h",
    "kernels/signal/interface.h",
    "planner/loops.h",
    "planner/optimisations.h",
    "signal/boundary.h",
    "signal/frames_plan.h",
    "signal/linear_plan.h",
    "python/bridge.h",
)


def declarations(header: str) -> str:
    text = (SOURCES / header).read_text("utf-8")
    return text.partition("/* cffi: begin */")[2].partition("/* cffi: end */")[0]


builder = FFI()
for header in HEADERS:
    builder.cdef(declarations(header).replace("SANGI_API ", ""))
builder.set_source("sangi_backend._native", '#include "python/bridge.h"')

if __name__ == "__main__":
    builder.emit_c_code(sys.argv[1])
