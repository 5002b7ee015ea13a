"""Where gathered fonts and word lists are kept."""

import os
from pathlib import Path

HOW_TO_GATHER = "run: scriptnet gather"
# In a folder that `gather` could fill only in part, this file lists the packages that it lacks.
LEFT_OUT = "left-out.txt"


def default_folder() -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("SCRIPTNET_ASSETS") or cache / "scriptnet")
