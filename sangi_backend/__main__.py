"""The command line: `python -m sangi_backend`, or `sangi`."""

import sys


def _run_if_plain(words: list[str]) -> None:
    """Loading argparse would add a tenth to a short program's time, so the usual `run` skips it."""
    flags = set()
    for place, word in enumerate(words):
        if word in ("--patch", "--report", "-m"):
            flags.add(word)
        elif word.startswith("-"):
            return
        else:
            from ._commands.run import run

            run(words[place:], "-m" in flags, None, "--report" in flags, "--patch" in flags)


def main() -> None:
    if sys.argv[1:2] == ["run"]:
        _run_if_plain(sys.argv[2:])
    from ._commands.parser import obey

    obey(sys.argv[1:])


if __name__ == "__main__":
    main()
