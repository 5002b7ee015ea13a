"""Finds the areas of text on a page, each with its letter height, polarity and direction."""

from pathlib import Path
from typing import Literal, get_args

from scriptnet.description import MAP_FILE, shipped_folder
from scriptnet.errors import UsageError
from scriptnet.regions.network import MapNetwork

Mode = Literal["learned", "none"]


def load(mode: str = "learned", model: str | Path | None = None, threads: int = 1) -> MapNetwork | None:
    """The map of a model folder, or the shipped one if it has none. With "none", no network is loaded."""
    if mode not in get_args(Mode):
        raise UsageError(f"regions must be one of {', '.join(get_args(Mode))}, not {mode!r}")
    own = model is not None and (Path(model) / MAP_FILE).exists()
    path = (Path(model) if model is not None and own else shipped_folder()) / MAP_FILE
    return MapNetwork(path, threads) if mode == "learned" and path.exists() else None
