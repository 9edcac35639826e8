"""Running an action as soon as the program has imported a module, and importing nothing sooner.

`run` and `enable` load this file before the package, at the start of every Python. So it imports
only what the interpreter has loaded already, and its annotations are strings.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any, TypeAlias

    Action: TypeAlias = Callable[[ModuleType], object]

# There is no lock, since one that is held across an import can deadlock with Python's own.
_waiting: "dict[str, list[Action]]" = {}
_unfinished: set[str] = set()  # are in sys.modules, but their code is still running


def _next_action(name: str) -> "Action | None":
    try:
        return _waiting[name].pop(0)
    except IndexError:
        return None


def _names_in(module: object) -> "dict[str, Any]":
    """Asking a lazy module for any attribute would load it. Other objects are mocks."""
    is_module = issubclass(type(module), type(sys))
    return object.__getattribute__(module, "__dict__") if is_module else {}


def _has_run(module: object) -> bool:
    """A stub has no file. A module that has run has `__builtins__`, and an extension has names."""
    names = _names_in(module).copy()
    return isinstance(names.get("__file__"), str) and (
        "__builtins__" in names or ("__path__" not in names and any(key[0] != "_" for key in names))
    )


def is_loaded(name: str) -> bool:
    """Whether that module is there, and is neither lazy nor a mock."""
    return _has_run(sys.modules.get(name))


def _run_actions(name: str, module: "ModuleType") -> None:
    """A fault of sangi's must not fail the program's import."""
    while _has_run(module) and (action := _next_action(name)):
        try:
            action(module)
        except Exception as error:
            print(f"sangi is off for {name}: {error}", file=sys.stderr)


class _Loader:
    """Wraps a module's loader until the module runs, to learn when it has finished."""

    def __init__(self, spec: "ModuleSpec") -> None:
        self._spec = spec
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> "Any":
        return getattr(vars(self).get("_loader"), name)  # `copy` asks before it is set

    def exec_module(self, module: "ModuleType") -> None:
        name = self._spec.name
        self._spec.loader = module.__loader__ = self._loader
        _unfinished.add(name)
        try:
            self._loader.exec_module(module)
            _run_actions(name, module)
        finally:
            _unfinished.discard(name)
        _run_actions(name, module)  # any that another thread added at the last moment


class _Finder:
    """An entry of `sys.meta_path`."""

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "ModuleSpec | None":
        if name == "sitecustomize":  # by now an editable install may have put its own finder first
            place = sys.meta_path.index(self)
            sys.meta_path[: place + 1] = [self, *sys.meta_path[:place]]
        if not _waiting.get(name):
            return None
        # Only later finders are asked: an earlier one may itself be asking the others.
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = _Loader(spec)  # type: ignore[assignment]
                return spec
        return None


_FINDER = _Finder()


def _await_import_under_way(name: str) -> None:
    """Another thread may have passed the finder, and not yet have put the module in sys.modules.
    Only Python's private lock for that module shows that. No lock is created here, since Python
    would lose a KeyboardInterrupt that came while it was freed."""
    machinery = sys.modules.get("_frozen_importlib")
    wait = getattr(machinery, "_lock_unlock_module", None)
    if wait and name in getattr(machinery, "_module_locks", [name]):
        wait(name)


def when_imported(name: str, action: "Action") -> None:
    """Calls `action` with the module, once: now if it has been imported, or else at the end of its
    import. The caller must hold no lock that an action takes."""
    actions = _waiting.setdefault(name, [])
    if action not in actions:
        actions.append(action)
    if not is_loaded(name):
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)
        _await_import_under_way(name)
    spec: Any = _names_in(sys.modules.get(name)).get("__spec__")
    if name in _unfinished:
        return
    if not is_loaded(name):  # a lazy module asks its loader when it is first used
        if (
            hasattr(getattr(spec, "loader", None), "exec_module")
            and type(spec.loader) is not _Loader
        ):
            spec.loader = _Loader(spec)
        return
    __import__(name)  # which waits, if another thread began it before it was watched
    if getattr(spec, "_initializing", False):
        return  # this thread is half-way through an import that another finder answered for
    try:  # noqa: SIM105
        actions.remove(action)
    except ValueError:
        pass  # another thread has taken it, and may not have finished, so it may run twice
    action(sys.modules[name])
