"""The command line in full. Each command imports only what it needs."""

from __future__ import annotations

import argparse
import os
import sys

from .._core.workers import checked
from .run import FLAGS, run

_DESCRIPTION = """A fast FFT, and fast filters. sangi serves numpy.fft, np.convolve, np.correlate,
scipy.fft, scipy.fftpack, much of scipy.signal, and the linear filters of scipy.ndimage."""


def _parser(words: list[str]) -> argparse.ArgumentParser:
    is_module = os.path.basename(sys.argv[0]) == "__main__.py"
    name = "python -m sangi_backend" if is_module else "sangi"
    parser = argparse.ArgumentParser(name, description=_DESCRIPTION)
    version = (
        f"sangi {sys.modules[__name__.partition('.')[0]].__version__}"
        if "--version" in words[:1]
        else ""
    )
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(dest="command", required=True)
    enable = commands.add_parser(
        "enable", help="leave sangi on for every Python of this environment"
    )
    commands.add_parser("disable", help="undo enable")
    commands.add_parser("status", help="say whether sangi is enabled, and what it serves")

    runner = commands.add_parser("run", help="run an unchanged program on sangi")
    for each in enable, runner:
        each.add_argument(
            "--workers", type=int, metavar="N", help="the default number of threads; -1 for all"
        )
    for flag, meaning in FLAGS.items():
        runner.add_argument(flag, dest="flags", action="append_const", const=flag, help=meaning)
    runner.add_argument(
        "program", nargs=argparse.REMAINDER, help="a script or a command, and its arguments"
    )

    commands.add_parser("bench", help="time everyday transforms with and without sangi")
    explain = commands.add_parser("explain", help="print the recipe for a length")
    if words[:1] == ["explain"]:
        from .._engines import ALGORITHMS, EXPLAINED

        explain.add_argument("n", type=int)
        explain.add_argument("--dtype", default="complex128", help="sets the precision")
        explain.add_argument("--kind", default="fft", choices=EXPLAINED)
        explain.add_argument("--rows", type=int, default=1, help="how many transforms at once")
        explain.add_argument("--algorithm", choices=ALGORITHMS)
    return parser


def obey(words: list[str]) -> None:
    parser = _parser(words)
    options = parser.parse_args(words)
    try:
        if options.command == "explain":
            from .._engines import explain

            choices = {name: getattr(options, name) for name in ("kind", "rows", "algorithm")}
            explain(options.n, options.dtype, **choices)
        elif getattr(options, "workers", None) is not None:
            checked(options.workers)
    except (ValueError, TypeError, MemoryError, RuntimeError) as error:
        parser.error(str(error))

    if options.command == "bench":
        from .bench import bench

        sys.exit(0 if bench() else "sangi's results differ from SciPy's")
    elif options.command == "run":
        program = options.program[options.program[:1] == ["--"] :]
        if not program:
            parser.error("run needs a script, or -m and a module")
        run(program, set(options.flags or ()), options.workers)
    elif options.command != "explain":
        from . import enabling

        getattr(enabling, vars(options).pop("command"))(**vars(options))
