"""Every length, against a higher precision, and last of all on the other instruction sets."""

import os

import numpy as np
import pytest
from support import KINDS, assert_accurate, input_for, noise, python

import sangi_backend as sangi

SAMPLED = [int(2**e) for e in np.random.default_rng(1).uniform(10, 17, 10)]
AWKWARD = [2187, 4099, 4757, 15625, 19683, 30030, 44100, 51187, 65537]


def check(name, options, n, precision, shape=(), axis=-1):
    if (name, options, n) == ("dct", {"type": 1}, 1):
        return
    to_reals = name in ("irfft", "hfft")
    shape = list(shape)
    shape.insert(axis % (len(shape) + 1), n // 2 + 1 if to_reals else n)
    x = input_for(name, shape, precision, seed=n)
    options = options | {"n": n, "axis": axis}
    assert_accurate(getattr(sangi, name)(x, **options), name, x, **options)


@pytest.mark.parametrize("precision", "fd")
@pytest.mark.parametrize(("name", "options"), KINDS)
def test_every_length_to_1024(name, options, precision):
    for n in range(1, 1025):
        check(name, options, n, precision)


@pytest.mark.parametrize("precision", "fd")
@pytest.mark.parametrize(("name", "options"), KINDS)
def test_batches(name, options, precision):
    for n in [*range(1, 70), 97, 128, 134, 255, 289, 400, 509, 1024]:
        check(name, options, n, precision, (19,))
        check(name, options, n, precision, (35,), axis=0)


@pytest.mark.parametrize("n", SAMPLED + AWKWARD)
def test_longer_lengths(n):
    for index, (name, options) in enumerate(KINDS):
        check(name, options, n, "fd"[(index + n) % 2])


@pytest.mark.parametrize("precision", "fdg")
@pytest.mark.parametrize("n", [2**15, 3**10, 7**5 * 3, 17**3 * 5])
def test_rows_whose_twiddles_have_two_factors(n, precision):
    check("fft", {}, n, precision)
    check("ifft", {}, n, precision)


@pytest.mark.parametrize(("name", "n"), [("fft", 2**22), ("ifft", 1000003), ("rfft", 3**13)])
def test_millions_of_points(name, n):
    check(name, {}, n, "d" if n % 3 else "f")


def servable(algorithm, n):
    primes = {p for p in range(2, n + 1) if n % p == 0 and all(p % q for q in range(2, p))}
    return {
        "cooley-tukey": n <= 61 or n not in primes,
        "bluestein": True,
        "rader": n in primes,
        "pfa": len(primes) > 1,
    }[algorithm]


LARGE = {
    "cooley-tukey": [65536, 51187],
    "bluestein": [65536, 100003],
    "rader": [65537, 100003, 12289],
    "pfa": [30030, 51187, 3 * 2**15],
}


@pytest.mark.parametrize("dtype", "FD")
@pytest.mark.parametrize("algorithm", LARGE)
def test_each_algorithm_by_name(algorithm, dtype):
    for n in [*range(1, 513), *LARGE[algorithm]]:
        if n <= 512 and not servable(algorithm, n):
            with pytest.raises(ValueError, match=f"{algorithm} cannot serve n={n}: it needs"):
                sangi.FFTEngine(n, dtype, algorithm=algorithm)
            continue
        engine = sangi.FFTEngine(n, dtype, algorithm=algorithm)
        assert algorithm in repr(engine)
        x = noise((n, 16 if n <= 512 else 1), dtype, seed=n)
        assert_accurate(engine.fft(x[:, 0]), "fft", x[:, 0])
        assert_accurate(engine.ifft(x[:, 0]), "ifft", x[:, 0])
        assert_accurate(engine.ifft(x, axis=0), "ifft", x, axis=0)


@pytest.mark.parametrize("isa", [isa for isa in sangi.info().available if isa != sangi.info().isa])
def test_on_other_instruction_set(isa):
    is_brief = os.environ.get("SANGI_TEST_BRIEF") and isa != "avx2"
    chosen = "batches or longer" if is_brief else "not other_instruction_set and not millions"
    options = "-q", "-p", "no:cacheprovider", "-k", chosen
    assert " passed" in python("-m", "pytest", __file__, *options, SANGI_ISA=isa).stdout
