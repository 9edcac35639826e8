"""The points that every call of numpy.fft passes, however it was imported or dispatched."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from .._core.aliases import Function, Values
from .._core.library import lib
from .._core.shifts import roll
from .._core.trials import sample
from .numpy_rules import KINDS, Rules
from .points import (
    Finder,
    Point,
    UnexpectedError,
    copy_of,
    expect_answers,
    expect_parameters,
    stand_in,
    wrapper,
)


@cache
def _rules_for(raw_fft: Function, raw_fftnd: Function) -> Rules:
    return Rules(copy_of(raw_fft), copy_of(raw_fftnd))


def _rules(module: Any) -> Rules:
    return _rules_for(module._raw_fft, module._raw_fftnd)


def _calls(function: Any, name: str) -> bool:
    return name in function.__wrapped__.__code__.co_names


def _expect_use(name: str, *functions: Any) -> None:
    for function in functions:
        if not _calls(function, name):
            raise UnexpectedError(f"{function.__name__} does not call {name}")


def _one_axis(name: str, package: Any) -> Point:
    """The stand-in is for the public function, whose own Python is as slow as a short transform."""
    module = package._pocketfft
    public = getattr(module, name)
    expect_parameters(module._raw_fft, "a n axis is_real is_forward norm out")
    expect_parameters(public.__wrapped__, "a n axis norm out")
    _expect_use("asarray", public)
    calls = [
        (sample("d"), None, 1, None, None),
        (sample("f").T, 7, 1, "ortho", None),
        (sample("d" if name == "rfft" else "F"), 3, 1, "forward", None),
    ]
    function, rules = public.__wrapped__, _rules(module)
    return stand_in(
        function, rules.one_axis[KINDS[name]], "a = asarray(a)",
        check=partial(expect_answers, calls), relies_on=(function.__code__, rules),
    )  # fmt: skip


def _many_axes(
    module: Any, function: Any, serve: Function, variants: list[Values], options: str
) -> Point:
    """The stand-in has NumPy complete `s` and `axes`, with those `options`, so that its warnings
    name the usual frame. NumPy does a declined call axis by axis, and so on sangi again.

    Each variant has the dtypes of three trial calls, and any arguments between `axes` and `norm`.
    """
    cook = module._cook_nd_args
    if not expect_parameters(cook, "a s axes invreal", newer="allow_empty_axes"):
        options = options.removeprefix("allow_empty_axes=True")  # which came with NumPy 2.6
    calls = [
        call
        for dtypes, *more in variants
        for call in (
            (sample(dtypes[0]), (3, 4, 5), (0, 1, 2), *more, None, None),
            (sample(dtypes[1]).T, (6, 3), (2, 0), *more, "ortho", None),
            (sample(dtypes[2]), (4, 8), (1, 2), *more, "forward", None),
        )
    ]
    return stand_in(
        function,
        serve,
        f"a = asarray(a); s, axes = _cook_nd_args(a, s, axes, {options})",
        copy_of(function, _cook_nd_args=lambda a, s, axes, **_: (s, axes)),
        check=partial(expect_answers, calls),
        relies_on=(function.__code__, cook, _rules(module)),
    )


def _any_axes(package: Any) -> Point:
    module = package._pocketfft
    expect_parameters(module._raw_fftnd, "a s axes function norm out")
    _expect_use("_raw_fftnd", module.fftn, module.ifftn)
    rules, kinds = _rules(module), {module.fft: lib.SANGI_FFT, module.ifft: lib.SANGI_IFFT}
    variants = [("DfF", function) for function in kinds]
    if _calls(module.rfftn, "_raw_fftnd"):  # from NumPy 2.6 on
        kinds[module.rfft] = lib.SANGI_RFFT
        variants.append(("dfd", module.rfft))

    def serve(a: Any, s: Any, axes: Any, function: Any, norm: Any, out: Any) -> Any:
        return (
            rules.many_axes[kinds[function]](a, s, axes, norm, out) if function in kinds else None
        )

    return _many_axes(module, module._raw_fftnd, serve, variants, "allow_empty_axes=True")


def _real_axes(name: str, kind: int, dtypes: str, package: Any) -> Point | None:
    """For rfftn or irfftn, where that has a loop of its own over the axes."""
    module = package._pocketfft
    public = getattr(module, name)
    if _calls(public, "_raw_fftnd"):
        return None
    expect_parameters(public.__wrapped__, "a s axes norm out")
    _expect_use("asarray", public)
    serve, options = _rules(module).many_axes[kind], f"invreal={int(name == 'irfftn')}"
    return _many_axes(module, public.__wrapped__, serve, [(dtypes,)], options)


def _shifts(package: Any) -> Point:
    """fftshift and ifftshift end in a call of `roll`, which they look up in their own module."""
    module = package._helper
    _expect_use("roll", module.fftshift, module.ifftshift)
    check = partial(expect_answers, [(sample("d"), 2, -1), (sample("F").T, [2, -1], (0, 2))])
    return wrapper(module, "roll", roll, check=check)


FINDERS: dict[str, Finder] = {
    **{f"numpy.fft.{name}": partial(_one_axis, name) for name in KINDS},
    "numpy.fft._pocketfft._raw_fftnd": _any_axes,
    "numpy.fft.rfftn": partial(_real_axes, "rfftn", lib.SANGI_RFFT, "dfd"),
    "numpy.fft.irfftn": partial(_real_axes, "irfftn", lib.SANGI_IRFFT, "DFd"),
    "numpy.fft._helper.roll": _shifts,
}
