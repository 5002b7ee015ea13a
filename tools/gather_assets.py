"""Another name for `scriptnet gather`."""

import sys

from scriptnet.cli import main

if __name__ == "__main__":
    main(["gather", *sys.argv[1:]])
