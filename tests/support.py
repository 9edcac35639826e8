"""What the tests share."""

import os
import subprocess
import sys
import textwrap
from importlib import import_module
from multiprocessing.pool import Pool
from pathlib import Path

import numpy as np
import pytest
import scipy.fft

import sangi_backend as sangi

ROOT = Path(__file__).resolve().parent.parent
FOURIER = [
    f"{inverse}{kind}fft{axes}"
    for inverse in ("", "i")
    for kind in ("", "r", "h")
    for axes in ("", "2", "n")
]
TRIGONOMETRIC = [f"{i}{kind}{n}" for i in ("", "i") for kind in ("dct", "dst") for n in ("", "n")]
# Every one-dimensional kind of transform, as a name and its options.
KINDS = [(name, {}) for name in FOURIER if name.endswith("t")] + [
    (name, {"type": variety}) for name in ("dct", "dst") for variety in (1, 2, 3, 4)
]

MEMORY = """
        def memory(field="VmRSS"):
            line = next(line for line in open("/proc/self/status") if line.startswith(field))
            return 1024 * int(line.split()[1])
"""
HAS_LONG_DOUBLE = np.finfo(np.longdouble).nmant > 52
LONG_RUN = bool(os.environ.get("SANGI_TEST_LONG"))
SCIPY_INSIDE = getattr(scipy.fft, "_pocketfft", None) or scipy.fft._duccfft

needs_long_double = pytest.mark.skipif(
    not HAS_LONG_DOUBLE, reason="the reference needs more than double precision"
)
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork or signals")


def examples(count):
    """How many random draws: a fifth where time is short."""
    return count // 5 if os.environ.get("SANGI_TEST_BRIEF") else count


def only_sangi():
    return scipy.fft.set_backend(sangi, only=True)


def noise(shape, dtype=np.float64, seed=0):
    generator = np.random.default_rng(seed)
    x = generator.standard_normal(shape)
    if np.dtype(dtype).kind == "c":
        x = x + 1j * generator.standard_normal(shape)
    return x.astype(dtype)


def input_for(name, shape, precision, seed=0):
    takes_reals = name.startswith(("rfft", "ihfft")) or "fft" not in name
    return noise(shape, precision if takes_reals else precision.upper(), seed)


def reference(name, x, *args, precision="g", **options):
    """SciPy's own result, in long double unless another precision is named. Where long double is
    only double, the definition takes its place."""
    x = np.asarray(x)
    if precision == "g" and not HAS_LONG_DOUBLE:
        from definitions import by_definition

        return by_definition(name, x.astype("D" if x.dtype.kind == "c" else "d"), *args, **options)
    with scipy.fft.set_backend("scipy", only=True):
        function = getattr(scipy.fft, name)
        dtype = precision.upper() if x.dtype.kind == "c" else precision
        return function(x.astype(dtype), *args, **options)


def sum_of_squares(x):
    return np.vdot(x, x).real


def error_in_eps(result, expected):
    """The relative L2 error, in units of the result's machine epsilon."""
    assert result.shape == expected.shape
    size = max(np.max(np.abs(part), initial=0) for part in (expected.real, expected.imag)) or 1
    difference = sum_of_squares((result - expected) / size)
    total = sum_of_squares(expected / size) or 1
    return float(np.sqrt(difference / total) / np.finfo(result.dtype).eps)


def assert_accurate(result, name, x, *args, **options):
    precision = "d" if result.dtype.char in "fF" else "g"  # ample for single, and much quicker
    error = error_in_eps(result, reference(name, x, *args, precision=precision, **options))
    assert error <= 4, (name, np.shape(x), result.dtype, args, options, error)


def python(*arguments, check=True, cwd=ROOT, **variables):
    """Runs a fresh interpreter that can import the package and these helpers."""
    path = os.pathsep.join([str(ROOT), str(ROOT / "tests")])
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": path} | variables,
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=3600,  # a whole suite may run under an emulator
    )
    assert not check or done.returncode == 0, done.stdout[-6000:] + done.stderr[-6000:]
    return done


def load_in_pools(module):
    """SciPy's tests compare bits with the workers of a pool, however those are started."""
    start = Pool.__init__

    def start_with_module(pool, processes=None, initializer=None, initargs=(), *more, **named):
        start(pool, processes, initializer or import_module, initargs or [module], *more, **named)

    Pool.__init__ = start_with_module


def script(source, **options):
    head = "import numpy as np, scipy.fft, sangi_backend as sangi\n"
    return python("-c", head + textwrap.dedent(source), **options)


class Index:
    """An integer by its `__index__` alone."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value

    def __repr__(self):
        return f"Index({self.value})"


class Counting:
    """sangi as a backend, with a count of the calls that it served."""

    __ua_domain__ = sangi.__ua_domain__
    calls = 0

    def __ua_function__(self, method, args, kwargs):
        result = sangi.__ua_function__(method, args, kwargs)
        self.calls += result is not NotImplemented
        return result


def steps(function, *args, **kwargs):
    """How many one-dimensional steps sangi ran for the call."""
    before = sangi.cache_info()
    function(*args, **kwargs)
    after = sangi.cache_info()
    return after.hits + after.misses - before.hits - before.misses
