"""The package as a module object."""

import pickle
import textwrap
from types import ModuleType

import pytest
from support import FOURIER, TRIGONOMETRIC, python, script

import sangi_backend as sangi


def test_an_ordinary_module():
    cloudpickle = pytest.importorskip("cloudpickle")
    assert isinstance(sangi, ModuleType)
    assert pickle.loads(cloudpickle.dumps(sangi)) is sangi
    assert pickle.loads(cloudpickle.dumps(lambda: sangi))() is sangi
    with pytest.raises(AttributeError, match="has no attribute 'absent'"):
        _ = sangi.absent


def test_importing_leaves_scipy_alone():
    source = """
        import sys, scipy.fft
        modules = [module for name, module in sys.modules.items() if name.startswith("scipy.fft")]
        before = [dict(vars(module)) for module in modules]
        import sangi_backend
        print(all(vars(m)[name] is b[name] for m, b in zip(modules, before) for name in b))
    """
    assert python("-c", textwrap.dedent(source)).stdout == "True\n"


def test_reload_tasks_and_exit():
    pytest.importorskip("joblib")
    source = """
        import importlib, joblib
        scipy.fft.set_global_backend("scipy", only=True)
        sangi.install()
        assert importlib.reload(sangi) is sangi
        task = joblib.delayed(lambda: sangi.fft([1, 1])[0].real)
        print(*joblib.Parallel(2)([task()]))
    """
    done = script(source)
    assert (done.stdout, done.stderr) == ("2.0\n", "")


@pytest.mark.parametrize("name", ["install", "uninstall", "serve"])
def test_pickles_keep_their_names(name):
    function = pickle.loads(f"csangi_backend._backend\n{name}\n.".encode())
    assert function in (sangi.install, sangi.uninstall, sangi.__ua_function__)


def test_new_pickles_name_only_public_modules():
    ours = [getattr(sangi, name) for name in sangi.__all__ if name not in ("ffi", "lib")]
    for value in *ours, sangi.info(), sangi.cache_info(), sangi.RealFFT(8):
        stored = pickle.dumps(value)
        assert b"sangi_backend._" not in stored
        assert not callable(value) or pickle.loads(stored) is value


@pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)
def test_a_traceback_names_the_public_function(name):
    with pytest.raises(ValueError, match="norm") as caught:
        getattr(sangi, name)([[1, 2]], norm="none")
    assert caught.traceback[1].name == name


@pytest.mark.parametrize(("guess", "way"), [("enable", "patch"), ("welch", "sangi.signal")])
def test_a_wrong_guess_is_told_the_right_way(guess, way):
    with pytest.raises(AttributeError, match=way):
        getattr(sangi, guess)
