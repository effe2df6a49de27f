"""The engine of osghotrg, and its program. They stand apart from the package, so that the program needs no numpy."""

import os
import signal
import sys

from . import engine


def main() -> int:
    """Run the command line, and return its exit code."""
    # Python would keep Ctrl-C to itself until the program has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return engine.run_as(os.path.abspath(sys.argv[0]), sys.argv)
