"""A colour page that remembers where each word lies, however it is turned or pasted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.results import Box
from scriptnet.synthesis.pages.sheets import TrueLine, TrueWord, in_reading_order
from scriptnet.synthesis.pages.typesetting import Slug

Colour = tuple[int, int, int]
Area = tuple[float, float, float, float]
# Where further words are no mistake; marks that are not text; pictures without any.
Role = Literal["ignore", "nothing", "pictures"]
WHITE, BLACK = (255, 255, 255), (0, 0, 0)


@dataclass(frozen=True)
class _Line:
    slugs: Sequence[Slug]
    outlines: Sequence[Floats]  # a turned word's box is tight only if it is drawn round the turned ink
    rotation: int = 0
    vertical: bool = False


class Canvas:
    """Grows downwards to hold what is drawn, with `margin` to spare. `y` is where the next block goes.

    `backwards` is the direction of all its lines; with None, each runs as its own script does.
    """

    def __init__(
        self,
        width: float,
        height: float = 1,
        margin: float = 0,
        paper: Colour = WHITE,
        ink: Colour = BLACK,
        backwards: bool | None = None,
    ) -> None:
        self.pixels: Grey = np.full((round(height), round(width), 3), paper, np.uint8)
        self.paper, self.ink, self.margin, self.backwards = paper, ink, margin, backwards
        self.y = margin
        self.skew = 0.0
        self._lines: list[_Line] = []
        self._areas: list[tuple[Role, Floats]] = []

    @property
    def width(self) -> int:
        return self.pixels.shape[1]

    @property
    def height(self) -> int:
        return self.pixels.shape[0]

    @property
    def span(self) -> tuple[float, float]:
        return self.margin, self.width - self.margin

    @property
    def lines(self) -> tuple[TrueLine, ...]:
        lines = []
        for line in self._lines:
            pairs = zip(line.slugs, line.outlines, strict=True)
            words = [TrueWord(self._box(outline), s.script, s.text, s.key) for s, outline in pairs]
            lines.append(TrueLine(in_reading_order(words, self.backwards), line.rotation, line.vertical))
        return tuple(lines)

    def areas(self, role: Role) -> tuple[Box, ...]:
        return tuple(self._box(corners) for own, corners in self._areas if own == role)

    def reach(self, bottom: float) -> None:
        if (more := round(bottom + self.margin) - self.height) > 0:
            self.pixels = np.vstack((self.pixels, np.full((more, self.width, 3), self.paper, np.uint8)))

    def paint(self, mask: Grey, x: float, y: float, colour: Colour, clear: bool = False) -> None:
        """A `clear` ink, such as a marker's or a stamp's, lets what is under it show."""
        x, y = round(x), round(y)
        window = self.pixels[max(y, 0) : max(y + mask.shape[0], 0), max(x, 0) : max(x + mask.shape[1], 0)]
        cover = mask[max(-y, 0) :, max(-x, 0) :][: window.shape[0], : window.shape[1], None] / np.float32(255)
        top = np.array(colour, np.float32) * (window / np.float32(255) if clear else 1)
        window[:] = (window + (top - window) * cover).round()

    def fill(self, area: Area, colour: Colour, radius: float = 0, clear: bool = False) -> None:
        left, top, right, bottom = map(round, area)
        self.reach(bottom)
        mask: Grey = np.full((max(bottom - top, 1), max(right - left, 1)), 255, np.uint8)
        if radius := min(radius, min(mask.shape) / 2):
            down, across = (np.abs(np.arange(n) + 0.5 - n / 2) - n / 2 + radius for n in mask.shape)
            outside = np.hypot(down.clip(0)[:, None], across.clip(0)) - radius
            mask = (np.clip(0.5 - outside, 0, 1) * 255).astype(np.uint8)
        self.paint(mask, left, top, colour, clear)

    def grid(self, xs: Sequence[float], ys: Sequence[float], weight: int, colour: Colour) -> None:
        """Rules down each of `xs` and along each of `ys`."""
        xs, ys = [round(x) for x in xs], [round(y) for y in ys]
        for x in xs:
            self.fill((x, ys[0], x + weight, ys[-1] + weight), colour)
        for y in ys:
            self.fill((xs[0], y, xs[-1] + weight, y + weight), colour)

    def write(
        self,
        row: Sequence[Slug],
        x: float,
        baseline: float,
        colour: Colour | None = None,
        vertical: bool = False,
    ) -> list[Box]:
        """Print a line from left to right, and return its words' boxes."""
        boxes, outlines = [], []
        for slug in row:
            left, top = round(x), round(baseline) - slug.ascent
            boxes.append((left, top, left + slug.width, top + slug.mask.shape[0]))
            self.reach(boxes[-1][3])
            self.print(slug, left, top, colour or self.ink)
            outlines.append(_outline(slug.mask) + np.array((left, top)))
            x += slug.width + slug.gap
        self._lines.append(_Line(row, outlines, vertical=vertical))
        return boxes

    def print(self, slug: Slug, left: int, top: int, colour: Colour) -> None:
        self.paint(slug.mask, left, top, colour)

    def mark(self, role: Role, area: Area) -> None:
        self._areas.append((role, _corners(area)))

    def picture(self, pixels: Grey, x: float, y: float) -> None:
        x, y, (tall, wide) = round(x), round(y), pixels.shape[:2]
        self.reach(y + tall)
        self.pixels[y : y + tall, x : x + wide] = pixels
        self.mark("pictures", (x, y, x + wide, y + tall))

    def turn(self, anticlockwise: float, beyond: Colour | None = None) -> None:
        """Turn the page, which grows to hold its corners; `beyond` is what shows behind them."""
        matrix = cv2.getRotationMatrix2D((0, 0), anticlockwise, 1)
        corners = _moved(_corners((0, 0, self.width, self.height)), matrix)
        matrix[:, 2] -= corners.min(axis=0)
        width, height = map(math.ceil, np.ptp(corners, axis=0).round(3))
        # Outlines speak of pixels' edges, and OpenCV of their centres.
        of_centres = np.column_stack((matrix[:, :2], matrix @ (0.5, 0.5, 1) - 0.5))
        self.pixels = cv2.warpAffine(
            self.pixels, of_centres, (width, height), flags=cv2.INTER_CUBIC, borderValue=beyond or self.paper
        )
        quarters = 90 * round(anticlockwise / 90)
        self.skew += anticlockwise - quarters
        self._lines, self._areas = self._carried(matrix, quarters)

    def paste(self, other: "Canvas", x: float, y: float) -> None:
        """Lay another page on this one, which must be wide enough."""
        x, y = round(x), round(y)
        self.reach(y + other.height)
        self.pixels[y : y + other.height, x : x + other.width] = other.pixels
        lines, areas = other._carried(np.array([(1, 0, x), (0, 1, y)]))
        self._lines += lines
        self._areas += areas

    def _carried(self, matrix: Floats, quarters: int = 0) -> tuple[list[_Line], list[tuple[Role, Floats]]]:
        lines = [
            replace(
                line,
                outlines=[_moved(outline, matrix) for outline in line.outlines],
                rotation=(line.rotation + quarters) % 360,
            )
            for line in self._lines
        ]
        return lines, [(role, _moved(corners, matrix)) for role, corners in self._areas]

    def _box(self, points: Floats) -> Box:
        inside = points.clip(0, (self.width, self.height)).round().astype(int)
        (left, top), (right, bottom) = inside.min(axis=0).tolist(), inside.max(axis=0).tolist()
        return left, top, right, bottom


def _outline(mask: Grey) -> Floats:
    hull = cv2.convexHull(cv2.findNonZero((mask > mask.max() // 3).view(np.uint8)))
    return (hull.reshape(-1, 1, 2) + _corners((0, 0, 1, 1))).reshape(-1, 2)


def _corners(area: Area) -> Floats:
    return np.array([(x, y) for x in area[::2] for y in area[1::2]], float)


def _moved(points: Floats, matrix: Floats) -> Floats:
    return points @ matrix[:, :2].T + matrix[:, 2]
