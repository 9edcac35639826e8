"""Waiting for a large call of `np.convolve` or `np.correlate`, which is the first to need sangi.

`run` and `enable` load this file without the package, so it imports nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

LEAST_PRODUCTS = 1 << 17  # of the two lengths; NumPy finishes a smaller call in about 30 us


def watch(numpy: "Any", name: str, activate: "Callable[[object], None]") -> None:
    """`activate` loads sangi, whose patch then wraps the function that this puts in place."""
    owner = numpy._core.multiarray
    original = getattr(owner, name)

    def waiting(a: "Any", b: "Any", *mode: "Any", **named: "Any") -> "Any":
        is_large = type(a) is type(b) is numpy.ndarray and a.size * b.size >= LEAST_PRODUCTS
        if is_large and getattr(owner, name) is waiting:
            activate(numpy)
            if getattr(owner, name) is not waiting:
                return getattr(owner, name)(a, b, *mode, **named)
        return original(a, b, *mode, **named)

    setattr(owner, name, waiting)
