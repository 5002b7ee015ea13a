"""Makes one training crop, with the faults that segmentation gives real ones."""

from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.cnn.preparation import WIDTH_STEP, prepare
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN
from scriptnet.segmentation import segment
from scriptnet.synthesis import Renderer
from scriptnet.synthesis.drawing.marks import draw_marks
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import BODY, Ink
from scriptnet.synthesis.pages.sheets import ink_box, paste

MAX_WIDTH = 12 * WIDTH_STEP
UPRIGHT, UPSIDE_DOWN, SIDEWAYS = range(3)


@dataclass(frozen=True)
class Example:
    strip: Grey
    label: str
    hand: bool | None
    turn: int = UPRIGHT


class CropMaker:
    def __init__(self, renderer: Renderer, hand: float) -> None:
        self._renderer, self._hand = renderer, hand

    def make(self, label: str) -> Example:
        rng = self._renderer.rng
        if label == NO_TEXT:
            return Example(self._scan(draw_marks(rng), False), label, None)
        # Hands in unknown scripts are drawn less often, or Zzzz would soak up every odd real hand.
        hand = rng.random() < self._hand * (0.12 if label == UNKNOWN else 1)
        scribe = Scribe(self._renderer.library, rng, "hand" if hand else "print")
        if rng.random() < 0.02:
            return Example(self._scan(self._sideways(scribe, label), hand), label, hand, SIDEWAYS)
        return Example(self._scan(self._word(scribe, label), hand), label, hand)

    def _word(self, scribe: Scribe, label: str) -> Grey:
        rng = scribe.rng
        ink = scribe.word(label).ink
        if rng.random() < 0.1 and ink.mask.shape[1] < 6 * BODY:
            ink = _join(ink, scribe.word(label).ink, rng.randint(-6, 24))
        left, top, right, bottom = ink_box(ink.mask)
        if label != COMMON and right - left > 4 * BODY and rng.random() < 0.15:
            left += rng.randint(0, right - left - 2 * BODY)
            right = rng.randint(left + 2 * BODY, right)
        # A page's edge or a tight box cuts letters; a loose box takes in the next lines.
        loose = rng.random() < 0.12
        above, below = (rng.randint(2, 16) if loose else rng.randint(0, 4) for _ in range(2))
        if bottom - top > BODY and rng.random() < 0.08:
            cut = -rng.randint(1, (bottom - top) // 3)
            above, below = (cut, below) if rng.random() < 0.5 else (above, cut)
        side = rng.randint(1, 4)
        mask = np.zeros((bottom - top + above + below, right - left + 2 * side), np.uint8)
        paste(mask, ink.mask, side - left, above - top)
        if loose:
            other = scribe.word(label).ink.mask
            _, start, _, end = ink_box(other)
            y = (
                rng.randint(0, max(above, 1)) - end
                if rng.random() < 0.5
                else len(mask) - rng.randint(0, 9) - start
            )
            paste(mask, other, rng.randint(-BODY, BODY), y)
        if rng.random() < (0.1 if scribe.style == "hand" else 0.03):
            y = ink.baseline - top + above + rng.choice((rng.randint(-3, 14), rng.randint(-50, 20)))
            cv2.line(
                mask, (0, y), (mask.shape[1], y + rng.randint(-3, 3)), rng.randint(90, 255), rng.randint(1, 2)
            )
        return mask

    def _sideways(self, scribe: Scribe, label: str) -> Grey:
        """What passes for a word on a page that lies on its side: a slice across some lines."""
        rng = scribe.rng
        leading, count = round(BODY * rng.uniform(1.8, 3.2)), rng.choice((1, 1, 2, 3, 4))
        mask = np.zeros((leading * count + BODY, round(BODY * rng.uniform(1.5, 4))), np.uint8)
        for row in range(count):
            ink = scribe.word(label).ink
            spare = max(0, ink.mask.shape[1] - mask.shape[1])
            paste(mask, ink.mask, -rng.randint(0, spare), leading * row + 2 * BODY - ink.baseline)
        left, top, right, bottom = ink_box(mask)
        return np.pad(np.rot90(mask[top:bottom, left:right], rng.choice((1, 3))), 3)

    def _scan(self, mask: Grey, hand: bool) -> Grey:
        rng = self._renderer.rng
        image = self._renderer.wear.apply(
            mask, min(1, rng.uniform(0.02, 1.1) * (rng.random() if hand else 1)), hand
        )
        if rng.random() < 0.25:
            scale = rng.uniform(0.3 if hand else 0.35, 0.9)
            size = [max(3, round(side * scale)) for side in image.shape[::-1]]
            image = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        if rng.random() < 0.5 and (lines := segment(image, "word").lines):
            image = lines[0].words[0].crop()
        strip = prepare(image)
        start = rng.randint(0, max(0, strip.shape[1] - MAX_WIDTH))
        return strip[:, start : start + MAX_WIDTH]


def _join(first: Ink, second: Ink, gap: int) -> Ink:
    baseline = max(first.baseline, second.baseline)
    depth = max(len(ink.mask) - ink.baseline for ink in (first, second))
    mask = np.zeros((baseline + depth, first.mask.shape[1] + gap + second.mask.shape[1]), np.uint8)
    paste(mask, first.mask, 0, baseline - first.baseline)
    paste(mask, second.mask, first.mask.shape[1] + gap, baseline - second.baseline)
    return Ink(mask, baseline)
