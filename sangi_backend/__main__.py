"""The command line: `python -m sangi_backend`, or `sangi`."""

import sys


def _run_if_plain(words: list[str]) -> None:
    """Loading argparse would add a tenth to a short program's time, so the usual `run` skips it."""
    from ._commands.run import FLAGS, run

    place = next((i for i, word in enumerate(words) if word not in FLAGS), None)
    if place is not None and not words[place].startswith("-"):
        run(words[place:], set(words[:place]))


def main() -> None:
    if sys.argv[1:2] == ["run"]:
        _run_if_plain(sys.argv[2:])
    from ._commands.parser import obey

    obey(sys.argv[1:])


if __name__ == "__main__":
    main()
