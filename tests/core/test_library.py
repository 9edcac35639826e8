"""Loading the extension, and the choice of instruction set."""

import re
from pathlib import Path

from support import python, script

import sangi_backend as sangi


def test_forcing_an_instruction_set():
    for isa in sangi.info().available:
        assert script("print(sangi.info().isa)", SANGI_ISA=isa).stdout.strip() == isa
    impossible = "avx2" if "neon" in sangi.info().available else "neon"
    message = script("", SANGI_ISA=impossible, check=False).stderr
    assert f"SANGI_ISA='{impossible}' cannot run here" in message


def test_the_stub_has_every_name_of_the_extension():
    stub = Path(sangi.__file__).with_name("_native.pyi").read_text().partition("class _Library")[2]
    assert sorted(re.findall(r"^    (?:def )?(\w+)[:(]", stub, re.MULTILINE)) == dir(sangi.lib)


def test_missing_extension():
    hide = "import sys; sys.modules['sangi_backend._native'] = None; import sangi_backend"
    assert "run `make build`" in python("-c", hide, check=False).stderr
