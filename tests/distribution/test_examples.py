"""The examples, and the Python in the README and the manual."""

import re
import subprocess
import sys

import pytest
from scipy.io import wavfile
from scipy.signal import fftconvolve, firwin
from support import ROOT, needs_linux, noise, python

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_page(page):
    assert python("-W", "error::RuntimeWarning", "-c", "\n".join(blocks(page))).returncode == 0


def test_cffi():
    assert python("examples/with_cffi.py").stdout == "[8. 8. 8.]\n"


def test_filtering_a_file(tmp_path):
    samples = (3000 * noise((40_000, 2))).astype("h")
    wavfile.write(tmp_path / "in.wav", 8000, samples)
    python("examples/filter_wav.py", tmp_path / "in.wav", tmp_path / "out.wav")
    expected = fftconvolve(samples, firwin(4001, 80, pass_zero=False, fs=8000)[:, None])
    assert abs(wavfile.read(tmp_path / "out.wav")[1] - expected).max() < 0.501


@needs_linux
def test_c_library(tmp_path):
    def output(*command):
        return subprocess.check_output(command, cwd=ROOT, text=True)

    output("make", "lib", f"PYTHON={sys.executable}")
    program, link = tmp_path / "spectrum", ["-Lbuild", f"-Wl,-rpath,{ROOT}/build", "-lsangi", "-lm"]
    output("cc", "-std=c99", "-Icsrc", "examples/spectrum.c", *link, "-o", program)
    assert output(program) == "peak at 440 Hz\n"
    (source := tmp_path / "snippet.c").write_text(
        re.findall(r"```c\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)[0]
    )
    assert (
        "Cflags: -I${srcdir}/csrc\n" in (ROOT / "build/sangi.pc").read_text()
    )  # CMake checks each
    output("cc", "-std=c99", "-Icsrc", source, *link, "-o", program)
    assert output(program) == "success: 8\n"
    exported = output("nm", "--dynamic", "--defined-only", "-j", "build/libsangi.so").split()
    headers = "".join(path.read_text() for path in ROOT.glob("csrc/sangi*.h"))
    declared = re.findall(r"SANGI_API .*?(sangi_\w+)\(", headers)
    assert sorted(exported) == sorted(declared)
    assert "python" not in output("ldd", "build/libsangi.so")
