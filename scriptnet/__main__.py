"""The command as a program of its own. Within another program, call `scriptnet.cli.main`."""

import atexit
import os
import sys
from contextlib import suppress

from scriptnet.cli import main
from scriptnet.cli.process import guard_standard_streams

# These close all that they open, so they need nothing of the interpreter's clearing up.
_TIDY = ("identify", "sort")


def run() -> None:
    """Taking the loaded modules apart would cost as much as labelling a page, so it is left to the system."""
    status = None

    @atexit.register  # first, so that it runs after every library's own handler
    def leave() -> None:
        if isinstance(status, int) and sys.argv[1:] and sys.argv[1] in _TIDY:
            with suppress(OSError, ValueError, AttributeError):  # Python's own exit deals with a bad stream
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status)

    guard_standard_streams()
    try:
        main(prog_name="scriptnet")
    except OSError as error:  # --help or --version, with nowhere to print
        print(f"scriptnet: standard output: {error.strerror}", file=sys.stderr)
        os._exit(1)
    except SystemExit as ending:
        status = ending.code
        raise


if __name__ == "__main__":
    run()
