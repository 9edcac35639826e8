"""`patch(workers=N)` is the default of every thread, and comes after any other choice."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy.fft import get_workers, set_workers
from support import needs_linux, script

import sangi_backend as sangi


def test_it_nests_and_reaches_every_thread():
    with set_workers(7):
        pass
    with sangi.patch(workers=3), ThreadPoolExecutor(1) as pool:
        assert get_workers() == pool.submit(get_workers).result() == 3
        with sangi.patch():
            assert get_workers() == 3
        with sangi.patch(workers=1):
            assert get_workers() == pool.submit(get_workers).result() == 1
        assert get_workers() == 3
    assert get_workers() == 1


@pytest.mark.parametrize("count", [1, 3, 5])
def test_set_workers_comes_first(count):
    with sangi.patch(workers=3):
        with set_workers(count), ThreadPoolExecutor(1) as pool:
            assert (get_workers(), pool.submit(get_workers).result()) == (count, 3)
        assert get_workers() == 3
    with set_workers(count + 1), sangi.patch(workers=3):
        assert get_workers() == count + 1
    assert get_workers() == 1


@pytest.mark.parametrize("workers", [0, -100_000, 1.5, "2"])
def test_a_bad_number_changes_nothing(workers):
    served = sangi.status()
    with pytest.raises((ValueError, TypeError), match=r"workers|integer"):
        sangi.patch(workers=workers)
    assert (sangi.status(), get_workers()) == (served, 1)


@needs_linux
@pytest.mark.parametrize("cpus", [3, 16, 64])
def test_every_cpu_works_and_no_bit_changes(cpus):
    script(f"""
        import os, scipy.signal as S
        from machines import MACHINES, planning_for
        from support import noise
        x = noise(600_000)
        image, channels = x.reshape(600, -1), x[:120_000].reshape(6, -1)
        calls = [
            lambda: np.fft.rfft(x, 700_000),
            lambda: np.fft.fftshift(np.fft.fft2(image)),
            lambda: scipy.fft.dctn(image.astype("e").T),
            lambda: S.fftconvolve(x, x[:300_000]),
            lambda: S.fftconvolve(image, image[:200, :300]),
            lambda: S.convolve2d(image, image[:3, :5], boundary="symm"),
            lambda: S.periodogram(x, detrend="linear"),
            lambda: S.welch(x, nperseg=40_000),
            lambda: S.welch(x, nperseg=200_000, average="median"),
            lambda: S.coherence(x, x[::-1], nperseg=999),
            lambda: S.csd(channels[:, None], channels)[1],
            lambda: S.istft(S.stft(x)[2]),
        ]
        def results():
            return [np.asarray(call()).tobytes() for call in calls]
        MACHINES["toy"].cpus = {cpus}
        threads = len(os.listdir("/proc/self/task"))
        with planning_for("toy"), sangi.patch():
            alone = results()
            assert len(os.listdir("/proc/self/task")) == threads
            with sangi.patch(workers=1000):
                assert [a == b for a, b in zip(results(), alone)] == [True] * len(calls)
        assert len(os.listdir("/proc/self/task")) == threads + {cpus} - 1
    """)
