"""Every public name has a docstring in SciPy's form, whose example runs."""

import doctest
import inspect
import re

import numpy as np
import pytest
import scipy.fft
from support import python

import sangi_backend as sangi

SCIPYS = {"ffi", "lib", "fftfreq", "fhtoffset", "get_workers", "rfftfreq", "set_workers"}
PUBLIC = [
    *(name for name in sangi.__all__ if name not in SCIPYS),
    *(f"signal.{name}" for name in (*sangi.signal.__all__, "Filter.__call__", "Filter.flush")),
    *(
        f"dask.{name}"
        for name in ("dctn", "fft", "fftn", "idctn", "ifft", "ifftn", "irfftn", "rfftn")
    ),
    "FFTEngine.fft",
    "RealFFT.ifft",
]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name(name):
    if name.startswith("dask"):
        pytest.importorskip("sangi_backend.dask", exc_type=ImportError)
    subject = eval(f"sangi.{name}")
    text = inspect.getdoc(subject)
    if not inspect.isclass(subject) or "__init__" in vars(subject):
        signature = inspect.signature(subject)
        section = re.search(r"^Parameters\n-{10}\n(.*?)\n\n", text, re.S | re.M)
        listed = re.findall(r"^(\w+) : .*\n    \S", section[1] if section else "", re.M)
        assert listed == [each for each in signature.parameters if each != "self"]
        assert ("\nReturns\n-------\n" in text) == (signature.return_annotation != "None")
    names = {"np": np, "scipy": scipy, "sangi": sangi}
    example = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried
    assert not failed


def test_without_docstrings():
    python("-OO", "-c", "import sangi_backend.signal")
