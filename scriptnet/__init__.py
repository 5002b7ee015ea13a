"""Find every line and word on a page and say which script it is written in."""

import os
from typing import TYPE_CHECKING

from scriptnet.errors import InputError, MissingDependencyError, ModelError, ScriptnetError, UsageError
from scriptnet.results import Label, Line, Page, PageWarning, Word

if TYPE_CHECKING:
    from scriptnet.identifier import Identifier, identify

# Set before onnxruntime is imported, which otherwise starts a thread that reports over the network.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

__version__ = "0.1.0"
__all__ = [
    "Identifier",
    "InputError",
    "Label",
    "Line",
    "MissingDependencyError",
    "ModelError",
    "Page",
    "PageWarning",
    "ScriptnetError",
    "UsageError",
    "Word",
    "identify",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `--help` does not wait for OpenCV and onnxruntime.
    if name in ("Identifier", "identify"):
        from scriptnet import identifier

        return getattr(identifier, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
