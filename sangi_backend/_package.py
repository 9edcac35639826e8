"""The package's own module object, some of whose names are loaded only when they are used."""

import os
import sys

_ModuleType = type(sys)
_PACKAGE = __name__.partition(".")[0]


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
    """A name that the module lacks. Once the module has it, this is no longer asked."""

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


def may_wait() -> bool:
    """Whether this is the import that starts sangi's command line. `run` only starts another
    Python, so loading NumPy for it would be a waste. Any other import loads all at once, so that a
    broken installation fails there."""
    program = getattr(sys, "argv", None) or [""]
    if type(sys.modules[_PACKAGE]) is _Package:  # a deferred name has been asked for
        return False
    if program[0] == "-m":
        return "".join(sys.orig_argv[-len(program) :][:1]).endswith(_PACKAGE)
    return os.path.basename(program[0]) in ("sangi", "sangi.exe")


def defer(ours: list[str], scipys: list[str]) -> None:
    package = sys.modules[_PACKAGE]
    for name in {*ours, *scipys} - vars(package).keys():
        setattr(_Package, name, _Deferred(name, name in scipys))
    for name in list(vars(package)):  # only a module's own lookup resolves a lazy import
        _ModuleType.__getattribute__(package, name)
    package.__class__ = _Package
