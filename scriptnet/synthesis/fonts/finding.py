"""Finds font files and reads what each really covers."""

import logging
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

import uharfbuzz as hb

from scriptnet.errors import UsageError
from scriptnet.synthesis.assets import LEFT_OUT
from scriptnet.synthesis.fonts import system
from scriptnet.synthesis.settings import Sources

SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
_BOLD_NAMES = ("bold", "black", "heavy", "600", "700", "800", "900")
log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Font:
    path: Path
    family: str
    kind: str  # "text", "display" or "hand"
    italic: bool
    weight: float  # 400 is regular, 700 bold
    characters: frozenset[int]
    index: int = 0  # of the face in its collection
    axes: tuple[float, ...] = ()  # where a variable font is set
    installed: bool = False  # one of the system's

    @property
    def bold(self) -> bool:
        if self.installed:
            return self.weight >= 600
        return any(name in self.path.stem.lower() for name in _BOLD_NAMES)

    def shaper(self) -> hb.Font:
        font = hb.Font(hb.Face(hb.Blob.from_file_path(str(self.path)), self.index))
        if self.axes:
            font.set_var_coords_design(list(self.axes))
        return font

    def is_held_out(self, sources: Sources) -> bool:
        return any(
            fnmatch(self.family.lower(), pattern.lower())
            for pattern in (*sources.held_out, *sources.also_held_out)
        )

    def emphasis(self, sources: Sources) -> float:
        weights = (
            w for pattern, w in sources.emphasis.items() if fnmatch(self.family.lower(), pattern.lower())
        )
        return next(weights, 1)


def find_fonts(sources: Sources) -> list[Font]:
    for folder in sources.font_folders:
        if not folder.is_dir():
            raise UsageError(f"sources.font_folders: {folder} is not a folder")
    gathered = [sources.assets / "fonts"] if sources.gathered_fonts else []
    fonts = [font for folder in (*gathered, *sources.font_folders) for font in _scan(folder)]
    if uses_system_fonts(sources):
        known = {font.family for font in fonts}
        fonts += [font for font in _installed(system.font_folders()) if font.family not in known]
    return fonts


def uses_system_fonts(sources: Sources) -> bool:
    """They stand in for the gathered ones, where those are missing or known to be incomplete."""
    return sources.gathered_fonts and (
        (sources.assets / LEFT_OUT).exists() or not _scan(sources.assets / "fonts")
    )


def _files(folder: Path) -> list[Path]:
    return sorted(p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES and p.is_file())


@cache
def _scan(folder: Path) -> list[Font]:
    fonts = []
    for path in _files(folder):
        places = (folder.name, *path.relative_to(folder).parts)
        kind = next((kind for kind in ("hand", "display") if kind in places), "text")
        font = _describe(path, hb.Face(hb.Blob.from_file_path(str(path))), kind)
        if font.characters:
            fonts.append(font)
        else:
            log.warning("%s is not a Unicode font; leaving it out", path)
    return fonts


@cache
def _installed(folders: tuple[Path, ...]) -> list[Font]:
    """Every face of each collection, and a regular and a bold of each variable font."""
    fonts = []
    for path in dict.fromkeys(path.resolve() for folder in folders for path in _files(folder)):
        try:
            blob = hb.Blob.from_file_path(str(path))
        except hb.HarfBuzzError:  # not ours to read
            continue
        for index in range(hb.Face(blob).count):
            face = hb.Face(blob, index)
            if kind := system.kind_of(face):
                font = replace(_describe(path, face, kind), index=index, installed=True)
                fonts += [replace(font, axes=a, weight=w) for w, a in system.weights(face).items()] or [font]
    return fonts


def _describe(path: Path, face: hb.Face, kind: str) -> Font:
    family = face.get_name(hb.OTNameIdPredefined(16)) or face.get_name(hb.OTNameIdPredefined(1))
    variant = f"{face.get_name(hb.OTNameIdPredefined(2))} {path.stem}".lower()
    italic = any(word in variant for word in ("italic", "oblique", "slanted"))
    weight = hb.Font(face).get_style_value(hb.StyleTag.WEIGHT)
    # The character map decides: a font's name and fontconfig's languages both mislead.
    return Font(path, (family or path.stem).strip(), kind, italic, weight, _shared(frozenset(face.unicodes)))


@cache
def _shared(characters: frozenset[int]) -> frozenset[int]:
    """One copy for all the faces of a family: a Han font's set takes megabytes."""
    return characters
