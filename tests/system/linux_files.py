"""The C that reads Linux's files, built alone so that it can read made-up ones."""

import subprocess
import tempfile
from functools import cache

import cffi
import pytest
from support import ROOT

ffi = cffi.FFI()
ffi.cdef("""
    struct cache { int64_t bytes, ways; };
    struct cache listed_cache(const char *folder, int level, int *cpus);
    int quota_cpus(const char *process);
""")


@cache
def library():
    if not (ROOT / "csrc").is_dir():
        pytest.skip("needs a checkout")
    with tempfile.TemporaryDirectory() as folder:
        files = "system/sysfs.c", "system/quota.c"
        command = "cc", "-shared", "-fPIC", "-I.", *files, "-o", f"{folder}/files.so"
        subprocess.check_call(command, cwd=ROOT / "csrc")
        return ffi.dlopen(f"{folder}/files.so")
