"""Starting the real interpreter on an unchanged program, with the hook in `_startup`."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
from typing import NoReturn

from ._startup import _sangi_watcher as watcher


def _interpreter_flags() -> list[str]:
    """The options that this interpreter was given, up to its `-m`."""
    flags: list[str] = []
    words = iter(sys.orig_argv[1:])
    for word in words:
        if word in ("-", "--") or not word.startswith("-"):
            break
        if word == "--check-hash-based-pycs":
            flags += [word, next(words)]
            continue
        # Letters may be run together, and the first that takes a value takes the rest.
        place = next((place for place, letter in enumerate(word) if letter in "cmWX"), None)
        if place is not None and word[place] in "cm":
            return [*flags, word[:place]] if place > 1 else flags
        flags += [word, next(words)] if place == len(word) - 1 else [word]
    return flags


def _environment(workers: int | None, report: bool, patch: bool) -> dict[str, str]:
    environment = dict(os.environ)
    path = environment.get("PYTHONPATH")
    if os.pathsep not in watcher.FOLDER:
        environment["PYTHONPATH"] = watcher.FOLDER + (os.pathsep + path if path else "")
    environment[watcher.INTERPRETER_VARIABLE] = watcher.interpreter()
    if workers is not None:
        environment[watcher.WORKERS_VARIABLE] = str(workers)
    if report:
        environment[watcher.REPORT_VARIABLE] = "1"
    if patch:
        environment[watcher.PATCH_VARIABLE] = "1"
    # In the C locale Python turns on its UTF-8 mode and rewrites LC_CTYPE, which would hide that
    # locale from the next interpreter.
    asked = "utf8" in sys._xoptions or environment.get("PYTHONUTF8")
    if sys.flags.utf8_mode and not asked and environment.get("LC_CTYPE") == "C.UTF-8":
        environment["LC_CTYPE"] = "C"
    return environment


def _become(command: list[str], environment: dict[str, str]) -> NoReturn:
    # Windows has an execve, but it returns to the shell before the program ends.
    if os.name == "posix" and hasattr(os, "execve"):
        os.execve(command[0], command, environment)
    child = subprocess.Popen(command, env=environment, close_fds=False)
    while child.returncode is None:
        with contextlib.suppress(KeyboardInterrupt):  # the console tells the program too
            child.wait()
    sys.exit(child.returncode if child.returncode >= 0 else 128 - child.returncode)


def _check_script(path: str) -> None:
    try:
        os.stat(path)
    except FileNotFoundError as error:
        print(f"cannot open the script {path!r}: {error.strerror}", file=sys.stderr)
        sys.exit(2)
    except OSError:
        pass  # it may be a folder inside a zip file


def run(
    program: list[str], is_module: bool, workers: int | None, report: bool, patch: bool
) -> NoReturn:
    if is_module:
        program = ["-m", *program]
    elif program[0] != "-":
        _check_script(program[0])
        if program[0].startswith("-"):
            program = ["--", *program]
    command = [sys.executable, *_interpreter_flags(), *watcher.launcher(), *program]
    _become(command, _environment(workers, report, patch))
