"""The `simatrix` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command with the process's arguments, and exit."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.command(["simatrix", *sys.argv[1:]])


if __name__ == "__main__":
    main()
