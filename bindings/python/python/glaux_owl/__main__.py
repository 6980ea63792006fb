"""The `glaux` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with the process's arguments, and exits with its status."""
    # Python's own handler would only note the signal, for when the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["glaux", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
