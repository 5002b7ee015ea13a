"""Lays explanations out as one picture."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.scripts import describe

PALE, DARK, RED, BLUE, GREEN = "#B4B4B4", "#1A1A1A", "#D55E00", "#0072B2", "#009E73"
_WIDTH, _MARGIN, _ROW = 1280, 24, 22
_BAND_HEIGHT, _BAND_GREY = 48, 240  # behind a card's title
_PANEL_HEIGHT = 104
_LONGEST_LIST = 14  # more notes than this go in two columns


@dataclass(frozen=True)
class Panel:
    caption: str
    picture: Image.Image
    height: int = _PANEL_HEIGHT  # in the picture, unless that would make it too wide


Reasons = tuple[list[Panel], list[str]]


@dataclass(frozen=True)
class Card:
    """Why one word or line got its script."""

    script: str
    title: str
    place: str
    panels: list[Panel]
    notes: list[str]


def grey_panel(caption: str, grey: Grey) -> Panel:
    return Panel(caption, Image.fromarray(grey).convert("RGB"))


def mask_panel(caption: str, *layers: tuple[Mask, str]) -> Panel:
    """Masks of one shape in their colours, the last on top."""
    picture = Image.new("RGB", layers[0][0].shape[::-1], "white")
    for mask, colour in layers:
        picture.paste(colour, mask=Image.fromarray(np.asarray(mask) > 0))
    return Panel(caption, picture)


def rows_of(ink: Mask, *rows: int | slice) -> Mask:
    """A mask of the ink's shape that holds whole rows."""
    mask = np.zeros(ink.shape, bool)
    for row in rows:
        mask[row] = True
    return mask


def ranking(what: str, labels: Iterable[str], shares: Floats) -> str:
    """One line with the likeliest labels."""
    ranked = sorted(zip(shares, labels, strict=True), reverse=True)[:5]
    return f"{what}: " + ", ".join(f"{label} {share:.0%}" for share, label in ranked if share >= 0.005)


def draw(cards: Sequence[Card]) -> Image.Image:
    pictures = [_card(card) for card in cards]
    column = Image.new("RGB", (_WIDTH, sum(picture.height for picture in pictures)))
    top = 0
    for picture in pictures:
        column.paste(picture, (0, top))
        top += picture.height
    return column


def is_cards(path: Path) -> bool:
    """Whether `draw` made a picture, in any release: by its width, and the band along its first card."""
    try:
        with Image.open(path, formats=["PNG"]) as picture:
            if (picture.mode, picture.width) != ("RGB", _WIDTH) or picture.height <= _BAND_HEIGHT:
                return False
            corner = np.asarray(picture.crop((_MARGIN, 0, _WIDTH, _BAND_HEIGHT + 1)))
    except (OSError, ValueError, Image.DecompressionBombError):
        return False
    return bool((corner[[0, -2]] == _BAND_GREY).all() and (corner[-1] == 255).all())


def _card(card: Card) -> Image.Image:
    large, small = ImageFont.load_default(24), ImageFont.load_default(15)
    room = _WIDTH - 2 * _MARGIN
    placed, x, y, bottom = [], 0, 60, 60
    for panel in card.panels:
        zoom = min(panel.height / panel.picture.height, room / panel.picture.width)
        size = max(1, round(panel.picture.width * zoom)), max(1, round(panel.picture.height * zoom))
        width = max(size[0], round(small.getlength(panel.caption)))
        if x and x + width > room:
            x, y = 0, bottom
        placed.append((panel.caption, panel.picture.resize(size, Image.Resampling.BOX), _MARGIN + x, y))
        x, bottom = x + width + _MARGIN, max(bottom, y + size[1] + _ROW + 14)
    rows = len(card.notes) if len(card.notes) <= _LONGEST_LIST else (len(card.notes) + 1) // 2

    picture = Image.new("RGB", (_WIDTH, bottom + rows * _ROW + _MARGIN), "white")
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, 0, _WIDTH, _BAND_HEIGHT - 1), (_BAND_GREY,) * 3)
    pen.rectangle((0, 0, 10, _BAND_HEIGHT - 1), describe(card.script).colour)
    pen.text((_MARGIN, 24), card.title, DARK, large, "lm")
    pen.text((_WIDTH - _MARGIN, 24), card.place, "#555555", small, "rm")
    for caption, image, x, y in placed:
        pen.text((x, y), caption, "#555555", small)
        picture.paste(image, (x, y + _ROW))
        pen.rectangle((x - 1, y + _ROW - 1, x + image.width, y + _ROW + image.height), outline="#E0E0E0")
    for index, note in enumerate(card.notes):
        pen.text((_MARGIN + index // rows * room // 2, bottom + index % rows * _ROW), note, DARK, small)
    return picture
