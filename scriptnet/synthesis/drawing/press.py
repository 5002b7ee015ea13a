"""Sets glyphs as type. Weight, contrast, width and slant vary, to make many faces of few."""

from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.drawing.inking import draw_strokes, with_nib
from scriptnet.synthesis.fonts.shaping import BODY, Ink, Placed

MARGIN = 6


@dataclass(frozen=True)
class Press:
    """One printer's habits. The defaults set a font as it was designed."""

    tracking: float = 0.0  # extra pixels between syllables
    looseness: float = 0.0  # pixels by which each piece of metal type strays
    width: float = 1.0
    slant: float = 0.0
    weight: tuple[int, int] = (0, 0)  # pixels added to strokes, across and down
    nib: tuple[float, float, float] | None = (
        None  # redraw skeletons with this ellipse: length, breadth, angle
    )

    @classmethod
    def random(cls, rng: Random) -> "Press":
        length = rng.uniform(3, 6.5)
        nib = (length, rng.uniform(1.2, length * 0.8), rng.choice((0, 0, 30, 60, 90, 90, 135, 150)))
        return cls(
            tracking=rng.choice((0, 0, 0, rng.uniform(-1.5, 2), rng.uniform(0, 6))),
            looseness=rng.choice((0, 0, rng.uniform(0.3, 1.2))),
            width=rng.uniform(0.58, 0.85) if rng.random() < 0.1 else rng.lognormvariate(0, 0.13),
            slant=rng.choices((0, rng.uniform(-0.05, 0.05), rng.uniform(0.1, 0.35)), (65, 23, 12))[0],
            weight=rng.choices(((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)), (60, 10, 10, 8, 6, 6))[0],
            nib=nib if rng.random() < 0.15 else None,
        )

    def draw(self, glyphs: list[Placed], rng: Random) -> Ink:
        places, shift = [], 0.0
        for before, placed in zip([glyphs[0], *glyphs], glyphs, strict=False):
            shift += self.tracking * (placed.syllable != before.syllable)
            x, y = placed.x + shift, placed.y
            if self.looseness:
                shift += abs(rng.gauss(0, self.looseness * 0.8))
                x, y = x + rng.gauss(0, self.looseness), y + rng.gauss(0, self.looseness * 0.7)
                # Foundries cast subscript letters on a body of their own, so they follow their letter.
                if placed.glyph.top + placed.y > -BODY / 4 and placed.glyph.bitmap.shape[0] > BODY / 3:
                    x += self.looseness * 5
                    shift += self.looseness * 4
            places.append((round(x) + placed.glyph.left, round(y) + placed.glyph.top))
        return self._finish(*self._compose(glyphs, places))

    def _compose(self, glyphs: list[Placed], places: list[tuple[int, int]]) -> tuple[Grey, int]:
        left, top = min(x for x, _ in places) - MARGIN, min(y for _, y in places) - MARGIN
        pieces = [(g.glyph, x - left, y - top) for g, (x, y) in zip(glyphs, places, strict=True)]
        height = max(y + glyph.bitmap.shape[0] for glyph, _, y in pieces) + MARGIN
        width = max(x + glyph.bitmap.shape[1] for glyph, x, _ in pieces) + MARGIN
        mask = np.zeros((height, width), np.uint8)
        for glyph, x, y in pieces:
            if self.nib:
                strokes = glyph.strokes.moved(x - glyph.left, y - glyph.top)
                draw_strokes(mask, np.split(strokes.points, np.cumsum(strokes.lengths)[:-1]))
            else:
                window = mask[y : y + glyph.bitmap.shape[0], x : x + glyph.bitmap.shape[1]]
                np.maximum(window, glyph.bitmap, out=window)
        return mask, -top

    def _finish(self, mask: Grey, baseline: int) -> Ink:
        if self.nib:
            mask = with_nib(mask, *self.nib)
        elif self.weight != (0, 0):
            mask = cv2.dilate(mask, np.ones((self.weight[1] + 1, self.weight[0] + 1), np.uint8))
        if self.slant or self.width != 1:
            height, width = mask.shape
            lean = self.slant * height
            matrix = np.array([[self.width, -self.slant, max(lean, 0)], [0, 1, 0]])
            mask = cv2.warpAffine(mask, matrix, (round(width * self.width + abs(lean)), height))
        return Ink(mask, baseline)
