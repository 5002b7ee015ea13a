"""A layer of ink that remembers its lines of writing and its rules."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.collage.typecase import NUMBERS, SHORT, WORDS, SizedType

Segment = tuple[float, float, float, float]  # x and y of its start, then of its end


class CoreLine(NamedTuple):
    """The middle of a line of writing, from its first ink to its last."""

    x0: float
    y0: float
    x1: float
    y1: float
    body: float
    light: bool = False
    decoy: bool = False  # no writing, but so like it that training should dwell on it


class Block:
    """Ink is 255. What is drawn beyond the edges is lost."""

    def __init__(self, width: float, height: float, rng: Random) -> None:
        self.width, self.height, self.rng = max(1, round(width)), max(1, round(height)), rng
        self.ink: Grey = np.zeros((self.height, self.width), np.uint8)
        self.lines: list[CoreLine] = []
        self.rules: list[Segment] = []
        self._wide_spaces: list[CoreLine] = []  # listed again as short lines, which weigh more in training
        self._decoys: list[CoreLine] = []

    def paste(self, mask: Grey, x: float, y: float) -> None:
        left, top = round(x), round(y)
        if left < 0 or top < 0:
            mask, left, top = mask[max(-top, 0) :, max(-left, 0) :], max(left, 0), max(top, 0)
        window = self.ink[top : top + mask.shape[0], left : left + mask.shape[1]]
        if window.shape != mask.shape:
            mask = mask[: window.shape[0], : window.shape[1]]
        np.maximum(window, mask, out=window)

    def stroke(self, segment: Segment, weight: float, shade: float = 255, dash: float = 0) -> None:
        """A level or upright line that separates nothing, such as an underline."""
        x0, y0, x1, y1 = (max(0, round(n)) for n in segment)
        breadth = max(1, round(weight))
        window = self.ink[y0 : y1 + breadth, x0 : x1 + breadth]
        if dash:
            along = np.arange(max(window.shape)) % max(dash, 2 * breadth) < max(dash / 2.5, breadth)
            inked = along[None, : window.shape[1]] if y0 == y1 else along[: window.shape[0], None]
            np.maximum(window, inked * np.uint8(shade), out=window)
        else:
            np.maximum(window, np.uint8(shade), out=window)

    def rule(self, segment: Segment, weight: float, shade: float = 255, dash: float = 0) -> None:
        self.stroke(segment, weight, shade, dash)
        x0, y0, x1, y1 = (max(n, 0) + weight / 2 for n in segment)
        if x0 < self.width and y0 < self.height and (x0, y0) != (x1, y1):
            self.rules.append((x0, y0, min(x1, self.width), min(y1, self.height)))

    def tint(self, area: Segment, shade: float, screen: Grey | None = None) -> None:
        """Flat, or as the dots of a `screen` that is as large as the block."""
        if screen is None:
            self.stroke(area, 1, shade)
        else:
            left, top, right, bottom = (max(0, round(n)) for n in area)
            self.paste(screen[top:bottom, left:right], left, top)

    def words(self, type: SizedType, room: float, space: float, most: int = 999) -> list[int]:
        """As many words as there is room for, which may be none."""
        row: list[int] = []
        misses, draw = 0, self.rng.random
        while misses < (2 if row else 8) and len(row) < most:
            index = int(draw() * (WORDS + NUMBERS if draw() < 0.15 else WORDS))
            if type.widths[index] <= room:
                row.append(index)
                room -= type.widths[index] + space
            else:
                misses += 1
        return row

    def number(self, type: SizedType, room: float, short: bool = False) -> list[int]:
        index = WORDS + self.rng.randrange(SHORT if short else NUMBERS)
        return [n for n in (index, WORDS) if type.widths[n] <= room][:1]

    def write(
        self, type: SizedType, row: Sequence[int], x: float, y: float, space: float, slope: float = 0
    ) -> float:
        """Write a line whose middle starts at (x, y), and return where it ends."""
        if not row:
            return x
        start, by_hand, draw = x, type.case.kind == "hand", self.rng.random
        for place, index in enumerate(row, 1):
            width = type.widths[index]
            stray = (draw() - 0.5) * 0.3 * type.body if by_hand else 0
            self.paste(type.mask(index), x, y - type.middle + slope * (x + width / 2 - start) + stray)
            end = x + width
            x = end + space * (0.5 + draw() if by_hand else 1)
            if x - end > 1.2 * type.body and place < len(row):
                ends = end, y + slope * (end - start), x, y + slope * (x - start)
                self._wide_spaces.append(CoreLine(*ends, type.body))
        self.lines.append(CoreLine(start, y, end, y + slope * (end - start), type.body))
        return end

    def reverse(self, area: Segment) -> None:
        """Print a patch solid, with its writing left clear."""
        left, top, right, bottom = (max(0, round(n)) for n in area)
        window = self.ink[top:bottom, left:right]
        window[:] = (255 - window) * self.rng.uniform(0.55, 1)
        for lines in (self.lines, self._wide_spaces):
            lines[:] = [
                line._replace(light=True) if left <= line.x1 <= right and top < line.y1 < bottom else line
                for line in lines
            ]

    def visible_lines(self) -> list[CoreLine]:
        """The lines, cut off at the block's sides."""
        return [
            line._replace(x0=max(line.x0, 0), x1=min(line.x1, self.width))
            for line in (*self.lines, *self._wide_spaces, *self._decoys)
            if line.x1 > 1 and line.x0 < self.width - 1
        ]

    def box(self, x: float, y: float, side: float, kind: str) -> None:
        """A tick box, ring or bullet with its middle at `y`."""
        weight, centre = max(1, round(side / 12)), (round(x + side / 2), round(y))
        if kind == "box":
            corners = (round(x), round(y - side / 2)), (round(x + side), round(y + side / 2))
            cv2.rectangle(self.ink, *corners, 255, weight)
        elif kind == "ring":
            cv2.circle(self.ink, centre, round(side / 2), 255, weight, cv2.LINE_AA)
        else:
            cv2.circle(self.ink, centre, round(side / 5), 255, -1, cv2.LINE_AA)
        self._decoys.append(CoreLine(x, y, x + side, y, side * 0.6, decoy=True))
        if kind == "ring" and self.rng.random() < 0.25:
            cv2.circle(self.ink, centre, round(side / 4), 255, -1, cv2.LINE_AA)
        elif kind != "bullet" and self.rng.random() < 0.25:
            tick = np.array(((0.2, 0), (0.42, 0.3), (0.9, -0.4))) * side + (x, y)
            cv2.polylines(self.ink, [tick.astype(np.int32)], False, 255, weight + 1, cv2.LINE_AA)


def length(type: SizedType, row: Sequence[int], space: float) -> float:
    return sum(type.widths[index] for index in row) + space * (len(row) - 1)


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())
