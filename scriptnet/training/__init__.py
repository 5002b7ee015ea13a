"""The PyTorch API, which needs the `train` extra. The only package that imports torch."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scriptnet.errors import require

if TYPE_CHECKING:
    from scriptnet.training.data.labelled import LabelledWords
    from scriptnet.training.data.rendered import RenderedWords
    from scriptnet.training.data.words import loader, to_strip
    from scriptnet.training.exporting.export import export
    from scriptnet.training.loading import pretrained
    from scriptnet.training.network import Network
    from scriptnet.training.script_module import ScriptModule

__all__ = [
    "LabelledWords",
    "Network",
    "RenderedWords",
    "ScriptModule",
    "export",
    "loader",
    "pretrained",
    "to_strip",
]

# Imported on first use: rendering workers and a config's check need no torch, which takes seconds to load.
_MODULES = {
    "LabelledWords": "data.labelled",
    "Network": "network",
    "RenderedWords": "data.rendered",
    "ScriptModule": "script_module",
    "export": "exporting.export",
    "loader": "data.words",
    "pretrained": "loading",
    "to_strip": "data.words",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    require("train", "lightning", "pydantic", "safetensors", "torch")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
