"""Where an output's sources lie. The same relative path, given in two folders, names two documents."""

import os
from pathlib import Path

from scriptnet.batch.inputs import STDIN


def origin(source: str, output: Path) -> list[str]:
    """The full path, and the way there from the output's folder, which survives moving both."""
    if source == STDIN:
        return [source, source]
    full = os.path.abspath(source)  # noqa: PTH100
    try:
        return [full, os.path.relpath(full, os.path.realpath(output))]
    except ValueError:  # on another drive
        return [full, full]


def is_elsewhere(noted: list[str] | None, here: list[str]) -> bool:
    return noted is not None and not set(noted) & set(here)
