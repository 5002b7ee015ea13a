"""One picture of the words, lines and pages that a method got wrong."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scriptnet.evaluation.scoring import Scored
from scriptnet.evaluation.tables import mistaken
from scriptnet.methods.panels import DARK
from scriptnet.reading import Scan

_WIDTH, _MARGIN, _GAP, _TEXT_ROW = 1400, 20, 14, 17
_LARGEST = {"word": (420, 48), "line": (660, 48), "page": (260, 260)}  # of a crop's picture
_SHOWN_OF_A_KIND = 40
_MOST_SHOWN = 600  # more would make a picture too tall for viewers to open
_LONGEST_NAME = 28

_Kind = tuple[str, str, str]  # level, truth and answer


@dataclass(frozen=True)
class _Tile:
    picture: Image.Image
    captions: tuple[str, str]


class MistakePicture:
    """Keeps an even sample of each kind of mistake, and draws the commonest kinds first."""

    def __init__(self, method: str) -> None:
        self._method = method
        self._counts: Counter[_Kind] = Counter()
        self._tiles: dict[_Kind, list[_Tile]] = defaultdict(list)
        self._chance = random.Random(0)
        self._font = ImageFont.load_default(13)

    def add(self, scan: Scan, item: Scored) -> None:
        kind = item.level, item.outcome.truth, item.outcome.answer
        self._counts[kind] += 1
        if len(tiles := self._tiles[kind]) < _SHOWN_OF_A_KIND:
            tiles.append(_tile(scan, item))
        elif (place := self._chance.randrange(self._counts[kind])) < _SHOWN_OF_A_KIND:
            tiles[place] = _tile(scan, item)

    def draw(self) -> Image.Image:
        each = max(1, _MOST_SHOWN // max(1, len(self._counts)))
        parts = []
        for kind, count in self._counts.most_common():
            (level, truth, answer), tiles = kind, self._tiles[kind][:each]
            shown = f", of which {len(tiles)} are shown" if len(tiles) < count else ""
            title = f"{truth} {level}s, {mistaken(answer, self._method)}: {count}{shown}"
            parts.append(self._section(title, tiles))
        parts = parts or [self._section("No mistakes", [])]
        return Image.fromarray(np.vstack([np.asarray(part) for part in parts]))

    def _section(self, title: str, tiles: list[_Tile]) -> Image.Image:
        placed, x, y, bottom = [], _MARGIN, 48, 48
        for tile in tiles:
            width = max(tile.picture.width, *(round(self._font.getlength(text)) for text in tile.captions))
            if x > _MARGIN and x + width > _WIDTH - _MARGIN:
                x, y = _MARGIN, bottom
            placed.append((tile, x, y))
            x, bottom = x + width + _GAP, max(bottom, y + tile.picture.height + 2 * _TEXT_ROW + _GAP)
        section = Image.new("RGB", (_WIDTH, bottom), "white")
        pen = ImageDraw.Draw(section)
        pen.rectangle((0, 0, _WIDTH, 36), "#F0F0F0")
        pen.text((_MARGIN, 18), title, DARK, ImageFont.load_default(19), "lm")
        for tile, x, y in placed:
            section.paste(tile.picture, (x, y))
            pen.rectangle((x - 1, y - 1, x + tile.picture.width, y + tile.picture.height), outline="#CCCCCC")
            for row, text in enumerate(tile.captions):
                pen.text((x, y + tile.picture.height + 2 + row * _TEXT_ROW), text, "#555555", self._font)
        return section


def _tile(scan: Scan, item: Scored) -> _Tile:
    rows, columns = scan.grey.shape
    scaled = np.multiply(item.box, (columns / scan.width, rows / scan.height) * 2).round().astype(int)
    left, top, right, bottom = scaled.clip(0, (columns - 1, rows - 1, columns, rows))
    grey = scan.grey[top : max(bottom, top + 1), left : max(right, left + 1)]
    picture = Image.fromarray(np.rot90(grey, -item.entry.rotation // 90))
    zoom = min(3, *np.divide(_LARGEST[item.level], picture.size))
    size = max(1, round(picture.width * zoom)), max(1, round(picture.height * zoom))
    name = "/".join(item.entry.path.parts[-2:]).encode(errors="replace").decode()
    name = name if len(name) <= _LONGEST_NAME else f"...{name[-_LONGEST_NAME:]}"
    place = f"page {item.page}, at {(item.box[0] + item.box[2]) // 2},{(item.box[1] + item.box[3]) // 2}"
    return _Tile(picture.resize(size, Image.Resampling.LANCZOS), (name, place))
