"""The calls that Python remembers."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.fft
from support import MEMORY, needs_linux, noise, script

import sangi_backend as sangi


@needs_linux
def test_remembered_calls_of_many_dimensions_stay_bounded():
    source = f"""{MEMORY}
        sangi.fftn(np.ones((1,) * 64))
        start = memory()
        for n in range(1, 30):
            for place in range(0, 64, 2):
                sangi.fftn(np.ones((1,) * place + (n,) + (1,) * (63 - place)))
        print(memory() - start >> 20)
    """
    assert int(script(source).stdout) < 16


def test_threads_while_the_remembered_calls_turn_over():
    """They are more than are kept. Without a GIL, one is forgotten while a thread runs it."""
    x = noise(1500, complex)
    expected = {n: np.fft.fft(x[:n])[1] for n in range(2, 1500)}

    def agrees(seed):
        with scipy.fft.set_backend(sangi, only=True):
            return all(
                abs(scipy.fft.fftn(x[:n], axes=[0])[1] - expected[n]) < 1e-10
                for n in np.random.default_rng(seed).integers(2, 1500, 3000).tolist()
            )

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(agrees, range(4)))
