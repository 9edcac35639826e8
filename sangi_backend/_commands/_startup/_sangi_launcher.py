"""Starts sangi and then the program, for when -I, -E or -S hides `sitecustomize`."""

import builtins
import marshal
import os
import sys
from importlib import machinery
from types import CodeType, ModuleType


def _as_for_this_script(name: str) -> dict[str, object]:
    """Python 3.14 stopped giving a program `__annotations__`, and 3.15 `__cached__`."""
    return {name: globals()[name]} if name in globals() else {}


def _start_sangi() -> None:
    if sys.flags.safe_path:
        sys.path.insert(0, os.path.dirname(__file__))
    __import__("_sangi_start").start()
    sys.path_importer_cache.pop(sys.path.pop(0), None)


def _put_on_path(folder: str) -> None:
    if not sys.flags.safe_path:
        sys.path.insert(0, folder)


def _holds_modules(path: str) -> bool:
    for hook in sys.path_hooks:
        try:
            hook(path)
        except ImportError:
            continue
        return True
    return False


def _load_script(path: str, main: ModuleType) -> CodeType:
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        print(f"cannot open the script {path!r}: {error.strerror}", file=sys.stderr)
        sys.exit(2)
    _put_on_path(os.path.dirname(os.path.realpath(path)))
    vars(main).update(_as_for_this_script("__cached__"), __file__=path)
    if path.endswith(".pyc"):
        main.__loader__ = machinery.SourcelessFileLoader("__main__", path)
        code: CodeType = marshal.loads(source[16:])
        return code
    main.__loader__ = machinery.SourceFileLoader("__main__", path)
    return compile(source, path, "exec")


def _run(main: ModuleType) -> None:
    """Runs the program as the interpreter would, which also calls runpy's private function."""
    del sys.argv[: 2 if sys.argv[1] == "--" else 1]
    if sys.argv[0] == "-m":
        _put_on_path(os.getcwd())
        __import__("runpy")._run_module_as_main(sys.argv.pop(1))
    elif sys.argv[0] == "-c":
        _put_on_path("")
        exec(compile(sys.argv.pop(1), "<string>", "exec"), vars(main))
    elif sys.argv[0] == "-":
        _put_on_path("")
        exec(compile(sys.stdin.buffer.read(), "<stdin>", "exec"), vars(main))
    elif _holds_modules(path := os.path.join(os.getcwd(), sys.argv[0])):
        sys.path.insert(0, path)
        __import__("runpy")._run_module_as_main("__main__", alter_argv=False)
    else:
        exec(_load_script(path, main), vars(main))


if __name__ == "__main__":
    _start_sangi()
    this_module, program = sys.modules["__main__"], ModuleType("__main__")
    vars(program).update(_as_for_this_script("__annotations__"), __builtins__=builtins)
    sys.modules["__main__"] = program
    try:
        _run(program)
    except BaseException as error:
        trace = error.__traceback__
        while trace and trace.tb_frame.f_globals is globals():
            trace = trace.tb_next
        error.__traceback__ = trace  # the program's frames only
        raise
