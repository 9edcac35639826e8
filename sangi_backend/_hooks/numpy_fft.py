"""The points that every call of numpy.fft passes, however it was imported or dispatched."""

from __future__ import annotations

from functools import partial
from itertools import product
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from .._core.library import lib
from .._core.native import roll
from .numpy_rules import KINDS, Habits, Rules
from .points import (
    Library,
    Listener,
    Point,
    UnexpectedError,
    expect_answers,
    expect_parameters,
    heard,
    sample,
)

_NAMES = dict(zip(KINDS.values(), ("fft", "ifft", "rfft", "irfft"), strict=True))
_REASON = "NumPy answers a call that is invalid or empty, or that raises a floating-point flag"
_NORMS = None, "ortho", "forward"


def _resizes_into_out(module: Any) -> bool:
    try:
        module.fftn.__wrapped__(np.zeros((2, 2)), (3, 2), (0, 1), out=np.zeros((3, 2), complex))
    except ValueError:
        return False
    return True


def _is_in_double(module: Any, kind: int, code: str, is_scaled: bool) -> bool:
    """Whether floats give the very bits that doubles round to. The scale, 1/16, is exact."""
    function, x = getattr(module, _NAMES[kind]).__wrapped__, sample(code).ravel()
    norm = "forward" if is_scaled != (kind in (lib.SANGI_IFFT, lib.SANGI_IRFFT)) else None
    result, finer = (function(a, 16, 0, norm) for a in (x, x * np.ones(1)))
    return bool(result.tobytes() == finer.astype(result.dtype).tobytes())


_known_rules: dict[Any, Rules] = {}


def _rules(module: Any) -> Rules:
    """NumPy's habits are found by trying it, and not from its version."""
    key = _base(module), getattr(module, "_raw_fftnd", None)
    if key not in _known_rules:
        every_case = product(_NAMES, "fF", (False, True))
        cases = (case for case in every_case if case[:2] != (lib.SANGI_RFFT, "F"))
        habits = Habits(
            keeps_order=module.fft.__wrapped__(np.zeros((2, 2), order="F")).flags.f_contiguous,
            resizes_into_out=_resizes_into_out(module),
            in_double=frozenset(case for case in cases if _is_in_double(module, *case)),
        )
        _known_rules[key] = Rules(habits)
    return _known_rules[key]


def _base(module: Any) -> Any:
    return getattr(module, "_raw_fft", None)


def _calls(function: Any, name: str) -> bool:
    return name in function.__wrapped__.__code__.co_names


def _expect_use(function: Any, name: str) -> None:
    if not _calls(function, name):
        raise UnexpectedError(f"{function.__name__} does not call {name}")


def _one_axis(package: Any, listener: Listener | None) -> Point:
    module = package._pocketfft
    original, rules = module._raw_fft, _rules(module)
    serve = heard(rules.one_axis, listener, _REASON)

    def _raw_fft(
        a: Any, n: Any, axis: Any, is_real: bool, is_forward: bool, norm: Any, out: Any = None
    ) -> Any:
        result = serve(a, n, axis, is_real, is_forward, norm, out)
        return original(a, n, axis, is_real, is_forward, norm, out) if result is None else result

    def check() -> None:
        expect_parameters(original, "a n axis is_real is_forward norm out")
        for name in _NAMES.values():
            _expect_use(getattr(module, name), "_raw_fft")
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

    return Point(module, "_raw_fft", _raw_fft, (original,), check)


def _many_axes(rules: Rules, listener: Listener | None) -> Any:
    """What it declines, NumPy does axis by axis, and so on sangi again."""
    return heard(rules.transform, listener)


def _after_cooking(function: Any) -> Any:
    """A copy of NumPy's function for arguments that it has completed, and warned of, already."""
    names = function.__globals__ | {"_cook_nd_args": lambda a, s, axes, invreal=0: (s, axes)}
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)


def _trials(kind: int) -> list[tuple[Any, ...]]:
    dtypes = {lib.SANGI_RFFT: "dfd", lib.SANGI_IRFFT: "DFd"}.get(kind, "DfF")
    first, second, third = map(sample, dtypes)
    return [(first, None, None), (second.T, (6, 3), (2, 0)), (third, None, (1, 2))]


def _any_axes(package: Any, listener: Listener | None) -> Point:
    module = package._pocketfft
    original, cook = module._raw_fftnd, module._cook_nd_args
    serve, rest = _many_axes(_rules(module), listener), _after_cooking(original)
    kinds = {module.fft: lib.SANGI_FFT, module.ifft: lib.SANGI_IFFT}
    if _calls(module.rfftn, "_raw_fftnd"):  # from NumPy 2.6 on
        kinds[module.rfft] = lib.SANGI_RFFT

    def _raw_fftnd(
        a: Any, s: Any = None, axes: Any = None, function: Any = module.fft,
        norm: Any = None, out: Any = None,
    ) -> Any:  # fmt: skip
        a = np.asarray(a)
        s, axes = cook(a, s, axes)  # from here, so that its warnings name the usual frame
        result = serve(a, kinds[function], s, axes, norm, out) if function in kinds else None
        return rest(a, s, axes, function, norm, out) if result is None else result

    def check() -> None:
        expect_parameters(original, "a s axes function norm out")
        expect_parameters(cook, "a s axes invreal")
        for function in module.fftn, module.ifftn:
            _expect_use(function, "_raw_fftnd")
        calls = [
            (*trial, function, norm)
            for function, kind in kinds.items()
            for trial, norm in zip(_trials(kind), _NORMS, strict=True)
        ]
        expect_answers(original, _raw_fftnd, calls)

    return Point(module, "_raw_fftnd", _raw_fftnd, (original, cook, _base(module)), check)


class _Hook(SimpleNamespace):
    __hash__ = object.__hash__  # type: ignore[assignment]  # code objects hash their constants


def _stand_in(a: Any, s: Any = None, axes: Any = None, norm: Any = None, out: Any = None) -> Any:
    """It runs among NumPy's globals, so all that it needs takes the place of one constant."""
    hook: Any = "hook"
    a = hook.asarray(a)
    s, axes = hook.cook(a, s, axes)
    result = hook.serve(a, hook.kind, s, axes, norm, out)
    return hook.rest(a, s, axes, norm, out) if result is None else result


def _real_axes(kind: int, package: Any, listener: Listener | None) -> Point | None:
    """Where rfftn or irfftn has a loop of its own over the axes, its code is what is replaced."""
    module = package._pocketfft
    public = getattr(module, _NAMES[kind] + "n")
    if _calls(public, "_raw_fftnd"):
        return None
    original, cook = public.__wrapped__, module._cook_nd_args
    hook = _Hook(
        asarray=np.asarray,
        cook=partial(cook, invreal=int(kind == lib.SANGI_IRFFT)),
        serve=_many_axes(_rules(module), listener),
        rest=_after_cooking(original),
        kind=kind,
    )
    code = _stand_in.__code__
    constants = tuple(hook if item == "hook" else item for item in code.co_consts)
    code = code.replace(co_consts=constants, co_name=original.__name__)

    def check() -> None:
        expect_parameters(original, "a s axes norm out")
        expect_parameters(cook, "a s axes invreal")
        if original.__closure__:
            raise UnexpectedError("it is a closure")
        calls = [(*trial, norm, None) for trial, norm in zip(_trials(kind), _NORMS, strict=True)]
        expect_answers(original, FunctionType(code, {}), calls)

    return Point(original, "__code__", code, (original.__code__, cook, _base(module)), check)


def _shifts(package: Any, listener: Listener | None) -> Point:
    """fftshift and ifftshift end in a call of `roll`, which they look up in their own module."""
    module = package._helper
    original, serve = module.roll, heard(roll, listener)

    def replacement(a: Any, shift: Any, axis: Any = None) -> Any:
        result = serve(a, shift, axis)
        return original(a, shift, axis) if result is None else result

    def check() -> None:
        for function in module.fftshift, module.ifftshift:
            _expect_use(function, "roll")
        expect_answers(original, roll, [(sample("d"), 2, -1), (sample("F").T, [2, -1], (0, 2))])

    return Point(module, "roll", replacement, (original,), check)


LIBRARY = Library(
    "NumPy",
    {
        "numpy.fft._pocketfft._raw_fft": _one_axis,
        "numpy.fft._pocketfft._raw_fftnd": _any_axes,
        "numpy.fft.rfftn": partial(_real_axes, lib.SANGI_RFFT),
        "numpy.fft.irfftn": partial(_real_axes, lib.SANGI_IRFFT),
        "numpy.fft._helper.roll": _shifts,
    },
    is_separable=False,
)
