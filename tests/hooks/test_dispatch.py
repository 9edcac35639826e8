"""The package as a module, and `install` among SciPy's other backends."""

from unittest import mock

import numpy as np
import pytest
import scipy.fft
from scipy.fft._backend import ua
from support import needs_posix, script

import sangi_backend as sangi


class Other:
    __ua_domain__ = "numpy.scipy.fft"

    def __init__(self, answer):
        self.answer = answer

    def __ua_function__(self, method, args, kwargs):
        return self.answer


def state():
    return ua.get_state()._pickle()[0]


def server():
    before = sangi.cache_info()
    result = scipy.fft.fft(np.ones(8))
    if isinstance(result, str):
        return result
    return "sangi" if sangi.cache_info() != before else "scipy"


@pytest.fixture(autouse=True)
def default_backends():
    yield
    sangi.uninstall()
    ua.clear_backends(Other.__ua_domain__)
    scipy.fft.set_global_backend("scipy", try_last=True)


def test_a_mock_is_seen_by_scipy():
    sangi.install()
    with mock.patch("sangi_backend.__ua_function__", return_value="mock"):
        assert server() == "mock"
        with scipy.fft.set_backend(sangi):
            assert server() == "mock"
    assert server() == "sangi"


@pytest.mark.parametrize("flag", [None, "only", "coerce", "try_last"])
@pytest.mark.parametrize("earlier", ["scipy", Other("other"), Other(NotImplemented), sangi])
def test_install_wins_and_gives_back(earlier, flag):
    scipy.fft.register_backend(Other(NotImplemented))
    scipy.fft.set_global_backend(earlier, **({flag: True} if flag else {}))
    before = state()
    sangi.install(), sangi.install()
    assert server() == "sangi"
    with scipy.fft.skip_backend(sangi):
        assert server() == ("other" if getattr(earlier, "answer", None) == "other" else "scipy")
    with scipy.fft.set_backend(Other("block")):
        assert server() == "block"
    sangi.uninstall(), sangi.uninstall()
    assert state() == before


def test_install_goes_before_registered_backends():
    scipy.fft.register_backend(Other("earlier"))
    sangi.install()
    assert server() == "sangi"
    scipy.fft.register_backend(Other("later"))
    sangi.uninstall()
    assert [backend.answer for backend in state()[Other.__ua_domain__][1]] == ["earlier", "later"]


@pytest.mark.parametrize("again", [False, True])
def test_the_latest_choice_stands(again):
    scipy.fft.set_global_backend(Other("earlier"))
    sangi.install()
    scipy.fft.set_global_backend(Other("later"))
    assert server() == "later"
    if again:
        sangi.install()
        assert server() == "sangi"
    sangi.uninstall()
    assert server() == "later"
    assert state()[Other.__ua_domain__][1] == []


SWITCHES = """
        import os, signal, threading, scipy.fftpack
        from scipy.fft._backend import ua
        inside = getattr(scipy.fft, "_pocketfft", None) or scipy.fft._duccfft
        def state():
            modules = np.fft._pocketfft, inside, scipy.fftpack.convolve
            codes = [f.__wrapped__.__code__ for f in (np.fft.rfftn, np.fft.irfftn)]
            return [dict(vars(m)) for m in modules], codes, ua.get_state()._pickle()[0]
        def switch():
            with sangi.patch():
                sangi.install()
                sangi.uninstall()
        def switch_for_ever():
            while True:
                switch()
        switch()
"""


@needs_posix
def test_a_fork_while_another_thread_switches():
    source = f"""{SWITCHES}
        import sys
        sys.setswitchinterval(1e-4)
        threading.Thread(target=switch_for_ever, daemon=True).start()
        for _ in range(40):
            if (child := os.fork()) == 0:
                signal.alarm(20)
                switch()
                os._exit(0)
            assert os.waitpid(child, 0)[1] == 0
        print("done")
    """
    assert script(source).stdout == "done\n"


@needs_posix
def test_an_interrupt_while_switching():
    source = f"""{SWITCHES}
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        found = state()
        for delay in np.random.default_rng(0).uniform(1e-5, 6e-4, 3000):
            try:
                signal.setitimer(signal.ITIMER_REAL, delay)
                switch_for_ever()
            except KeyboardInterrupt:
                sangi.unpatch(), sangi.uninstall()
            assert state() == found
        print("done")
    """
    assert script(source).stdout == "done\n"


@pytest.mark.parametrize("answer", [None, ({Other.__ua_domain__: ((1, 2, 3), [], 4)},)])
def test_install_checks_what_it_reads(answer, monkeypatch):
    monkeypatch.setattr(ua, "get_state", lambda: mock.Mock(_pickle=lambda: answer))
    with pytest.warns(RuntimeWarning, match="cannot read the backends"):
        sangi.install()
    assert server() == "sangi"
    with pytest.warns(RuntimeWarning, match="cannot read the backends"):
        sangi.uninstall()
    assert server() == "scipy"
