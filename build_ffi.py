"""The cffi module `sangi_backend._native`. Its declarations are read from sangi.h."""

from pathlib import Path

import numpy as np
from cffi import FFI

SOURCES = Path("csrc")


def declarations(header: str) -> str:
    text = (SOURCES / header).read_text()
    return text.partition("/* cffi: begin */")[2].partition("/* cffi: end */")[0]


builder = FFI()
builder.cdef(declarations("sangi.h").replace("SANGI_API ", "") + declarations("numpy_bridge.h"))
builder.set_source(
    "sangi_backend._native",
    '#include "numpy_bridge.h"',
    include_dirs=[str(SOURCES), np.get_include()],
    depends=[str(SOURCES / "numpy_bridge.h")],
    define_macros=[("Py_LIMITED_API", "0x030B0000")],
    extra_compile_args=["-g0"],
    py_limited_api=True,
)
