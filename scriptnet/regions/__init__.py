"""Finds the areas of text on a page, each with its letter height, polarity and direction."""

from pathlib import Path
from typing import TYPE_CHECKING

from scriptnet.description import MAP_FILE, shipped_folder
from scriptnet.errors import UsageError

if TYPE_CHECKING:
    from scriptnet.regions.network import MapNetwork

MODES = ("learned", "none")


def load(mode: str = "learned", model: str | Path | None = None, threads: int = 1) -> "MapNetwork | None":
    """The map of a model folder, or the shipped one if it has none. With "none", no network is loaded."""
    if mode not in MODES:
        raise UsageError(f"regions must be one of {', '.join(MODES)}, not {mode!r}")
    if mode == "none":
        return None
    from scriptnet.regions.network import MapNetwork

    folder = Path(model) if model is not None and (Path(model) / MAP_FILE).exists() else shipped_folder()
    return MapNetwork(folder / MAP_FILE, threads)
