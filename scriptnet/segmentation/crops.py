"""Cuts words and lines out of the page on demand."""

from math import cos, radians, sin

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.pyramid import shrink
from scriptnet.results import Box
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.binarised import BinarisedPage, turn

MARGIN = 2
ENOUGH = 64  # huge text is halved for as long as it stays this many pixels tall
CLUTTER = 65_535  # the owner of ink that is no word's
_AROUND = np.ones((3, 3), np.uint8)
WHITE = 262  # paper is scaled to a little over white, so that its grain is clipped away

Tilt = tuple[float, ...] | None  # an angle, and a word's box once it is turned by that


class Cutter:
    """Boxes are in pixels of `owners`, the page's small page with each word's number on its ink."""

    def __init__(self, page: BinarisedPage, owners: Ints) -> None:
        self._grey, self._factor, self._rotation = page.grey, page.factor, page.rotation
        self._paper, self._owners = page.inked.paper, owners
        self._sources, self._to_input = {1: page.small}, page.to_input

    def _source(self, zoom: int) -> Grey:
        """The upright page at `zoom` times the size of the small one."""
        if zoom not in self._sources:
            height, width = (side - side % self._factor for side in self._grey.shape)
            self._sources[zoom] = turn(
                shrink(self._grey[:height, :width], self._factor // zoom), self._rotation
            )
        return self._sources[zoom]

    def _window(self, box: Box, tilt: Tilt) -> tuple[int, int, int, int, int]:
        """The zoom, and the box to cut: one pixel more keeps the pale fringe of the strokes."""
        left, top, right, bottom = box
        height, width = self._owners.shape
        zoom, tall = self._factor, bottom - top if tilt is None else tilt[4] - tilt[2]
        while zoom > 1 and tall * zoom >= 2 * ENOUGH:
            zoom //= 2
        return zoom, max(left - 1, 0), max(top - 1, 0), min(right + 1, width), min(bottom + 1, height)

    def zooms(self, tall: Floats) -> Floats:
        """What `cut` enlarges boxes of these heights by."""
        halvings = np.floor(np.log2(np.maximum(tall * self._factor / ENOUGH, 1)))
        return np.maximum(self._factor / 2**halvings, 1)

    def frame(self, box: Box, tilt: Tilt) -> Floats:
        """The affine map from the pixels of `cut` to those of the image that was given."""
        zoom, x0, y0, _, _ = self._window(box, tilt)
        if tilt is None:
            before, above = max(MARGIN - zoom * (box[0] - x0), 0), max(MARGIN - zoom * (box[1] - y0), 0)
            back = np.array([[1.0, 0, -before], [0, 1, -above]])
        else:
            back = cv2.invertAffineTransform(_levelling(tilt, x0, y0, zoom))
        return self._to_input @ np.vstack((back / zoom + [[0, 0, x0], [0, 0, y0]], (0, 0, 1)))

    def cut(self, box: Box, first: int, last: int, tilt: Tilt) -> Grey:
        """Words `first` to `last` within `box`."""
        left, top, right, bottom = box
        zoom, x0, y0, x1, y1 = self._window(box, tilt)
        patch = self._source(zoom)[y0 * zoom : y1 * zoom, x0 * zoom : x1 * zoom]
        row = (top + bottom) // (2 * CELL)
        paper = self._paper.item(row, left // CELL), self._paper.item(row, (right - 1) // CELL)
        if first == last and abs(paper[0] - paper[1]) < 8:
            patch = cv2.convertScaleAbs(patch, alpha=WHITE / min(paper))
        else:
            cells = self._paper[y0 // CELL : -(-y1 // CELL), x0 // CELL : -(-x1 // CELL)]
            patch = cv2.divide(patch, cv2.resize(cells, patch.shape[::-1]), scale=WHITE)
        owners = self._owners[y0:y1, x0:x1]
        own = cv2.inRange(owners, first, last)  # type: ignore[call-overload]
        if cv2.countNonZero(own) != cv2.countNonZero(owners):
            foreign = cv2.subtract(cv2.inRange(owners, 1, CLUTTER), own)  # type: ignore[call-overload]
            wipe = cv2.subtract(cv2.dilate(foreign, _AROUND), own)
            patch = cv2.max(patch, cv2.resize(wipe, patch.shape[::-1], interpolation=cv2.INTER_NEAREST))
        if tilt is not None:
            _, u0, v0, u1, v1 = tilt
            shape = round((u1 - u0) * zoom) + 2 * MARGIN, round((v1 - v0) * zoom) + 2 * MARGIN
            return cv2.warpAffine(patch, _levelling(tilt, x0, y0, zoom), shape, borderValue=255)
        if zoom >= MARGIN and (x1 - x0, y1 - y0) == (right - left + 2, bottom - top + 2):
            return patch
        above, below = max(MARGIN - zoom * (top - y0), 0), max(MARGIN - zoom * (y1 - bottom), 0)
        before, after = max(MARGIN - zoom * (left - x0), 0), max(MARGIN - zoom * (x1 - right), 0)
        return cv2.copyMakeBorder(patch, above, below, before, after, cv2.BORDER_CONSTANT, value=255)


def _levelling(tilt: tuple[float, ...], x0: int, y0: int, zoom: int) -> Floats:
    angle, u0, v0, _, _ = tilt
    c, s = cos(radians(angle)), sin(radians(angle))
    shift_u, shift_v = (c * x0 - s * y0 - u0) * zoom + MARGIN, (s * x0 + c * y0 - v0) * zoom + MARGIN
    return np.array([[c, -s, shift_u], [s, c, shift_v]])
