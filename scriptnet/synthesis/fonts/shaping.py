"""Turns text into placed glyphs with HarfBuzz, and glyphs into pixels with FreeType.

Working glyph by glyph lets type and pens move each one, and shows missing glyphs for certain.
"""

from dataclasses import dataclass
from functools import cached_property

import freetype
import numpy as np
import uharfbuzz as hb

from scriptnet.arrays import Grey
from scriptnet.synthesis.fonts.finding import Font
from scriptnet.synthesis.fonts.skeletons import Strokes, trace

# Every face is scaled until its commonest letters are this high, for fonts differ twofold at one size.
BODY = 28
_DOTTED_CIRCLE = 0x25CC


@dataclass(frozen=True, eq=False)
class Glyph:
    """Ink is 255. `left` and `top` place the bitmap against the pen's position on the baseline."""

    bitmap: Grey
    left: int
    top: int

    @cached_property
    def strokes(self) -> Strokes:
        return trace(self.bitmap).moved(self.left, self.top)


@dataclass(frozen=True)
class Placed:
    glyph: Glyph
    x: float
    y: float
    syllable: int


@dataclass(frozen=True)
class Ink:
    """A drawn word: ink is 255, and `baseline` is a row of `mask`."""

    mask: Grey
    baseline: int


class Face:
    """A font at the size that makes `letters` BODY pixels high."""

    def __init__(self, font: Font, letters: str) -> None:
        self.font = font
        self._shaper = font.shaper()
        self._raster = freetype.Face(str(font.path), font.index)
        if font.axes:
            self._raster.set_var_design_coords(font.axes)
        self._glyphs: dict[int, Glyph] = {}
        self._bad = {0, self._shaper.get_nominal_glyph(_DOTTED_CIRCLE)}
        extents = (
            self._shaper.get_glyph_extents(self._shaper.get_nominal_glyph(ord(c)) or 0) for c in letters
        )
        height = float(np.median([abs(box.height) if box else 0 for box in extents]))
        em = self._shaper.face.upem
        size = round(64 * BODY * em / min(max(height, em * 0.22), em * 0.75))
        self._shaper.scale = (size, size)
        self._raster.set_char_size(size)

    def shape(self, text: str, x: float = 0) -> tuple[list[Placed], float] | None:
        """The glyphs from `x` on and where they end; None if any is missing or a dotted circle."""
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.guess_segment_properties()
        hb.shape(self._shaper, buffer)
        placed = []
        for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            if info.codepoint in self._bad:
                return None
            glyph = self._glyph(info.codepoint)
            if glyph.bitmap.size:
                placed.append(Placed(glyph, x + place.x_offset / 64, -place.y_offset / 64, info.cluster))
            x += place.x_advance / 64
        return (placed, x) if placed else None

    def _glyph(self, index: int) -> Glyph:
        if index not in self._glyphs:
            flags = freetype.FT_LOAD_RENDER | freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP
            self._raster.load_glyph(index, flags)
            slot = self._raster.glyph
            bitmap = slot.bitmap
            pixels = np.zeros((0, 0), np.uint8)
            if bitmap.rows and bitmap.width:
                # freetype-py's own `buffer` builds a Python list, a hundred times slower.
                rows = np.ctypeslib.as_array(bitmap._FT_Bitmap.buffer, (bitmap.rows, bitmap.pitch))
                pixels = rows[:, : bitmap.width].copy()
            self._glyphs[index] = Glyph(pixels, slot.bitmap_left, -slot.bitmap_top)
        return self._glyphs[index]
