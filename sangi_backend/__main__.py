"""The command line: `python -m sangi_backend`, or `sangi`."""

import sys

from ._commands.parser import obey


def main() -> None:
    obey(sys.argv[1:])


if __name__ == "__main__":
    main()
