"""The points that every call of numpy.fft passes, however it was imported or dispatched."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np

from .._core.library import lib
from .._core.native import roll
from .._core.trials import sample
from .numpy_habits import KINDS, Habits
from .numpy_rules import Rules
from .points import (
    Hook,
    Library,
    Point,
    UnexpectedError,
    copy_of,
    expect_answers,
    expect_parameters,
    stand_in,
)

_NAMES = dict(zip(KINDS.values(), ("fft", "ifft", "rfft", "irfft"), strict=True))
_REASON = "NumPy answers a call that is invalid or empty, or that raises a floating-point flag"
_NORMS = None, "ortho", "forward"


@cache
def _rules_for(one_axis: Any, many_axes: Any) -> Rules:
    return Rules(Habits(one_axis, many_axes))


def _rules(module: Any) -> Rules:
    return _rules_for(module._raw_fft, getattr(module, "_raw_fftnd", None))


def _calls(function: Any, name: str) -> bool:
    return name in function.__wrapped__.__code__.co_names


def _expect_use(function: Any, name: str) -> None:
    if not _calls(function, name):
        raise UnexpectedError(f"{function.__name__} does not call {name}")


def _one_axis(package: Any) -> Point:
    module = package._pocketfft
    original, rules = module._raw_fft, _rules(module)
    hook = Hook(serve=rules.one_axis)
    expect_parameters(original, "a n axis is_real is_forward norm out")
    for name in _NAMES.values():
        _expect_use(getattr(module, name), "_raw_fft")

    def _raw_fft(
        a: Any, n: Any, axis: Any, is_real: bool, is_forward: bool, norm: Any, out: Any = None
    ) -> Any:
        result = hook.serve(a, n, axis, is_real, is_forward, norm, out)
        return original(a, n, axis, is_real, is_forward, norm, out) if result is None else result

    def check() -> None:
        calls = [
            (x, n, 1, *flags, norm, None)
            for flags in KINDS
            for x, n, norm in zip(
                (sample("d"), sample("f").T, sample("d" if all(flags) else "F")),
                (4, 7, 3),
                _NORMS,
                strict=True,
            )
        ]
        expect_answers(original, rules.one_axis, calls)

    return Point(module, "_raw_fft", _raw_fft, (original,), check, hook, _REASON)


def _after_cooking(function: Any) -> Any:
    """A copy of NumPy's function for arguments that it has completed, and warned of, already."""
    return copy_of(function, _cook_nd_args=lambda a, s, axes, **_: (s, axes))


def _expect_cook(cook: Any) -> bool:
    """Whether it must be told to allow no axes at all, as from NumPy 2.6 on."""
    return expect_parameters(cook, "a s axes invreal", newer="allow_empty_axes")


def _check_many_axes(theirs: Any, rules: Rules, cook: Any, kind: int) -> None:
    def ours(a: Any, s: Any, axes: Any, norm: Any) -> Any:
        s, axes = cook(a, s, axes)
        return rules.many_axes(a, kind, s, axes, norm, None)

    dtypes = {lib.SANGI_RFFT: "dfd", lib.SANGI_IRFFT: "DFd"}.get(kind, "DfF")
    calls = [
        (sample(dtypes[0]), None, None, None),
        (sample(dtypes[1]).T, (6, 3), (2, 0), "ortho"),
        (sample(dtypes[2]), None, (1, 2), "forward"),
    ]
    expect_answers(lambda *call: theirs(*call[:3], norm=call[3]), ours, calls)


def _any_axes(package: Any) -> Point:
    """What sangi declines here, NumPy does axis by axis, and so on sangi again."""
    module = package._pocketfft
    original, cook, rules = module._raw_fftnd, module._cook_nd_args, _rules(module)
    hook, rest = Hook(serve=rules.many_axes), _after_cooking(original)
    kinds = {module.fft: lib.SANGI_FFT, module.ifft: lib.SANGI_IFFT}
    if _calls(module.rfftn, "_raw_fftnd"):  # from NumPy 2.6 on
        kinds[module.rfft] = lib.SANGI_RFFT
    expect_parameters(original, "a s axes function norm out")
    relies_on = original, cook, rules
    if _expect_cook(cook):
        cook = partial(cook, allow_empty_axes=True)
    for function in module.fftn, module.ifftn:
        _expect_use(function, "_raw_fftnd")

    def _raw_fftnd(
        a: Any, s: Any = None, axes: Any = None, function: Any = module.fft,
        norm: Any = None, out: Any = None,
    ) -> Any:  # fmt: skip
        a = np.asarray(a)
        s, axes = cook(a, s, axes)  # from here, so that its warnings name the usual frame
        result = hook.serve(a, kinds[function], s, axes, norm, out) if function in kinds else None
        return rest(a, s, axes, function, norm, out) if result is None else result

    def check() -> None:
        for function, kind in kinds.items():
            _check_many_axes(partial(original, function=function), rules, cook, kind)

    return Point(module, "_raw_fftnd", _raw_fftnd, relies_on, check, hook)


def _real_axes(kind: int, package: Any) -> Point | None:
    """Where rfftn or irfftn has a loop of its own over the axes, its code is what is replaced."""
    module = package._pocketfft
    public = getattr(module, _NAMES[kind] + "n")
    if _calls(public, "_raw_fftnd"):
        return None
    original, cook, rules = public.__wrapped__, module._cook_nd_args, _rules(module)
    expect_parameters(original, "a s axes norm out")
    _expect_cook(cook)
    _expect_use(public, "asarray")
    invreal = int(kind == lib.SANGI_IRFFT)

    def serve(a: Any, s: Any, axes: Any, norm: Any, out: Any) -> Any:
        return rules.many_axes(a, kind, s, axes, norm, out)

    return stand_in(
        original,
        serve,
        f"a = asarray(a); s, axes = _cook_nd_args(a, s, axes, invreal={invreal}); ",
        _after_cooking(original),
        relies_on=(original.__code__, cook, rules),
        check=partial(
            _check_many_axes, copy_of(original), rules, partial(cook, invreal=invreal), kind
        ),
    )


def _shifts(package: Any) -> Point:
    """fftshift and ifftshift end in a call of `roll`, which they look up in their own module."""
    module = package._helper
    original, hook = module.roll, Hook(serve=roll)
    for function in module.fftshift, module.ifftshift:
        _expect_use(function, "roll")

    def replacement(a: Any, shift: Any, axis: Any = None) -> Any:
        result = hook.serve(a, shift, axis)
        return original(a, shift, axis) if result is None else result

    def check() -> None:
        expect_answers(original, roll, [(sample("d"), 2, -1), (sample("F").T, [2, -1], (0, 2))])

    return Point(module, "roll", replacement, (original,), check, hook)


LIBRARY = Library(
    "NumPy",
    {
        "numpy.fft._pocketfft._raw_fft": _one_axis,
        "numpy.fft._pocketfft._raw_fftnd": _any_axes,
        "numpy.fft.rfftn": partial(_real_axes, lib.SANGI_RFFT),
        "numpy.fft.irfftn": partial(_real_axes, lib.SANGI_IRFFT),
        "numpy.fft._helper.roll": _shifts,
    },
)
