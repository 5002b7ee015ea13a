"""Makes one training crop, with the faults that segmentation gives real ones."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.cnn.preparation import WIDTH_STEP, place
from scriptnet.reading.tones import clearest
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN
from scriptnet.segmentation import segment
from scriptnet.segmentation.ink.levels import on_white
from scriptnet.synthesis.drawing import devices
from scriptnet.synthesis.drawing.marks import draw_leader, draw_marks
from scriptnet.synthesis.drawing.photo import photograph
from scriptnet.synthesis.drawing.press import Press
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import BODY, Ink
from scriptnet.synthesis.pages.sheets import ink_box, paste
from scriptnet.synthesis.renderer import Renderer

MAX_WIDTH = 12 * WIDTH_STEP
UPRIGHT, UPSIDE_DOWN, SIDEWAYS = range(3)
# The shares of the kinds of crop. The rest are single words.
_SIDEWAYS, _JOINED, _SPACED, _DOTTED = 0.025, 0.06, 0.03, 0.06
_PHRASES = 0.38, 0.15  # in print, and by hand
# Hands in rare scripts are drawn less often, or those would soak up every odd real hand.
_RARE_HANDS = 0.08

Span = tuple[float, float, str]  # left, right, label


@dataclass(frozen=True)
class Example:
    """Where a strip holds several pieces, `spans` has their places and `spaces` the gaps between words."""

    strip: Grey
    label: str
    hand: bool | None
    turn: int = UPRIGHT
    spans: tuple[Span, ...] = ()
    spaces: tuple[tuple[float, float], ...] = ()


class CropMaker:
    def __init__(
        self,
        renderer: Renderer,
        labels: Mapping[str, float],
        hand: float,
        photo: float,
        rare: Collection[str],
    ) -> None:
        self._renderer, self._hand, self._photo, self._rare = renderer, hand, photo, {*rare, UNKNOWN}
        self._labels = [label for label in labels if renderer.library.can_draw(label)]

    @property
    def _rng(self) -> Random:
        return self._renderer.rng

    def make(self, label: str) -> Example:
        """Renders that a person could not read are drawn again."""
        for _ in range(5):
            example = self._not_text() if label == NO_TEXT else self._text(label)
            if label == NO_TEXT or _is_legible(example):
                break
        return _shortened(example, self._rng)

    def _not_text(self) -> Example:
        rng = self._rng
        kind = rng.random() if self._labels else 1
        if kind < 0.25:
            label = rng.choice(
                [rng.choice(self._labels), "Latn" if "Latn" in self._labels else self._labels[0]]
            )
            return self._scan(self._photographed(label, inverted=True), NO_TEXT, None, worn=True)
        if kind < 0.3:
            return self._scan(self._shown_through(rng.choice(self._labels)), NO_TEXT, None)
        return self._scan(draw_marks(rng), NO_TEXT, None)

    def _shown_through(self, label: str) -> Grey:
        """Print on the back of the sheet."""
        library = self._renderer.library
        letters = 4 if label in (COMMON, UNKNOWN) else min(4, library.vocabulary(label).longest)
        scribe = Scribe(library, self._rng, min_letters=letters)
        return cv2.GaussianBlur(self._word(scribe, label)[:, ::-1], (0, 0), self._rng.uniform(1.8, 3))

    def _text(self, label: str) -> Example:
        rng = self._rng
        if label not in self._rare and rng.random() < self._photo:
            return self._scan(self._photographed(label), label, False, worn=True)
        hand = rng.random() < self._hand * (_RARE_HANDS if label in self._rare else 1)
        kind = rng.random()
        if not hand and kind < _SPACED * (4 if label in ("Latn", COMMON) else 0.5):
            press = replace(Press.random(rng), tracking=rng.triangular(4, 45, 8))
            scribe = Scribe(self._renderer.library, rng, capitals=rng.random() < 0.8, press=press)
            return self._phrase(scribe, label)
        if not hand and kind > 1 - _DOTTED and label in ("Latn", COMMON):
            press = Press(rng.uniform(2, 9), width=rng.uniform(0.7, 1.1), nib=(3.5, 3.5, 0))
            word = self._word(
                Scribe(self._renderer.library, rng, italic=False, capitals=True, press=press), label
            )
            return self._scan(devices.in_matrix(word, rng), label, hand)
        # A lone handwritten letter could often be of any script, and teaches little.
        letters = 2 if hand and label != COMMON and rng.random() < 0.7 else 1
        scribe = Scribe(self._renderer.library, rng, "hand" if hand else "print", min_letters=letters)
        kind = rng.random()
        if kind < _SIDEWAYS:
            return replace(self._scan(self._sideways(scribe, label), label, hand), turn=SIDEWAYS)
        if kind < _SIDEWAYS + _PHRASES[hand]:
            return self._phrase(scribe, label)
        if kind < _SIDEWAYS + _PHRASES[hand] + _JOINED and not hand:
            return self._joined(scribe, label)
        return self._scan(self._word(scribe, label), label, hand)

    def _companion(self, label: str) -> str:
        """What stands beside a script on its pages: English, numerals, and seldom anything else."""
        if label in ("Latn", COMMON):
            return self._rng.choice([other for other in self._labels if other not in self._rare] or [label])
        return self._rng.choice([other for other in ("Latn", COMMON) if other in self._labels] or [label])

    def _phrase(self, scribe: Scribe, label: str) -> Example:
        rng = self._rng
        pieces = [(scribe.word(label).ink, label, 0.0)]
        space = scribe.space()
        while len(pieces) < 2 or sum(ink.mask.shape[1] for ink, *_ in pieces) < 7 * BODY:
            other = self._companion(label) if rng.random() < 0.15 else label
            gap = space * rng.uniform(0.75, 1.3) * (0.6 if other == label == "Arab" else 1)
            if rng.random() < 0.04:
                pieces.append((Ink(draw_leader(rng), 6), NO_TEXT, gap * rng.random()))
            else:
                pieces.append((scribe.word(other).ink, other, gap))
        return self._row(scribe, label, pieces, spaced=True)

    def _joined(self, scribe: Scribe, label: str) -> Example:
        """Two scripts with no space between."""
        rng = self._rng
        first, second = rng.sample([label, self._companion(label)], 2)
        if {first, second} == {"Latn", COMMON} or first == second:
            return self._phrase(scribe, label)
        ending = rng.choice(("", "", "", "/", "/", "-", "."))
        pieces = [
            (scribe.word(first, ending).ink, first, 0.0),
            (scribe.word(second, "").ink, second, rng.uniform(0, 5)),
        ]
        return self._row(scribe, label, pieces, spaced=False)

    def _row(self, scribe: Scribe, label: str, pieces: list[tuple[Ink, str, float]], spaced: bool) -> Example:
        """Each piece is its ink, its label, and the white before it."""
        rng, hand = self._rng, scribe.style == "hand"
        boxes = [ink_box(ink.mask) for ink, *_ in pieces]
        baseline = max(ink.baseline - box[1] for (ink, *_), box in zip(pieces, boxes, strict=True)) + 4
        depth = max(box[3] - ink.baseline for (ink, *_), box in zip(pieces, boxes, strict=True)) + 4
        spans: list[Span] = []
        for (_, own, gap), box in zip(pieces, boxes, strict=True):
            left = round(spans[-1][1] + gap if spans else 3)
            spans.append((left, left + box[2] - box[0], own))
        mask = np.zeros((baseline + depth, round(spans[-1][1]) + 3), np.uint8)
        for (ink, *_), box, span in zip(pieces, boxes, spans, strict=True):
            paste(
                mask, ink.mask, round(span[0]) - box[0], baseline - ink.baseline + hand * rng.randint(-3, 3)
            )
        strip, left, width = place(self._worn(self._struck(mask, baseline, hand), hand))
        scale = width / mask.shape[1]
        spans = [(left + start * scale, left + end * scale, own) for start, end, own in spans]
        spaces = [(before[1], after[0]) for before, after in pairwise(spans) if spaced]
        return Example(strip, label, hand, UPRIGHT, tuple(spans), tuple(spaces))

    def _word(self, scribe: Scribe, label: str) -> Grey:
        rng = scribe.rng
        ink = scribe.word(label).ink
        left, top, right, bottom = ink_box(ink.mask)
        if label != COMMON and right - left > 4 * BODY and rng.random() < 0.1:
            left += rng.randint(0, right - left - 2 * BODY)
            right = rng.randint(left + 2 * BODY, right)
        # A page's edge or a tight box cuts letters; a loose box takes in the next lines.
        loose = rng.random() < 0.08
        above, below = (rng.randint(2, 16) if loose else rng.randint(0, 4) for _ in range(2))
        if bottom - top > BODY and rng.random() < 0.06:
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
        return self._struck(mask, ink.baseline - top + above, scribe.style == "hand")

    def _struck(self, mask: Grey, baseline: int, hand: bool) -> Grey:
        rng = self._rng
        if rng.random() < 0.08:
            return devices.crossed(mask, baseline, rng)
        if not hand and rng.random() < 0.06 and min(mask.shape) > 8:
            return rng.choice((devices.in_dots, devices.in_dots, devices.dithered))(mask, rng)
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

    def _photographed(self, label: str, inverted: bool = False) -> Grey:
        """`inverted` takes the ground for the ink, as a proposal in the wrong polarity does."""
        rng = self._rng
        bold = rng.choice((0, 1, 2))
        press = Press(
            rng.choice((0, rng.uniform(-1, 4))), 0, rng.lognormvariate(-0.05, 0.18), 0, (bold, bold)
        )
        scribe = Scribe(self._renderer.library, rng, capitals=rng.random() < 0.55, press=press, min_letters=2)
        picture, mask = photograph(scribe.word(label).ink.mask, rng)
        grey = clearest(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), lambda: cv2.split(picture))
        light = cv2.mean(grey, mask)[0] > cv2.mean(grey)[0]
        return on_white(255 - grey if light != inverted else grey)

    def _worn(self, mask: Grey, hand: bool) -> Grey:
        rng = self._rng
        image = self._renderer.wear.apply(
            mask, min(1, rng.uniform(0.02, 1.05) * rng.random() ** (0.3 + hand)), hand
        )
        if rng.random() < (0.25 if hand else 0.3):
            scale = rng.uniform(0.22 if hand else 0.28, 0.8)
            size = [max(3, round(side * scale)) for side in image.shape[::-1]]
            image = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        # Segmentation takes the paper's tone and grain away.
        return cv2.convertScaleAbs(image, alpha=262 / max(np.percentile(image[::2, ::2], 70), 1))

    def _scan(self, image: Grey, label: str, hand: bool | None, worn: bool = False) -> Example:
        if not worn:
            image = self._worn(image, bool(hand))
            if self._rng.random() < 0.25 and (lines := segment(image, "word").lines):
                image = lines[0].words[0].crop()
        return Example(place(image)[0], label, hand)


def _is_legible(example: Example) -> bool:
    """Not blank, and not a blot: little of a pen's or even a bold face's ink lies deep in a stroke."""
    ink = cv2.threshold(example.strip, 110, 1, cv2.THRESH_BINARY)[1]
    deep = cv2.countNonZero(cv2.erode(ink, np.ones((5, 5), np.uint8), borderValue=0))
    short = example.strip.shape[1] <= 2 * WIDTH_STEP
    return deep < cv2.countNonZero(ink) * (0.8 if short else 0.15 if example.hand else 0.35)


def _shortened(example: Example, rng: Random) -> Example:
    start = rng.randint(0, max(0, example.strip.shape[1] - MAX_WIDTH))
    return replace(
        example,
        strip=example.strip[:, start : start + MAX_WIDTH],
        spans=tuple((left - start, right - start, label) for left, right, label in example.spans),
        spaces=tuple((left - start, right - start) for left, right in example.spaces),
    )
