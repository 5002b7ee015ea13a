"""Another name for `scriptnet gather`."""

from scriptnet.cli import main

if __name__ == "__main__":
    import sys

    main(["gather", *sys.argv[1:]])
