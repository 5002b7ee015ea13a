"""Makes one training crop: chooses its kind, and has it drawn, cut and scanned."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.cnn.preparation import WIDTH_STEP, place
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN
from scriptnet.synthesis.drawing import devices
from scriptnet.synthesis.drawing.doodles import draw_doodle
from scriptnet.synthesis.drawing.marks import draw_marks
from scriptnet.synthesis.drawing.pen import Pen
from scriptnet.synthesis.drawing.pins import in_pins
from scriptnet.synthesis.drawing.press import Press
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.drawing.stationery import framed
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.vocabulary import number
from scriptnet.training.data.cutting import cut_lines, cut_sliver, cut_word
from scriptnet.training.data.phrases import Piece, Span, noted_word, set_row, spaced_words, touching_words
from scriptnet.training.data.scanning import on_paper, photographed, scanned, trimmed
from scriptnet.training.data.tokens import token

MAX_WIDTH = 12 * WIDTH_STEP
UPRIGHT, UPSIDE_DOWN, SIDEWAYS = range(3)
_NEAT_HANDS = 0.35
# Hands and signs in rare scripts are drawn less often, or those would soak up every odd real one.
_RARE_HANDS, _RARE_SIGNS = 0.06, 0.3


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
        kind = rng.random() if self._labels else rng.uniform(0.22, 1)
        if kind >= 0.22:
            return self._scan(draw_doodle(rng) if kind < 0.66 else draw_marks(rng), NO_TEXT, None)
        label = rng.choice(self._labels)
        if kind < 0.14:
            label = rng.choice((label, "Latn")) if "Latn" in self._labels else label
            return Example(place(photographed(self._sign(label), rng, inverted=True))[0], NO_TEXT, None)
        library = self._renderer.library
        letters = 4 if label in (COMMON, UNKNOWN) else min(4, library.vocabulary(label).longest)
        scribe = Scribe(library, rng, min_letters=letters)
        if kind < 0.19:
            return self._scan(cut_sliver(scribe, label), NO_TEXT, None)
        # Print on the back of the sheet.
        behind = cv2.GaussianBlur(cut_word(scribe, label).mask[:, ::-1], (0, 0), rng.uniform(1.8, 3))
        return self._scan(behind, NO_TEXT, None)

    def _text(self, label: str) -> Example:
        rng = self._rng
        if rng.random() < self._photo * (_RARE_SIGNS if label in self._rare else 1):
            return Example(place(photographed(self._sign(label), rng))[0], label, False)
        if rng.random() < self._hand * (_RARE_HANDS if label in self._rare else 1):
            return self._handwritten(label)
        return self._printed(label)

    def _handwritten(self, label: str) -> Example:
        rng = self._rng
        # A lone handwritten letter could often be of any script, and teaches little.
        letters = 2 if label != COMMON and rng.random() < 0.75 else 1
        pen = Pen.neat(rng) if rng.random() < _NEAT_HANDS else None
        scribe = Scribe(self._renderer.library, rng, "hand", min_letters=letters, pen=pen)
        kind = rng.choices(("word", "phrase", "sideways"), (86, 12, 2))[0]
        if kind == "phrase":
            return self._phrase(scribe, label, scribe.space())
        return self._sideways(scribe, label) if kind == "sideways" else self._word(scribe, label)

    def _printed(self, label: str) -> Example:
        rng, library, latin = self._rng, self._renderer.library, label in ("Latn", COMMON)
        odds = {
            "word": 42, "phrase": 30, "newsprint": 12, "touching": 5, "sideways": 2.5, "two lines": 1.2,
            "spaced out": 9 if latin else 1.5, "dot matrix": {"Latn": 6, COMMON: 12}.get(label, 0),
            "noted": 1.5 * (COMMON in self._labels),
        }  # fmt: skip
        kind = rng.choices(list(odds), list(odds.values()))[0]
        capitals = kind == "dot matrix" or (kind == "spaced out" and rng.random() < 0.8)
        scribe = Scribe(library, rng, capitals=capitals, press=_press(kind, rng))
        match kind:
            case "phrase" | "spaced out":
                return self._phrase(scribe, label, scribe.space())
            case "newsprint":
                return self._phrase(scribe, label, BODY * rng.uniform(0.2, 0.45), small=True)
            case "touching":
                first, second = rng.sample([label, self._companion(label)], 2)
                if {first, second} != {"Latn", COMMON} and first != second:
                    return self._row(touching_words(scribe, first, second), scribe, label, spaced=False)
            case "noted":
                return self._row(noted_word(scribe, label), scribe, label, spaced=False)
            case "sideways":
                return self._sideways(scribe, label)
            case "two lines":
                return self._scan(cut_lines(scribe, label, 2, 6 * BODY), label, False)
            case "dot matrix":
                return self._scan(self._dot_matrix(scribe, label), label, False)
        return self._word(scribe, label)

    def _dot_matrix(self, scribe: Scribe, label: str) -> Grey:
        rng = self._rng
        if label == COMMON:
            text = token(scribe, label) if rng.random() < 0.7 else number(rng)
        else:
            text = scribe.library.vocabulary(label).word(rng, 2).upper()
        mask = in_pins(text, rng) if rng.random() < 0.65 else None
        return devices.in_matrix(cut_word(scribe, label).mask, rng) if mask is None else mask

    def _companion(self, label: str) -> str:
        """What stands beside a script on its pages: English, numerals, and seldom anything else."""
        rng = self._rng
        if label in ("Latn", COMMON) or rng.random() < 0.12:
            others = [other for other in self._labels if other not in self._rare or rng.random() < 0.1]
        else:
            others = [other for other in ("Latn", COMMON) if other in self._labels]
        return rng.choice(others or [label])

    def _word(self, scribe: Scribe, label: str) -> Example:
        rng, hand = self._rng, scribe.style == "hand"
        mask = on_paper(cut_word(scribe, label), hand, rng)
        return self._scan(framed(mask, rng) if rng.random() < 0.025 else mask, label, hand)

    def _sideways(self, scribe: Scribe, label: str) -> Example:
        """What passes for a word on a page that lies on its side."""
        rng = self._rng
        lines = cut_lines(scribe, label, rng.choice((1, 1, 2, 3, 4)), round(BODY * rng.uniform(1.5, 4)))
        mask = np.ascontiguousarray(np.rot90(lines, rng.choice((1, 3))))
        return replace(self._scan(mask, label, scribe.style == "hand"), turn=SIDEWAYS)

    def _sign(self, label: str) -> Grey:
        rng = self._rng
        bold = rng.choice((0, 1, 2))
        tracking = 0 if label == "Arab" else rng.choice((0, rng.uniform(-1, 4)))
        width = rng.uniform(1.3, 2.4) if rng.random() < 0.06 else rng.lognormvariate(-0.05, 0.18)
        press = Press(tracking, width=width, slant=0.25 * (rng.random() < 0.08), weight=(bold, bold))
        scribe = Scribe(self._renderer.library, rng, capitals=rng.random() < 0.55, press=press, min_letters=2)
        return scribe.word(label).ink.mask

    def _phrase(self, scribe: Scribe, label: str, space: float, small: bool = False) -> Example:
        pieces = spaced_words(scribe, label, lambda: self._companion(label), space)
        return self._row(pieces, scribe, label, spaced=True, small=small)

    def _row(
        self, pieces: list[Piece], scribe: Scribe, label: str, spaced: bool, small: bool = False
    ) -> Example:
        rng, hand = self._rng, scribe.style == "hand"
        row, spans = set_row(pieces, scribe)
        strip, left, width = place(scanned(on_paper(row, hand, rng), hand, self._renderer.wear, rng, small))
        scale = width / row.mask.shape[1]
        spans = [(left + start * scale, left + end * scale, own) for start, end, own in spans]
        spaces = [(before[1], after[0]) for before, after in pairwise(spans) if spaced]
        return Example(strip, label, hand, UPRIGHT, tuple(spans), tuple(spaces))

    def _scan(self, mask: Grey, label: str, hand: bool | None) -> Example:
        rng = self._rng
        image = scanned(mask, bool(hand), self._renderer.wear, rng)
        return Example(place(trimmed(image) if rng.random() < 0.25 else image)[0], label, hand)


def _press(kind: str, rng: Random) -> Press:
    press = Press.random(rng)
    if kind == "dot matrix":
        return Press(rng.uniform(2, 9), width=rng.uniform(0.7, 1.1), nib=(3.5, 3.5, 0))
    if kind == "spaced out":
        return replace(press, tracking=rng.triangular(4, 45, 8))
    if kind == "newsprint":
        return Press(rng.uniform(-1, 0.3), width=rng.uniform(0.68, 1), weight=press.weight)
    if rng.random() < 0.06:  # few fonts outside Latin have the steep, shaded italics of old books
        nib = (rng.uniform(4, 7), rng.uniform(1.2, 2.5), 0) if rng.random() < 0.4 else None
        return replace(press, slant=rng.uniform(0.2, 0.45), nib=nib, looseness=0)
    if rng.random() < 0.06:  # nor the light, leaning type of old Tamil and Malayalam presses
        breadth = rng.uniform(1.2, 2.4)
        nib = (breadth * rng.uniform(1.2, 2), breadth, rng.choice((0, 0, 30, 150)))
        return Press(rng.uniform(0, 4), 0.3, rng.uniform(0.85, 1.25), rng.uniform(0.08, 0.3), nib=nib)
    # Thin skeletons that stray look like a neat hand, which must not be taught as print.
    return replace(press, looseness=0) if press.nib else press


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
