"""The command line: `python -m sangi_backend bench | explain | run`."""

from __future__ import annotations

import argparse
import sys

from . import _engines
from ._core.arguments import worker_count
from ._hooks.dispatch import require_backends


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m sangi_backend")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("bench", help="time everyday transforms with and without sangi")

    explain = commands.add_parser("explain", help="print the recipe for a length")
    explain.add_argument("n", type=int)
    explain.add_argument("--dtype", default="complex128", help="sets the precision")
    explain.add_argument("--kind", default="fft", choices=_engines.EXPLAINED)
    explain.add_argument("--rows", type=int, default=1, help="how many transforms at once")
    explain.add_argument("--algorithm", choices=_engines.ALGORITHMS)

    run = commands.add_parser("run", help="run an unchanged program with sangi installed")
    run.add_argument("--workers", type=int, metavar="N", help="the default number of threads")
    run.add_argument("--report", action="store_true", help="at exit, list the calls on stderr")
    run.add_argument("--patch", action="store_true", help="serve numpy.fft and scipy.fftpack too")
    run.add_argument("-m", dest="module", action="store_true", help="the program is a module")
    run.add_argument("program", nargs=argparse.REMAINDER, help="a script, and its arguments")
    return parser


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    try:
        if options.command == "explain":
            choices = {name: getattr(options, name) for name in ("kind", "rows", "algorithm")}
            _engines.explain(options.n, options.dtype, **choices)
        elif options.command == "run" and options.workers is not None:
            worker_count(options.workers)
        if options.command == "bench" or (options.command == "run" and not options.patch):
            require_backends()
    except (ValueError, TypeError, MemoryError, RuntimeError) as error:
        parser.error(str(error))

    if options.command == "bench":
        from ._commands.bench import bench

        sys.exit(0 if bench() else "sangi's results differ from SciPy's")
    if options.command == "run":
        from ._commands.run import run

        program = options.program[options.program[:1] == ["--"] :]
        if not program:
            parser.error("run needs a script, or -m and a module")
        run(program, options.module, options.workers, options.report, options.patch)


if __name__ == "__main__":
    main()
