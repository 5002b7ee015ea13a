"""Finds font files and reads what each really covers."""

import logging
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

import uharfbuzz as hb

from scriptnet.errors import UsageError
from scriptnet.synthesis.settings import Sources

SUFFIXES = (".ttf", ".otf", ".ttc")
log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Font:
    path: Path
    family: str
    kind: str  # "text", "display" or "hand"
    italic: bool
    weight: float  # 400 is regular, 700 bold
    characters: frozenset[int]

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
    return [font for folder in (*gathered, *sources.font_folders) for font in _scan(folder)]


@cache
def _scan(folder: Path) -> list[Font]:
    fonts = []
    for path in sorted(p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES and p.is_file()):
        face = hb.Face(hb.Blob.from_file_path(str(path)))
        # The character map decides: a font's name and fontconfig's languages both mislead.
        if not (characters := frozenset(face.unicodes)):
            log.warning("%s is not a Unicode font; leaving it out", path)
            continue
        places = (folder.name, *path.relative_to(folder).parts)
        kind = next((kind for kind in ("hand", "display") if kind in places), "text")
        family = face.get_name(hb.OTNameIdPredefined(16)) or face.get_name(hb.OTNameIdPredefined(1))
        variant = f"{face.get_name(hb.OTNameIdPredefined(2))} {path.stem}".lower()
        italic = any(word in variant for word in ("italic", "oblique", "slanted"))
        weight = hb.Font(face).get_style_value(hb.StyleTag.WEIGHT)
        fonts.append(Font(path, (family or path.stem).strip(), kind, italic, weight, characters))
    return fonts
