"""Starting the real interpreter on an unchanged program, with the hook in `_startup`."""

import os
import sys

from ._startup import _sangi_start as startup

TYPE_CHECKING = False  # imports delay the program, so some wait until needed
if TYPE_CHECKING:
    from typing import NoReturn

FLAGS = {
    "--compare": "run each call without sangi too, and report the times and any difference",
    "--report": "at exit, list the calls on stderr",
    "--no-patch": "serve only scipy.fft, as its backend",
    "--patch": "serve all that `enable` does, which is the default",
    "-m": "the program is a module",
}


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


def _environment(workers: int | None, flags: set[str]) -> dict[str, str]:
    environment = dict(os.environ)
    path = environment.get("PYTHONPATH")
    if os.pathsep not in startup.FOLDER:
        environment["PYTHONPATH"] = startup.FOLDER + (os.pathsep + path if path else "")
    environment[startup.INTERPRETER_VARIABLE] = startup.interpreter()
    if workers is not None:
        environment[startup.WORKERS_VARIABLE] = str(workers)
    if flags & {"--report", "--compare"}:
        import tempfile

        environment[startup.REPORT_VARIABLE] = tempfile.gettempdir()
    environment[startup.PATCH_VARIABLE] = "1" * ("--no-patch" not in flags)
    environment[startup.COMPARE_VARIABLE] = "1" * ("--compare" in flags)
    # In the C locale Python turns on its UTF-8 mode and rewrites LC_CTYPE, which would hide that
    # locale from the next interpreter.
    asked = "utf8" in sys._xoptions or environment.get("PYTHONUTF8")
    if sys.flags.utf8_mode and not asked and environment.get("LC_CTYPE") == "C.UTF-8":
        environment["LC_CTYPE"] = "C"
    return environment


def _become(command: list[str], environment: dict[str, str]) -> "NoReturn":
    # Windows has an execve, but it returns to the shell before the program ends.
    if os.name == "posix" and hasattr(os, "execve"):
        os.execve(command[0], command, environment)
    import contextlib
    import subprocess

    child = subprocess.Popen(command, env=environment, close_fds=False)
    while child.returncode is None:
        with contextlib.suppress(KeyboardInterrupt):  # the console tells the program too
            child.wait()
    sys.exit(child.returncode if child.returncode >= 0 else 128 - child.returncode)


def _is_there(path: str) -> bool:
    try:
        os.stat(path)
    except FileNotFoundError:
        return False
    except OSError:
        pass  # it may be a folder inside a zip file
    return True


def _find_command(name: str) -> str:
    """On PATH, or else in this Python's environment, which need not be activated."""
    import shutil
    import sysconfig

    found = shutil.which(name) or shutil.which(name, path=sysconfig.get_path("scripts"))
    if found is None:
        print(
            f"cannot open the script {name!r}: no such file, and no such command", file=sys.stderr
        )
        sys.exit(2)
    return found


def _is_for_this_python(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return file.readline(4096).strip() == b"#!" + os.fsencode(sys.executable)
    except OSError:
        return False


def _command(program: list[str], is_module: bool) -> list[str]:
    python = [sys.executable, *_interpreter_flags(), *startup.launcher()]
    if is_module:
        return [*python, "-m", *program]
    if program[0] == "-":
        return [*python, *program]
    if not _is_there(program[0]):
        program = [_find_command(program[0]), *program[1:]]
        if not _is_for_this_python(program[0]):
            return program  # the variables reach whichever Python it starts
    return [*python, *["--"] * program[0].startswith("-"), *program]


def run(program: list[str], flags: set[str], workers: int | None = None) -> "NoReturn":
    command = _command(program, "-m" in flags)
    try:
        _become(command, _environment(workers, flags))
    except OSError as error:
        print(f"cannot run {error.filename or command[0]!r}: {error.strerror}", file=sys.stderr)
        sys.exit(2)
