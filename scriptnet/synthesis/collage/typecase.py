"""Words of one face or hand, rendered once so that they can be pasted at any size."""

from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.scripts import COMMON
from scriptnet.synthesis.drawing.pen import ZOOM
from scriptnet.synthesis.drawing.press import Press
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import BODY, Ink

# A case has words and then numbers. The first SHORT numbers are single digits and letters, or nearly so.
WORDS, NUMBERS, SHORT = 14, 7, 4
SQUARE_SCRIPTS = ("Hani", "Jpan", "Kore")
_SHARPEN = np.clip((np.arange(256) - 128) * 2.2 + 128, 0, 255).astype(np.uint8)


@dataclass(frozen=True)
class Typecase:
    """Masks of one height, with ink at 255 and none to spare at either end. Lengths are in their pixels."""

    script: str
    kind: str  # "text", "display", "hand" or "vertical"
    words: tuple[Grey, ...]
    body: float  # the letters' height
    middle: float  # the row along the middle of the line
    extent: float  # the height that holds nearly all of the ink
    tracking: float


class SizedType:
    """A case at one size. Words are scaled as they are first asked for."""

    def __init__(self, case: Typecase, body: float, stretch: float = 1.0) -> None:
        self.case, self.body = case, body
        self._scale = scale = body / case.body
        self.middle, self.extent, self.tracking = (
            scale * n for n in (case.middle, case.extent, case.tracking)
        )
        self.widths = [max(1, round(word.shape[1] * scale * stretch)) for word in case.words]
        self._masks: dict[int, Grey] = {}

    def mask(self, index: int) -> Grey:
        if index not in self._masks:
            word, scale = self.case.words[index], self._scale
            size = self.widths[index], max(1, round(len(word) * scale))
            # Halving is far faster than averaging over any other ratio.
            while scale < 0.6 and min(word.shape) > 3:
                word, scale = cv2.resize(word, None, fx=0.5, fy=0.5), scale * 2
            word = cv2.resize(word, size)
            self._masks[index] = cv2.LUT(word, _SHARPEN) if scale > 2 else word
        return self._masks[index]


def render_case(library: Library, script: str, kind: str, rng: Random) -> Typecase:
    press = _press(kind, script, rng)
    capitals = script == "Latn" and rng.random() < (0.5 if kind == "display" else 0.12)
    scribe = Scribe(library, rng, "hand" if kind == "hand" else "print", capitals=capitals, press=press)
    other = "Latn" if rng.random() < 0.2 else script
    labels = [script] * (WORDS - 3) + [other, other, rng.choice((script, COMMON))]
    inks = [scribe.word(label).ink for label in labels]
    numbers = sorted((scribe.word(COMMON, "") for _ in range(8)), key=lambda drawn: len(drawn.text))
    inks += [numbers[0].ink, numbers[1].ink, *map(_first_letter, inks[:2]), *(n.ink for n in numbers[3::2])]
    words = _on_one_baseline([_shrunk(ink) if kind == "hand" else ink for ink in inks])
    rows = np.cumsum(sum(word.sum(axis=1, dtype=float) for word in words[:WORDS]))
    top, upper, lower, bottom = np.searchsorted(rows, rows[-1] * np.array((0.015, 0.15, 0.85, 0.985))) + 0.5
    body = 0.8 * (bottom - top) if capitals else 0.7 * (bottom - top) if script in SQUARE_SCRIPTS else BODY
    tracking = 0 if kind == "hand" else max(press.tracking, 0) * press.width
    return Typecase(script, kind, words, max(body, BODY / 2), (upper + lower) / 2, bottom - top, tracking)


def stacked(case: Typecase, rng: Random) -> Typecase:
    """A case of square characters with each turned anticlockwise, so that they stand upright in a column."""
    side, gap = round(case.extent) + 2, round(case.extent * rng.uniform(0, 0.25))
    top = max(0, round(case.middle - side / 2))
    words = []
    for word in case.words:
        cells = np.array_split(word[top : top + side], max(1, round(word.shape[1] / side)), axis=1)
        turned = (np.rot90(cv2.resize(cell, (side, side))) for cell in cells)
        words.append(np.hstack([np.pad(cell, ((0, 0), (gap, 0))) for cell in turned])[:, gap:].copy())
    return replace(case, kind="vertical", words=tuple(words), middle=side / 2, tracking=gap)


def _press(kind: str, script: str, rng: Random) -> Press:
    press = Press.random(rng)
    if kind != "display":
        return press
    if rng.random() < (0.3 if script == "Latn" else 0.04):
        return replace(press, tracking=rng.uniform(6, 36))
    weight = rng.choice((0, 1, 2, 2, 3, 4))
    return replace(
        press, weight=(weight + rng.randint(0, 1), weight), nib=None, looseness=0, tracking=weight * 0.7
    )


def _first_letter(ink: Ink) -> Ink:
    """Cut at the thinnest column near where the first letter should end."""
    columns = ink.mask.sum(axis=0)
    start = int(np.argmax(columns > 0)) + round(0.7 * BODY)
    near = columns[start : start + BODY]
    return Ink(ink.mask[:, : start + int(near.argmin())], ink.baseline) if near.size else ink


def _shrunk(ink: Ink) -> Ink:
    mask = cv2.resize(ink.mask, None, fx=1 / ZOOM, fy=1 / ZOOM, interpolation=cv2.INTER_AREA)
    return Ink(mask, round(ink.baseline / ZOOM))


def _on_one_baseline(inks: list[Ink]) -> tuple[Grey, ...]:
    boxes = [cv2.boundingRect((ink.mask > ink.mask.max() // 4).view(np.uint8)) for ink in inks]
    ascent = max(ink.baseline - y for ink, (_, y, _, _) in zip(inks, boxes, strict=True))
    descent = max(y + height - ink.baseline for ink, (_, y, _, height) in zip(inks, boxes, strict=True))
    words = []
    for ink, (x, y, width, height) in zip(inks, boxes, strict=True):
        word, top = np.zeros((ascent + descent, max(width, 1)), np.uint8), ascent - ink.baseline + y
        word[top : top + height, :width] = ink.mask[y : y + height, x : x + width]
        words.append(word)
    return tuple(words)
