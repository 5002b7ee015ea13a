"""The page as it is analysed: dark on light, upright, and reduced as far as its letters allow."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.pyramid import shrink
from scriptnet.records import record
from scriptnet.segmentation.ink.binarise import CELL, Inked, box
from scriptnet.segmentation.ink.marks import Marks, letter_size

SMALLEST, LARGEST = 5.5, 30  # the letter sizes, in pixels, at which analysis is both sure and cheap
MAX_PIXELS = 16_000_000  # analysis never goes finer than this, however small the marks
_TIGHT = 150  # pixels; a lower image is a crop, not a sheet
_OFF_THE_EDGE = 0.02  # the trust left to a mark that runs off the image
_COLLAPSE = 0.25  # if halving leaves the letters this much of their size, they were no letters
_AMPLE = 1.5  # times the smallest size: where a finer look costs little, it is taken up to this
_BARE_SHARE = 0.05  # of the cells; noise leaves fewer bare
_BLUNTEST = 0.05  # the least sharpness that a mark is given, so that its trust is never nothing
_TURNS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}

Binariser = Callable[[Grey], Inked]


def turn(image: Grey, rotation: int) -> Grey:
    return cv2.rotate(image, _TURNS[rotation]) if rotation else image


@record
class Patch:
    """`grey` is the part of the input that starts at `corner`, enlarged `zoom` times, and dark on light.

    `small` is that reduced by `factor`, and then turned by `rotation`.
    """

    grey: Grey
    factor: float
    rotation: int
    small: Grey
    corner: tuple[int, int]
    zoom: float

    def with_grey(self, grey: Grey) -> "Patch":
        small = turn(shrink(grey, self.factor), self.rotation)
        return Patch(grey, self.factor, self.rotation, small, self.corner, self.zoom)

    def binarised(self, binariser: Binariser) -> "BinarisedPage":
        inked = binariser(self.small)
        place = self.grey, self.factor, self.rotation, self.small, self.corner, self.zoom
        return BinarisedPage(*place, inked, Marks.of(inked.ink))

    def in_input(self, boxes: Ints) -> Ints:
        """Four rows of boxes on the small page, as they lie on the image that was given."""
        height, width = self.small.shape
        for _ in range(self.rotation // 90):
            boxes = np.array([boxes[1], width - boxes[2], boxes[3], width - boxes[0]])
            width, height = height, width
        edges = np.clip(boxes * self.factor, 0, np.array(self.grey.shape[::-1] * 2)[:, None]) / self.zoom
        # An edge that has barely entered a pixel leaves it out.
        edges += np.array((0.25, 0.25, 0.75, 0.75))[:, None]
        return edges.astype(np.intp) + np.array(self.corner * 2)[:, None]

    @cached_property
    def to_input(self) -> Floats:
        """The same as an affine map."""
        matrix, (height, width) = np.eye(3), self.small.shape
        for _ in range(self.rotation // 90):
            matrix = np.array([[0, 1, 0], [-1, 0, width], [0, 0, 1]]) @ matrix
            width, height = height, width
        return matrix[:2] * (self.factor / self.zoom) + np.outer(self.corner, (0, 0, 1))


@record
class BinarisedPage(Patch):
    inked: Inked
    marks: Marks
    cells: Grey | None = None  # within each cell of a form's combs, its width

    @classmethod
    def at(cls, grey: Grey, factor: float, rotation: int, binariser: Binariser) -> "BinarisedPage":
        return Patch(grey, factor, rotation, turn(shrink(grey, factor), rotation), (0, 0), 1).binarised(
            binariser
        )

    @classmethod
    def fitted(cls, grey: Grey, pixels: int, rotation: int, binariser: Binariser) -> "BinarisedPage":
        """Look first at no more than about `pixels`, then again if the letters want another scale."""
        factor = 1
        while grey.size > pixels * factor**2 and min(grey.shape) >= 32 * factor:
            factor *= 2
        page = cls.at(grey, factor, rotation, binariser)
        while page.breadth > LARGEST and min(page.small.shape) > 4 * LARGEST:
            coarser = cls.at(grey, page.factor * 2, rotation, binariser)
            if coarser.breadth < _COLLAPSE * page.breadth:
                break
            page = coarser
        while page.factor > 1 and 4 * page.small.size <= MAX_PIXELS:
            cheap = page.factor > 2 and 2 * page.small.size < pixels
            if page.breadth >= SMALLEST * (_AMPLE if cheap else 1):
                break
            # Strokes of any size would show by now, so a closer look at blank paper or noise is wasted.
            if page.factor <= 4 and page._is_featureless():
                break
            page = cls.at(grey, page.factor / 2, rotation, binariser)
        return page

    def _is_featureless(self) -> bool:
        """Nothing but a few specks, or noise with no sign of rows."""
        inked = self.inked
        if not inked.noisy and inked.bare.mean() > _BARE_SHARE:
            return not self.breadth and self.marks.count < 100
        return max(inked.ink.mean(axis=axis).std() for axis in (0, 1)) < 20

    def with_marks(self, marks: Marks) -> "BinarisedPage":
        return replace(self, marks=marks)

    def without(self, pixels: Mask, bridge: Mask | None = None) -> "BinarisedPage":
        ink = cv2.subtract(self.inked.ink, pixels)
        inked = replace(self.inked, ink=ink)
        vars(inked)["bare"] = self.inked.bare  # the paper under a rule is not clean for its removal
        return replace(self, inked=inked, marks=Marks.of(ink, bridge))

    def under(self, marks: Marks, cells: Floats) -> Floats:
        """The mean, over each mark, of a measure that was taken for each cell."""
        middle = (marks.x + marks.length.astype(np.intp) // 2) // CELL
        values = cells.take(marks.y // CELL * cells.shape[1] + middle)
        return np.bincount(marks.mark, values, marks.count) / marks.runs

    @cached_property
    def paper(self) -> Floats:
        """The brightness of the paper at the foot of each mark."""
        run = np.zeros(self.marks.count, np.intp)
        run[self.marks.mark] = np.arange(len(self.marks.mark))
        x, y = self.marks.x[run] // CELL, self.marks.y[run] // CELL
        return cv2.erode(self.inked.paper, box(3, 3))[y, x].astype(np.float32)

    @cached_property
    def darkness(self) -> Floats:
        """How many grey levels the darkest of each mark's ink is below its paper."""
        marks = self.marks
        middles = marks.y * self.small.shape[1] + marks.x + (marks.length.astype(np.intp) >> 1)
        darkest = np.full(marks.count, 255, np.uint8)
        np.minimum.at(darkest, marks.mark, self.small.take(middles))
        return np.maximum(self.paper - darkest, 1)

    @cached_property
    def sharpness(self) -> Floats:
        """The share of each mark's darkness that sets in within two pixels of its edge."""
        marks = self.marks
        starts = marks.y * self.small.shape[1] + marks.x
        inside = self.small.take(starts + (marks.length > 2))
        outside = np.maximum(*(self.small.take(starts - np.minimum(marks.x, back)) for back in (1, 2)))
        step = outside.astype(np.float32) - inside
        return np.clip(np.bincount(marks.mark, step, marks.count) / marks.runs / self.darkness, _BLUNTEST, 1)

    @cached_property
    def steepness(self) -> Floats:
        """The same within one pixel, which still shows blur on a reduced page."""
        marks = self.marks
        starts = marks.y * self.small.shape[1] + marks.x
        tones = self.small.take(starts + np.arange(-2, 2)[:, None], mode="clip").astype(np.int16)
        steps = (tones[:-1] - tones[1:]).max(axis=0)
        return np.maximum(np.bincount(marks.mark, steps, marks.count) / marks.runs / self.darkness, _BLUNTEST)

    @cached_property
    def trust(self) -> Floats:
        """For each mark, how much it looks like ink on paper, not show-through or the grain of a desk."""
        left, top, right, bottom = self.marks.boxes
        rows, columns = self.small.shape
        # A copier's border and a shadow run off the image. In a tight crop so do all letters, equally.
        inside = (left > 0) & (top > 0) & (right < columns) & (bottom < rows) | (rows < _TIGHT)
        return (self.darkness * self.sharpness) ** 2 * self.paper / 255 * np.where(inside, 1, _OFF_THE_EDGE)

    @cached_property
    def breadth(self) -> float:
        """The size of a typical letter whichever way up it is: its shorter side."""
        return letter_size(self.marks, self.trust, upright=False)

    @cached_property
    def size(self) -> float:
        """The height of a typical letter, or 0 without any."""
        return letter_size(self.marks, self.trust)
