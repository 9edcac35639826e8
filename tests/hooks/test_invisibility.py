"""A program that does not look for sangi's hooks cannot tell that they are there."""

import inspect
import marshal
import textwrap
from types import FunctionType

import numpy as np
import pytest
import scipy.signal as S
from support import python

import sangi_backend as sangi

ENABLE = f"""
import sys
sys.path.insert(0, {sangi.__path__[0]!r} + "/_commands/_startup")
start = __import__("_sangi_start").start
sys.path.pop(0)
start(is_enabled=True)
"""
CALLS = """
def calls():
    x = np.sin(np.arange(4000.0))
    image = x.reshape(50, 80)
    np.fft.rfft(x), np.fft.irfftn(image), np.fft.fft(x, out=np.empty(4000, complex))
    np.fft.fftshift(np.fft.fft2(image.astype("f")))
    S.convolve(x, x[:5]), S.convolve(x, x), S.convolve2d(image, image[:3, :3])
    S.correlate(image, image[:2, :2], method="direct"), S.istft(S.stft(x)[2])
    return S.welch(x)[1].shape
"""


def output(*parts, flags=()):
    done = python(*flags, "-c", "\n".join(map(textwrap.dedent, parts)))
    assert not done.stderr
    return done.stdout


def replaced_functions():
    numpys = np.fft.rfftn.__wrapped__, np.fft.irfftn.__wrapped__
    return [*numpys, S._signaltools.fftconvolve, S._spectral_py.welch, S.ShortTimeFFT.stft]


def test_code_objects_hold_only_plain_constants():
    with sangi.patch():
        for function in replaced_functions():
            assert marshal.loads(marshal.dumps(function.__code__)) == function.__code__
        code = marshal.loads(marshal.dumps(S._signaltools.fftconvolve.__code__))
        copy = FunctionType(code, vars(S._signaltools), argdefs=("full", None))
        assert np.allclose(copy([1, 2], [1, 1]), [1, 3, 2])
    assert np.allclose(
        copy([1, 2], [1, 1]), [1, 3, 2]
    )  # as for a call that the patch's end overtook


def test_functions_keep_their_looks_and_modules_get_their_names_back():
    def looks():
        return [(inspect.getsource(f), inspect.signature(f), f.__doc__) for f in functions]

    def state():
        return [(f.__code__, dict(f.__globals__)) for f in functions], dict(vars(S._sigtools))

    functions = replaced_functions()
    before = looks(), state()
    with sangi.patch():
        assert looks() == before[0]
        assert state() != before[1]
    assert state() == before[1]


LAZY = """
import importlib.util
def lazily(name):
    spec = importlib.util.find_spec(name)
    spec.loader = importlib.util.LazyLoader(spec.loader)
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
"""


@pytest.mark.parametrize("name", ["scipy.signal", "scipy.fft"])
@pytest.mark.parametrize("is_enabled", [False, True])
def test_a_lazy_module_is_served_once_it_has_been_loaded(name, is_enabled):
    source = f"""
        module = lazily({name!r})
        import numpy as np, sangi_backend as sangi
        {"" if is_enabled else "sangi.patch()"}
        np.fft.fft([1, 2]), np.fft.fft2(np.ones((999, 999)))
        print(sangi.status(), any(name.startswith({name!r} + ".") for name in sys.modules))
        module.convolve([1, 2], [3, 4]) if "signal" in {name!r} else module.fft([1, 2])
        print({name!r} in sangi.status())
    """
    start = ENABLE if is_enabled else "import sys"
    assert output(start, LAZY, source) == "('numpy.fft',) False\nTrue\n"


@pytest.mark.parametrize("mock", ["MagicMock()", "type(sys)('stub')", "None"])
@pytest.mark.parametrize("name", ["scipy.signal", "scipy.fft", "threadpoolctl"])
def test_a_mocked_module_is_left_alone(name, mock):
    source = f"""
        from unittest.mock import MagicMock
        sys.modules[{name!r}] = {mock}
        import numpy as np
        np.fft.rfft2(np.ones((999, 999)))
        import sangi_backend as sangi
        with sangi.patch():
            print(sangi.status(), sangi.cache_info().tables > 0)
        del sys.modules[{name!r}]
        import scipy.signal
        print("scipy.fft" in sangi.status())
    """
    assert output(ENABLE, source) == "('numpy.fft',) True\nTrue\n"


def test_first_calls_load_nothing_and_work_while_imports_are_blocked():
    source = """
        import builtins, numpy as np, scipy.signal as S
        sangi, before = sys.modules["sangi_backend"], sys.modules.copy()
        class Blocker:
            def find_spec(self, name, *more):
                raise SystemExit(f"{name} was imported")
        sys.meta_path.insert(0, Blocker())
        sys.modules.update({name: None for name in before if name.startswith(("sangi", "scipy"))})
        print(calls(), sangi.cache_info().tables > 4)
    """
    assert output(ENABLE, CALLS, source) == "(129,) True\n"


def test_numpy_alone_loads_no_more_of_numpy():
    source = """
        import numpy as np
        class Array(np.ndarray):
            pass
        np.fft.fft([1, 2], out=np.empty(2, complex).view(Array))
        print({"numpy.ma", "scipy"} & {*sys.modules})
    """
    assert output(ENABLE, source) == "set()\n"


@pytest.mark.parametrize("start", ["", "sangi.patch()", "sangi.install()"])
def test_a_first_call_at_shutdown(start, tmp_path):
    """The module outlives the collector, so it is emptied only after those imported later. The
    libraries' own first calls import, so they are made before sangi is there."""
    (tmp_path / "early.py").write_text(
        f"import sys, numpy as np, numpy.fft, scipy.signal as S\n{CALLS}\n"
        "class Last:\n"
        "    def __del__(self, calls=calls, write=sys.stdout.write):\n"
        "        write(str(calls()))\n"
        "_last = Last()\n"
        "S.keeps = sys.modules[__name__]"
    )
    source = f"import sys; sys.path.append({str(tmp_path)!r}); import early; early.calls()"
    assert (
        output(source, f"import sangi_backend as sangi; {start}" if start else ENABLE) == "(129,)"
    )


FINDER = """
from importlib.machinery import PathFinder
class Editable:
    def find_spec(self, name, path=None, target=None):
        return PathFinder.find_spec(name, path) if name.startswith("scipy") else None
sys.meta_path.insert(0, Editable())
"""


def test_an_import_hook_of_start_up_does_not_hide_scipy():
    source = """
        sys.modules.pop("sitecustomize", None)
        try:
            import sitecustomize  # as `site` does, after the last .pth file
        except ImportError:
            pass
        import scipy.signal, sangi_backend as sangi
        print("scipy.fft" in sangi.status())
    """
    assert output(ENABLE, FINDER, source) == "True\n"


def test_status_says_why_a_later_import_hook_does():
    source = """
        import scipy.signal, sangi_backend as sangi
        from sangi_backend._commands.enabling import status
        status()
        sangi.patch()
        print("scipy.fft" in sangi.status())
    """
    said = output(ENABLE, FINDER, source)
    assert "serving numpy.fft\n" in said
    assert "another import hook" in said
    assert said.endswith("True\n")


def test_a_tracing_compiler_is_told_to_leave_sangi_alone(tmp_path):
    (folder := tmp_path / "torch" / "_dynamo").mkdir(parents=True)
    (folder / "trace_rules.py").write_text("add = print")
    source = f"""
        import sys, sangi_backend
        sys.path.insert(0, {str(tmp_path)!r})
        import torch._dynamo.trace_rules
    """
    assert output(source) == "sangi_backend\n"


@pytest.mark.skipif("sys.version_info < (3, 15)", reason="this Python has no lazy imports")
@pytest.mark.parametrize("start", [ENABLE, "import sangi_backend; sangi_backend.patch()"])
def test_lazy_imports_everywhere(start):
    source = """
        import numpy as np, scipy.fft, scipy.signal as S, sangi_backend as sangi
        with scipy.fft.set_backend(sangi, only=True):
            print(sangi.fft([1, 2])[0].real, scipy.fft.dct([1, 2])[0], calls())
        print(sangi.signal.fftconvolve([1], [2, 3])[1], "scipy.fft" in sangi.status())
    """
    flags = "-Xlazy_imports=all", "-Wignore:The use of uarray"  # SciPy 2 warns of `set_backend`
    assert output(start, CALLS, source, flags=flags) == "3.0 6.0 (129,)\n3 True\n"
