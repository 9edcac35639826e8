"""The functions that SciPy's own backend and scipy.fftpack look up at each call."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial, wraps
from typing import Any

import numpy as np
from numpy import ndarray

from .._core.arguments import Array
from .._core.calls import Operation, Shortcut
from .._core.layout import COMPLEX, TRIGONOMETRIC, Call, Shape
from .._core.library import lib
from .._core.native import repeat, with_room
from .._core.refusals import is_refusal
from .._core.trials import sample
from .._core.workers import CPUS, CountedBack
from .points import (
    Finder,
    Function,
    Hook,
    Library,
    Point,
    UnexpectedError,
    expect_answers,
    expect_parameters,
)

_PACKED = {
    True: Operation(lib.SANGI_RFFT, options=lib._PACKED),
    False: Operation(lib.SANGI_IRFFT, inverse=True, options=lib._PACKED),
}
_UNSCALED = {True: (None, 0, None, None, None), False: (None, 0, "forward", None, None)}
_AS_GIVEN = object()  # stands for the input, before it was made an array
_REASON = "SciPy answers a call that is invalid"


class _LikeSciPy(Shortcut):
    """Where SciPy would work in the input or in a copy of it, the result has the input's order."""

    __slots__ = ()
    options = lib._UNIFORM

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


def _engine(package: Any) -> Any:
    for name in "_pocketfft", "_duccfft":
        if hasattr(package, name):
            return getattr(package, name)
    raise AttributeError("scipy.fft has neither _pocketfft nor _duccfft")


def _packed(
    forward: bool, x: Any, n: Any = None, axis: Any = -1, norm: Any = None,
    overwrite_x: Any = False, *, out: Any = None,
) -> Array:  # fmt: skip
    return _PACKED[forward].run(x, (n, axis, norm, None, None), overwrite_x, None, None, out)


def _trials(name: str) -> tuple[str, list[tuple[Any, ...]]]:
    """The parameters that the function has, and calls that tell what they mean."""
    dtypes = "dfd" if name.startswith(("rfft", "ihfft", "irfft_")) else "DfF"
    is_many = name.endswith("n")
    places = [(None, None), ((6, 3), (2, 0))] if is_many else [(None, -1), (7, 1)]
    inputs = sample(dtypes[0]), sample(dtypes[1]).T, sample(dtypes[2])
    norms = None, "ortho", "forward"
    calls = [(x, *places[i % 2], norms[i]) for i, x in enumerate(inputs)]
    names = "x s axes norm overwrite_x" if is_many else "x n axis norm overwrite_x"
    if "fft" in name:
        return names + ("" if "fftpack" in name else " workers plan"), calls
    calls = [(x, variety, *rest) for variety in (1, 2, 3, 4) for x, *rest in calls]
    return names.replace("x ", "x type ", 1) + " workers orthogonalize", calls


def _function(name: str, ours: Function, package: Any) -> Point:
    engine = _engine(package)
    original = getattr(engine, name)
    token = _TOKENS.setdefault(name, object())

    def attempt(*args: Any, **kwargs: Any) -> Any:
        answer = repeat(token, args, kwargs)
        if type(answer) is ndarray:
            return answer
        try:
            result = ours(np.asarray(args[0]), *args[1:], **kwargs, out=_LikeSciPy(answer or b""))
        except Exception as error:
            is_spent = any(isinstance(value, Iterator) for value in (*args[1:], *kwargs.values()))
            if is_spent or not is_refusal(error):
                raise
            return None
        return args[0] if result is _AS_GIVEN else result

    hook = Hook(serve=attempt)

    @wraps(original, ("__name__", "__doc__"), ())
    def replacement(*args: Any, **kwargs: Any) -> Any:
        result = hook.serve(*args, **kwargs) if args else None
        return original(*args, **kwargs) if result is None else result

    def check() -> None:
        parameters, calls = _trials(name)
        expect_parameters(original, parameters)
        expect_answers(original, attempt, calls)

    return Point(engine, name, replacement, (original,), check, hook, _REASON)


def _default_workers(package: Any) -> Point:
    """`set_workers` makes a negative number positive here, so this is where to note the sign."""
    module = _engine(package).helper
    original = module._workers

    def _workers(workers: Any) -> Any:
        count = original(workers)
        return CountedBack(count) if type(workers) is int and workers < 0 else count

    def check() -> None:
        expect_parameters(original, "workers")
        if (original(3), original(-1)) != (3, CPUS):
            raise UnexpectedError("it counts workers otherwise")

    return Point(module, "_workers", _workers, (original,), check)


def _convolution(module: Any) -> Point:
    """fftpack's `diff`, `hilbert` and the like call the compiled transform, in place on one row."""
    original = module.r2r_fftpack

    def attempt(row: Array, forward: bool) -> Array | None:
        answer = repeat(_PACKED, (row, forward), {})
        if type(answer) is ndarray:
            return answer
        if row.ndim != 1 or row.dtype != float or not row.size:
            return None
        return _PACKED[forward].run(row, _UNSCALED[forward], True, 1, None, Shortcut(answer or b""))

    hook = Hook(serve=attempt)

    def r2r_fftpack(
        a: Any, axes: Any, real2hermitian: Any, forward: Any, *more: Any,
        out: Any = None, **named: Any,
    ) -> Any:  # fmt: skip
        is_usual = out is a and axes is None and real2hermitian is forward and a.flags.carray
        result = hook.serve(a, forward) if is_usual and not (more or named) else None
        if result is None:
            named |= {} if out is None else {"out": out}
            return original(a, axes, real2hermitian, forward, *more, **named)
        return result

    def in_place(function: Function, x: Array, forward: bool) -> Any:
        return function(x, None, forward, forward, out=x)

    def check() -> None:
        calls = [(sample("d").ravel()[:n], forward) for n in (6, 7) for forward in (True, False)]
        expect_answers(partial(in_place, original), attempt, calls)

    return Point(module, "r2r_fftpack", r2r_fftpack, (original,), check, hook)


_TOKENS: dict[str, object] = {}  # which stand for the functions in the keys of remembered calls


def library(functions: Mapping[str, Function]) -> Library:
    """`functions` are sangi's own, by SciPy's names. Those of two axes lead to those of many."""
    served = {name: ours for name, ours in functions.items() if not name.endswith(("2", "ht"))}
    served |= {"rfft_fftpack": partial(_packed, True), "irfft_fftpack": partial(_packed, False)}
    found: dict[str, Finder] = {
        f"the inner {name}": partial(_function, name, ours) for name, ours in served.items()
    }
    return Library("SciPy", found | {"the inner _workers": _default_workers})


CONVOLUTION = Library("SciPy", {"scipy.fftpack.convolve.r2r_fftpack": _convolution})
