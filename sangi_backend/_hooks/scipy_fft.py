"""The functions that SciPy's own backend and scipy.fftpack look up at each call."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from .._core.aliases import Array, Function, Shape, Values
from .._core.calls import TRANSFORMS, Operation, Shortcut
from .._core.layout import COMPLEX, TRIGONOMETRIC, Call
from .._core.library import lib
from .._core.native import make_server, with_room
from .._core.refusals import is_refusal
from .._core.trials import sample
from .._core.workers import CPUS, CountedBack
from .points import Finder, Point, UnexpectedError, expect_answers, expect_parameters, wrapper

_PACKED = {
    True: Operation(lib.SANGI_RFFT, options=lib._PACKED),
    False: Operation(lib.SANGI_IRFFT, options=lib._PACKED),
}
_UNSCALED = {True: (None, 0, None, None, None), False: (None, 0, "forward", None, None)}
_AS_GIVEN = object()  # stands for the input itself, as it was before `np.asarray`


class _LikeSciPy(Shortcut):
    """Where SciPy would work in the input or in a copy of it, the result has the input's order."""

    __slots__ = ()

    def strides(self, call: Call, x: Array) -> Shape | None:
        if x.ndim == 1 or x.flags.c_contiguous:
            return None
        is_cosine, is_complex = call.kind in TRIGONOMETRIC, x.dtype.kind == "c"
        if not (is_cosine or call.options & lib._PACKED or (call.kind in COMPLEX and is_complex)):
            return None
        if not call.fits_in(x.shape):
            return None
        is_copied = x.dtype != call.dtype or not x.flags.aligned
        if is_copied or (is_cosine and is_complex):
            like: Array = with_room(np.empty_like, x, call.dtype, "K", True, call.shape)
            return like.strides
        return None

    def untransformed(self, x: Array) -> Any:
        return _AS_GIVEN


def engine_of(package: Any) -> Any:
    for name in "_pocketfft", "_duccfft":
        if hasattr(package, name):
            return getattr(package, name)
    raise AttributeError("scipy.fft has neither _pocketfft nor _duccfft")


def _packed(
    forward: bool, x: Any, n: Any = None, axis: Any = -1, norm: Any = None,
    overwrite_x: Any = False, *, out: Any = None,
) -> Array:  # fmt: skip
    return _PACKED[forward].run(x, (n, axis, norm, None, None), overwrite_x, None, None, out)


def _check(name: str, original: Function, serve: Function) -> None:
    """Checks the function's parameters, and some calls that show what they mean."""
    dtypes = "dfd" if name.startswith(("rfft", "ihfft", "irfft_")) else "DfF"
    is_many = name.endswith("n")
    places = [(None, None), ((6, 3), (2, 0))] if is_many else [(None, -1), (7, 1)]
    inputs = sample(dtypes[0]), sample(dtypes[1]).T, sample(dtypes[2])
    norms = None, "ortho", "forward"
    calls = [(x, *places[i % 2], norms[i]) for i, x in enumerate(inputs)]
    names = "x s axes norm overwrite_x" if is_many else "x n axis norm overwrite_x"
    if "fft" in name:
        names += "" if "fftpack" in name else " workers plan"
    else:
        names = names.replace("x ", "x type ", 1) + " workers orthogonalize"
        calls = [(x, variety, *rest) for variety in (1, 2, 3, 4) for x, *rest in calls]
    expect_parameters(original, names)
    expect_answers(calls, original, serve)


def serve_like_scipy(ours: Function, key: Any, args: Values, kwargs: dict[str, Any]) -> Any:
    """None for a call that SciPy is to refuse."""
    try:
        shortcut = _LikeSciPy(key, lib._UNIFORM)
        result = ours(np.asarray(args[0]), *args[1:], **kwargs, out=shortcut)
    except Exception as error:
        # SciPy cannot be given an iterator that we have already read.
        is_spent = any(isinstance(value, Iterator) for value in (*args[1:], *kwargs.values()))
        if is_spent or not is_refusal(error):
            raise
        return None
    return args[0] if result is _AS_GIVEN else result


@cache
def server_for(name: str) -> Function:
    ours = TRANSFORMS.get(name) or partial(_packed, name == "rfft_fftpack")
    return make_server(partial(serve_like_scipy, ours))


def _function(name: str, package: Any) -> Point:
    check = partial(_check, name)
    return wrapper(engine_of(package), name, server_for(name), check=check)


def _default_workers(package: Any) -> Point:
    """`set_workers` makes a negative number positive here, so this is where to note the sign."""
    module = engine_of(package).helper
    original = module._workers

    def _workers(workers: Any) -> Any:
        count = original(workers)
        return CountedBack(count) if type(workers) is int and workers < 0 else count

    expect_parameters(original, "workers")
    if (original(3), original(-1)) != (3, CPUS):
        raise UnexpectedError("it counts workers otherwise")
    return Point(owner=module, attribute="_workers", replacement=_workers)


def _unseen_row(key: Any, args: Values, kwargs: object) -> Any:
    row, forward = args
    if row.ndim != 1 or row.dtype != float or not row.size or not row.flags.carray:
        return None
    return _PACKED[forward].run(row, _UNSCALED[forward], True, 1, None, Shortcut(key))


_serve_row = make_server(_unseen_row)


def _transform_row(
    row: Any, axes: Any = None, real2hermitian: Any = None, forward: Any = None, *more: Any,
    out: Any = None, **named: Any,
) -> Any:  # fmt: skip
    """`r2r_fftpack`, as fftpack's `diff`, `hilbert` and the like call it: in place on one row."""
    if out is not row or axes is not None or real2hermitian is not forward or more or named:
        return None
    return _serve_row(row, forward)


def _check_rows(*functions: Function) -> None:
    def in_place(function: Function, x: Array, forward: bool) -> Any:
        return function(x, None, forward, forward, out=x)

    calls = [(sample("d").ravel()[:n], forward) for n in (6, 7) for forward in (True, False)]
    expect_answers(calls, *(partial(in_place, function) for function in functions))


def finders() -> dict[str, Finder]:
    """SciPy's functions of two axes call those of many, and so need no point."""
    names = [name for name in (*TRANSFORMS, "rfft_fftpack", "irfft_fftpack") if name[-1] != "2"]
    found = {f"the inner {name}": partial(_function, name) for name in names}
    return {**found, "the inner _workers": _default_workers}


CONVOLUTION_FINDERS: dict[str, Finder] = {
    "scipy.fftpack.convolve.r2r_fftpack": partial(
        wrapper, attribute="r2r_fftpack", serve=_transform_row, check=_check_rows
    )
}
