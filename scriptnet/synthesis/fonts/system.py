"""Where each system keeps its fonts, and which of them can set text."""

import os
import re
import sys
from pathlib import Path

import uharfbuzz as hb

# Fonts that map letters to stand-ins or pictures, that repeat another's letters, or that macOS hides.
_NOT_FOR_TEXT = re.compile(
    r"^\.|last ?resort|unifont|blank|emoji|symbol|math|music|^noto.* ui$", re.IGNORECASE
)
_OUTLINES = frozenset(("glyf", "CFF ", "CFF2"))
_PANOSE_AT = 32  # in the OS/2 table; its first byte is the kind of family
_KINDS = {b"\3": "hand", b"\4": "display", b"\5": None}
_WEIGHTS = (400.0, 700.0)


def font_folders() -> tuple[Path, ...]:
    """Those of the usual places that exist; $SCRIPTNET_SYSTEM_FONTS, a list like $PATH, replaces them."""
    places = os.environ.get("SCRIPTNET_SYSTEM_FONTS")
    folders = (
        _usual_folders(sys.platform) if places is None else [Path(p) for p in places.split(os.pathsep) if p]
    )
    return tuple(folder for folder in dict.fromkeys(folders) if os.path.isdir(folder))  # noqa: PTH112


def _usual_folders(platform: str) -> list[Path]:
    home, setting = Path.home(), os.environ.get
    if platform == "win32":
        local = Path(setting("LOCALAPPDATA") or home / "AppData" / "Local")
        return [Path(setting("WINDIR") or "C:/Windows", "Fonts"), local / "Microsoft" / "Windows" / "Fonts"]
    if platform == "darwin":
        return [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library" / "Fonts"]
    shared = [*(setting("XDG_DATA_DIRS") or "").split(":"), "/usr/local/share", "/usr/share"]
    own = Path(setting("XDG_DATA_HOME") or home / ".local" / "share")
    return [*(Path(place, "fonts") for place in shared if place), own / "fonts", home / ".fonts"]


def kind_of(face: hb.Face) -> str | None:
    """Whether a face says that it is for text, display or hand; None if it is of no use."""
    if _OUTLINES.isdisjoint(face.table_tags) or _NOT_FOR_TEXT.search(
        face.get_name(hb.OTNameIdPredefined(1)) or ""
    ):
        return None
    return _KINDS.get(face.reference_table("OS/2").data[_PANOSE_AT : _PANOSE_AT + 1], "text")


def weights(face: hb.Face) -> dict[float, tuple[float, ...]]:
    """For a font of variable weight, its axes' values at regular and bold: its default may be a hairline."""
    axes = face.axis_infos if face.has_var_data else []
    weight = next((axis for axis in axes if axis.tag == "wght"), None)
    if weight is None:
        return {}
    return {
        value: tuple(value if axis.tag == "wght" else axis.default_value for axis in axes)
        for value in _WEIGHTS
        if weight.min_value <= value <= weight.max_value
    }
