"""A program loads only what it uses, and each library is served once it has been imported."""

import os
import textwrap

import pytest
from support import python

STEPS = """
import sys
def steps(function, *args):
    before = sum(sys.modules["sangi_backend"].cache_info()[-2:])
    function(*args)
    return sum(sys.modules["sangi_backend"].cache_info()[-2:]) - before
"""


def passes(source, *before):
    done = python(*before, "-c", STEPS + textwrap.dedent(source) + "\nprint('done')")
    return (done.stdout, done.stderr) == ("done\n", "")


def test_a_numpy_program_never_loads_scipy():
    assert passes("""
        import pickle, numpy as np, sangi_backend as sangi
        x = np.ones((512, 512))
        sangi.fftshift(sangi.fft2(x)), sangi.dct([1, 2], workers=-1), sangi.next_fast_len(11)
        pickle.loads(pickle.dumps([sangi.FFTEngine(8), sangi.fht, sangi.patch]))
        sangi.uninstall()
        with sangi.patch():
            assert steps(np.fft.rfft2, x) == 2
            np.fft.ifftshift(x), np.fft.fft(np.ma.ones(3)), np.fft.fft([True])
            assert sangi.status() == ("numpy.fft",)
        assert sangi.status() == ()
        assert "scipy" not in sys.modules and "threadpoolctl" not in sys.modules
    """)


def test_scipys_names_are_there_when_asked_for():
    assert passes("""
        import sangi_backend as sangi
        assert set(sangi.__all__) <= set(dir(sangi)) and "scipy" not in sys.modules
        from sangi_backend import *
        import scipy.fft
        for name in "fftfreq", "rfftfreq", "fhtoffset", "set_workers", "get_workers":
            assert globals()[name] is getattr(sangi, name) is getattr(scipy.fft, name)
    """)


@pytest.mark.parametrize("first", ["scipy.fft", "scipy.fftpack", "scipy.signal"])
def test_scipy_is_served_from_its_import_on(first):
    assert passes(f"""
        import sangi_backend as sangi
        sangi.patch(), sangi.unpatch(), sangi.patch()
        import {first}, scipy.fft, scipy.fftpack, numpy as np
        functions = scipy.fft.dct, scipy.fftpack.fft, scipy.fftpack.hilbert
        assert [steps(function, np.ones(8)) for function in functions] == [1, 1, 2]
        signal = ("scipy.signal",) * ("scipy.signal" in sys.modules)
        assert sangi.status() == ("numpy.fft", "scipy.fft", "scipy.fftpack", *signal)
        assert type(scipy.fft.__loader__) is type(scipy.fft.__spec__.loader) is type(np.__loader__)
        sangi.unpatch()
        assert not any(steps(function, np.ones(8)) for function in functions)
    """)


def test_an_import_after_the_patch_has_ended():
    assert passes("""
        import sangi_backend as sangi
        with sangi.patch():
            pass
        import scipy.fftpack
        assert not steps(scipy.fftpack.hilbert, [1.0, 2.0]) and not steps(scipy.fft.fft, [1])
    """)


def test_an_import_that_has_passed_the_watcher_but_is_not_yet_in_sys_modules():
    assert passes("""
        import threading, time, numpy.fft, scipy, sangi_backend as sangi
        is_looking = threading.Event()
        class SlowLoader:
            def __init__(self, spec):
                self.exec_module = spec.loader.exec_module
            def create_module(self, spec):
                is_looking.set()
                time.sleep(0.5)
        class Finder:
            def find_spec(self, name, path, target):
                if name == "scipy.fft":
                    spec = sys.meta_path[-1].find_spec(name, path)
                    spec.loader = SlowLoader(spec)
                    return spec
        sys.meta_path.insert(1, Finder())
        thread = threading.Thread(target=__import__, args=["scipy.fft"])
        thread.start(), is_looking.wait(), sangi.patch(), thread.join()
        assert steps(scipy.fft.fft, [1, 2])
    """)


@pytest.mark.parametrize("seed", range(4))
def test_threads_that_import_and_patch_at_once(seed):
    assert passes(f"""
        import importlib, random, numpy
        from concurrent.futures import ThreadPoolExecutor
        sys.setswitchinterval(1e-5)
        def task(name):
            module = importlib.import_module(name)
            return module.patch() if name == "sangi_backend" else module.fft([1, 2])
        names = ["sangi_backend", "sangi_backend", "numpy.fft", "scipy.fft"]
        random.Random({seed}).shuffle(names)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(task, names))
        assert all(steps(sys.modules[name].fft, [1, 2]) for name in ("numpy.fft", "scipy.fft"))
    """)


@pytest.mark.parametrize("options", [["--patch"], ["--workers=2", "--report"]])
def test_the_launcher_loads_neither_numpy_nor_the_extension(tmp_path, options):
    (path := tmp_path / "job.py").touch()
    imports = python("-X", "importtime", "-m", "sangi_backend", "run", *options, path).stderr
    assert "sangi_backend._commands.run" in imports
    assert not [word for word in ("| numpy", "_native", "cffi") if word in imports]


def test_a_start_up_file_can_use_the_package_in_the_launcher(tmp_path):
    source = "import sangi_backend; print(sangi_backend.fft([1, 1])[0].real, flush=True)"
    (tmp_path / "sitecustomize.py").write_text(source)
    (path := tmp_path / "job.py").touch()
    folders = f"{tmp_path}{os.pathsep}."
    assert python("-m", "sangi_backend", "run", path, PYTHONPATH=folders).stdout == "2.0\n2.0\n"


def test_status_follows_the_backends():
    assert passes("""
        import scipy.fft, sangi_backend as sangi
        class Other:
            __ua_domain__ = sangi.__ua_domain__
            __ua_function__ = staticmethod(lambda *_: "other")
        before = sangi.cache_info()
        assert sangi.status() == ()
        with scipy.fft.set_backend(sangi):
            assert sangi.status() == ("scipy.fft",)
        sangi.install()
        assert sangi.status() == ("scipy.fft",) and sangi.cache_info() == before
        with scipy.fft.skip_backend(sangi):
            assert sangi.status() == ()
        with sangi.patch(), scipy.fft.set_backend(Other):
            assert sangi.status() == ("numpy.fft",)
    """)
