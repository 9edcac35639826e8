"""The package's own module object, some of whose names are loaded only when they are used."""

import os
import sys

_ModuleType = type(sys)
_PACKAGE = __name__.partition(".")[0]
_HINTS = {  # for the names that people guess
    "enable on activate": "call sangi.patch(), or run `sangi enable` in a shell",
    "disable deactivate": "use sangi.unpatch(), sangi.off(), or `sangi disable` in a shell",
    "set_backend backend": "use `with scipy.fft.set_backend(sangi):`, or sangi.install()",
    "run compare": "use `with sangi.report(compare=True) as report:`, or `sangi run` in a shell",
    "convolve correlate fftconvolve welch stft Filter": "it is in sangi.signal",
}


class _Package(_ModuleType):  # type: ignore[misc, valid-type]
    # On every call SciPy probes its backend for an optional attribute. A module's own lookup, and
    # above all a `__getattr__`, would take as long as a short transform to say that there is none.
    __getattribute__ = object.__getattribute__

    def __dir__(self) -> list[str]:
        return list({*vars(self), *self.__all__})

    def __reduce__(self) -> tuple[object, ...]:  # picklers know modules by their exact class
        from importlib import import_module

        return import_module, (self.__name__,)


class _Deferred:
    """Loads a name at its first use. The module's own attribute then hides this descriptor."""

    def __init__(self, name: str, is_scipys: bool) -> None:
        self._name, self._is_scipys = name, is_scipys

    def __get__(self, package: _Package | None, owner: type) -> object:
        import importlib

        if package is None:
            return self
        if self._is_scipys:
            setattr(package, self._name, getattr(importlib.import_module("scipy.fft"), self._name))
        elif self._name == "signal":
            return importlib.import_module(f"{_PACKAGE}.signal")
        else:
            importlib.reload(package)
        return vars(package)[self._name]


def _refuse(name: str, hint: str) -> property:
    def get(package: object) -> None:
        raise AttributeError(f"sangi has no {name!r}: {hint}")

    return property(get)


def is_for_the_command() -> bool:
    """Whether this is the import that starts sangi's command line, which then loads nothing.

    `run` only starts another Python, so loading NumPy would double a short program's start-up. Any
    other import loads everything at once, so that a broken installation fails there. `python -m`
    imports the package before `__main__`, so only the arguments can tell the two apart.
    """
    program = getattr(sys, "argv", None) or [""]
    if type(sys.modules[_PACKAGE]) is _Package:  # a deferred name has been asked for
        return False
    if program[0] == "-m":
        return "".join(sys.orig_argv[-len(program) :][:1]).endswith(_PACKAGE)
    return os.path.basename(program[0]) in ("sangi", "sangi.exe")


def defer(ours: list[str], scipys: list[str]) -> None:
    """Completes the package: each of those names that it lacks will be loaded at its first use."""
    package = sys.modules[_PACKAGE]
    for name in {*ours, *scipys} - vars(package).keys():
        setattr(_Package, name, _Deferred(name, name in scipys))
    for names, hint in _HINTS.items():
        for name in names.split():
            setattr(_Package, name, _refuse(name, hint))
    for name in list(vars(package)):  # only a module's own lookup resolves a lazy import
        value = _ModuleType.__getattribute__(package, name)
        if name in package.__all__ and name not in scipys and name not in ("ffi", "lib"):
            value.__module__ = _PACKAGE  # pickles then name no private module
    package.__class__ = _Package
