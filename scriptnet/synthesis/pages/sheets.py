"""Lays drawn words out in lines and pages, keeping each one's box."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.results import Box
from scriptnet.scripts import COMMON, describe
from scriptnet.synthesis.drawing.scribe import Drawn


@dataclass(frozen=True)
class TrueWord:
    box: Box
    script: str
    text: str
    key: bool = False  # it is what its kind of page is about


@dataclass(frozen=True)
class TrueLine:
    """Words are in reading order. `rotation` is the clockwise turn of a line that lies against its page."""

    words: tuple[TrueWord, ...]
    rotation: int = 0
    vertical: bool = False

    @property
    def box(self) -> Box:
        left, top, right, bottom = zip(*(word.box for word in self.words), strict=True)
        return min(left), min(top), max(right), max(bottom)

    @property
    def script(self) -> str:
        return main_script(self.words)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


def main_script(words: Iterable[TrueWord]) -> str:
    sizes: Counter[str] = Counter()
    for word in words:
        left, top, right, bottom = word.box
        sizes[word.script] += max(right - left, bottom - top) if word.script != COMMON else 0
    return sizes.most_common(1)[0][0]


def in_reading_order(words: Sequence[TrueWord], backwards: bool | None = None) -> tuple[TrueWord, ...]:
    """Words set from the left, as they are read in a line that runs `backwards`, or as its script does."""
    if backwards is None:
        backwards = describe(main_script(words)).right_to_left
    ordered = list(words[::-1] if backwards else words)
    ways = "".join(
        "#" if word.script == COMMON else ">" if describe(word.script).right_to_left == backwards else "<"
        for word in ordered
    )
    for run in re.finditer("<[<#]*<", ways):
        ordered[run.start() : run.end()] = reversed(ordered[run.start() : run.end()])
    return tuple(ordered)


@dataclass(frozen=True)
class InkPage:
    """Ink is 255 in `mask`."""

    mask: Grey
    lines: tuple[TrueLine, ...]

    def warped(self, scale: float = 1.0, clockwise: float = 0.0) -> "InkPage":
        """Scaled and turned, on a sheet grown to hold it all."""
        if scale == 1 and not clockwise:
            return self
        height, width = self.mask.shape
        matrix = cv2.getRotationMatrix2D((0, 0), -clockwise, scale)
        left, top, right, bottom = _moved((0, 0, width, height), matrix)
        matrix[:, 2] -= (left, top)
        mask = cv2.GaussianBlur(self.mask, (0, 0), 0.4 / scale) if scale < 0.8 else self.mask
        lines = (
            TrueLine(tuple(replace(word, box=_moved(word.box, matrix)) for word in line.words))
            for line in self.lines
        )
        # Boxes speak of pixels' edges, and OpenCV of their centres.
        of_centres = np.column_stack((matrix[:, :2], matrix @ (0.5, 0.5, 1) - 0.5))
        return InkPage(cv2.warpAffine(mask, of_centres, (right - left, bottom - top)), tuple(lines))


def _moved(box: Box, matrix: Floats) -> Box:
    corners = np.array([(x, y, 1) for x in box[::2] for y in box[1::2]]) @ matrix.T
    (left, top), (right, bottom) = corners.min(axis=0).round(3), corners.max(axis=0).round(3)
    return math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom)


def ink_box(mask: Grey) -> Box:
    x, y, width, height = cv2.boundingRect(
        cv2.threshold(mask, int(mask.max()) // 3, 255, cv2.THRESH_BINARY)[1]
    )
    return x, y, x + width, y + height


def paste(canvas: Grey, mask: Grey, x: int, y: int) -> None:
    """Add ink with its corner at x, y; what falls outside the canvas is lost."""
    window = canvas[max(y, 0) : max(y + mask.shape[0], 0), max(x, 0) : max(x + mask.shape[1], 0)]
    np.maximum(window, mask[max(-y, 0) :, max(-x, 0) :][: window.shape[0], : window.shape[1]], out=window)


@dataclass(frozen=True)
class Spacing:
    gap: float
    leading: float
    unevenness: float  # 0 for type; for a hand, how far gaps vary and lines slope and bend

    def lay_out(
        self, rows: list[list[Drawn]], starts: list[tuple[int, int]], margin: int, rng: Random
    ) -> InkPage:
        """Set each row from its start: a left edge and a baseline."""
        placed = [self._place(row, *start, rng) for row, start in zip(rows, starts, strict=True)]
        truth = TrueLine(tuple(word for row in placed for word, _ in row))
        left, top, right, bottom = truth.box
        canvas = np.zeros((bottom - top + 2 * margin, right - left + 2 * margin), np.uint8)
        lines = []
        for row in placed:
            words = []
            for word, mask in row:
                x, y = word.box[0] - left + margin, word.box[1] - top + margin
                paste(canvas, mask, x, y)
                words.append(replace(word, box=(x, y, x + mask.shape[1], y + mask.shape[0])))
            lines.append(TrueLine(in_reading_order(words)))
        return InkPage(canvas, tuple(lines))

    def _place(self, row: list[Drawn], x: float, y: float, rng: Random) -> list[tuple[TrueWord, Grey]]:
        slope, phase = rng.gauss(0, 0.012 * self.unevenness), rng.uniform(0, 2 * math.pi)
        start, placed = x, []
        for drawn in row:
            left, top, right, bottom = ink_box(drawn.ink.mask)
            drift = slope * (x - start) + 6 * self.unevenness * math.sin(phase + x / 250)
            corner = round(x), round(y + drift) - drawn.ink.baseline + top
            box = (*corner, corner[0] + right - left, corner[1] + bottom - top)
            placed.append((TrueWord(box, drawn.script, drawn.text), drawn.ink.mask[top:bottom, left:right]))
            x += right - left + self.gap * rng.lognormvariate(0, 0.03 + 0.3 * self.unevenness)
        return placed
