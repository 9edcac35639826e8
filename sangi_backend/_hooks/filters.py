"""What `patch` replaces for the everyday filters: compiled loops, in any NumPy and SciPy.

A point has no check, since each of SciPy's loops is compared with ours at its first use.
"""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from numpy import floating, integer, ndarray

from .._core.aliases import Function
from .._core.library import lib
from .._core.modules import imported
from .._core.trials import bits_agree
from .._signal import direct_sums, images, recursions, resampling
from .dispatch import is_scipy_chosen
from .numpy_sums import LEAST_PRODUCTS
from .points import Finder, Point, wrapper
from .watcher import is_loaded

_TYPES: dict[str, Any] = {"i": (int, integer), "n": (int, float, integer, floating), "l": list}


@cache
def _agrees(original: Function, ours: Function, trials: Function, *kind: Any) -> bool:
    return bits_agree(original, partial(ours, lambda *kind: True), trials(*kind))


def _is_wanted() -> bool:
    return not (is_loaded("scipy.fft") and is_scipy_chosen())


def _loop(
    place: str, ours: Function, trials: Function, letters: str, least: int, package: Any
) -> Point | None:
    """`letters` has each argument's type. Those not in `_TYPES` are arrays: `x` is the samples,
    and `z` is optional. With fewer than `least` samples, the library would finish sooner."""
    module, name = place.split(".")
    if not hasattr(getattr(package, module, None), name):
        return None
    owner = imported(getattr(package, module).__name__)
    agrees = partial(_agrees, getattr(owner, name), ours, trials)
    types, subject = [_TYPES.get(letter, ndarray) for letter in letters], letters.index("x")
    counts = len(letters), len(letters.rstrip("z"))

    def serve(*args: Any, **named: Any) -> Any:
        if len(args) not in counts or getattr(args[subject], "size", 0) < least or named:
            return None
        return ours(agrees, *args) if all(map(isinstance, args, types)) and _is_wanted() else None

    return wrapper(owner, name, serve, subject=subject)


def _numpy_loop(name: str, options: int, package: Any) -> Point:
    def serve(a: Any, b: Any = None, *mode: Any, **named: Any) -> Any:
        is_large = type(a) is type(b) is ndarray and a.size * b.size >= LEAST_PRODUCTS
        if is_large and len(mode) == 1 and not named and _is_wanted():
            return direct_sums.correlate_row(options, a, b, *mode)
        return None

    return wrapper(package._core.multiarray, name, serve)


def _finders(*rows: tuple[Any, ...]) -> dict[str, Finder]:
    return {row[0]: partial(_loop, *row) for row in rows}


FINDERS: dict[str, dict[str, Finder]] = {
    "numpy": {
        "numpy.convolve": partial(_numpy_loop, "correlate", 0),
        "numpy.correlate": partial(_numpy_loop, "correlate2", lib.SANGI_CORRELATE),
    },
    "scipy.ndimage": _finders(
        ("_nd_image.correlate1d", images.correlate1d, images.line_trials, "xaiaini", 8192),
        ("_nd_image.correlate", images.correlate, images.image_trials, "xaainl", 4096),
    ),
    "scipy.signal": _finders(
        ("_upfirdn._apply", resampling.upfirdn, resampling.trials, "xaaiiiin", 16384),
        ("_signaltools._sosfilt", recursions.sosfilt, recursions.section_trials, "axa", 4096),
        (
            "_sigtools._linear_filter",
            recursions.lfilter,
            recursions.filter_trials,
            "aaxiz",
            16384,
        ),
    ),
}
