"""Catches fonts whose character map promises letters that their glyphs do not draw."""

from collections.abc import Sequence
from functools import cache
from string import ascii_lowercase

import cv2
import numpy as np
from fontTools import agl
from PIL import Image, ImageDraw, ImageFont

from scriptnet.arrays import Floats
from scriptnet.synthesis.fonts.finding import Font

_SIZE, _SIDE = 40, 12
_CLOSEST = 5
# By chance a fifth of the letters are among their five closest; in the oddest true type, nearly half are.
_LEAST_LIKENESS = 0.42


def draws_its_letters(font: Font, letters: Sequence[str]) -> bool:
    """Symbol, dingbat, barcode and old 8-bit Indic fonts all put other shapes at the places of a to z."""
    if not letters[0].isascii():
        return True
    # Joined hands are as unlike type as symbols are, so only their glyphs' names can tell.
    return not _is_misnamed(font) and (font.kind == "hand" or latin_likeness(font) >= _LEAST_LIKENESS)


def _is_misnamed(font: Font) -> bool:
    """Whether most of the letters have a glyph that is named for another character."""
    shaper = font.shaper()
    names = (shaper.get_glyph_name(shaper.get_nominal_glyph(ord(c)) or 0) or "" for c in ascii_lowercase)
    return sum(not agl.toUnicode(name, isZapfDingbats=True).isascii() for name in names) > 13


@cache
def latin_likeness(font: Font) -> float:
    """The share of a to z that look like the same letter, small or capital, in Pillow's own font."""
    try:
        drawn = _shapes(
            ImageFont.truetype(font.path, _SIZE, font.index, layout_engine=ImageFont.Layout.BASIC),
            ascii_lowercase,
        )
    except OSError:
        return 0.0
    likeness = (drawn @ _reference().T).reshape(26, 2, 26).max(axis=1)
    return float(np.mean((likeness >= likeness.diagonal()[:, None]).sum(axis=1) <= _CLOSEST))


@cache
def _reference() -> Floats:
    return _shapes(ImageFont.load_default(_SIZE), ascii_lowercase + ascii_lowercase.upper())


def _shapes(font: ImageFont.FreeTypeFont | ImageFont.ImageFont, letters: str) -> Floats:
    """Each letter upright, in a blurred square, as a unit vector."""
    sheet = Image.new("L", (3 * _SIZE, 2 * _SIZE * len(letters)))
    pen = ImageDraw.Draw(sheet)
    for row, letter in enumerate(letters):
        pen.text((_SIZE, (2 * row + 1.3) * _SIZE), letter, 255, font, "ls")
    masks = np.split(np.asarray(sheet), len(letters))
    stems = [cv2.moments(mask) for letter, mask in zip(letters, masks, strict=True) if letter in "ilfjt"]
    slant = float(np.median([stem["mu11"] / (stem["mu02"] + 1) for stem in stems]).clip(-1, 1))
    rows = []
    for mask in masks:
        upright = cv2.warpAffine(
            mask, np.array([[1, -slant, slant * len(mask) / 2], [0, 1, 0]]), mask.shape[::-1]
        )
        x, y, width, height = cv2.boundingRect(upright)
        square = cv2.resize(
            upright[y : y + height + 1, x : x + width + 1], (_SIDE, _SIDE), interpolation=cv2.INTER_AREA
        )
        soft = cv2.GaussianBlur(square.astype(np.float32), (0, 0), 1).ravel()
        rows.append((soft - soft.mean()) / (soft.std() * _SIDE + 1e-6))
    return np.array(rows)
