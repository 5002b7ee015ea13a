"""Cuts words and lines out of the page on demand."""

from math import cos, radians, sin

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.pyramid import shrink
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.binarised import BinarisedPage, turn

MARGIN = 2  # pixels of paper around a crop
ENOUGH = 64  # huge text is halved for as long as it stays this many pixels tall
CLUTTER = 65_535  # the owner of ink that is no word's
_AROUND = np.ones((3, 3), np.uint8)
_FRINGE = np.array([[-1], [-1], [1], [1]])
_EVEN_PAPER = 8  # grey levels between the paper at a word's two ends
WHITE = 262  # paper is scaled to a little over white, so that its grain is clipped away

Tilt = tuple[float, ...] | None  # an angle, and a word's box once it is turned by that


class CropCutter:
    """Cuts out any of some boxes, which lie on `owners`: the small page with each word's number on its ink.

    `boxes` has four rows. Box i holds the words from `words[0, i]` to `words[1, i]`. One that is not `alone`
    has other ink in or beside it.
    """

    def __init__(
        self, page: BinarisedPage, owners: Ints, boxes: Ints, words: Ints, tilts: list[Tilt], alone: Mask
    ) -> None:
        self._page, self._owners, self._tilts = page, owners, tilts
        self._sources = {1.0: page.small}
        tall = np.array([tilt[4] - tilt[2] if tilt else 0 for tilt in tilts])
        tall = np.where(tall, tall, boxes[3] - boxes[1])
        steps = np.floor(np.log2(np.maximum(tall * page.factor / ENOUGH, 1)))
        self.zooms: Floats = np.maximum(page.factor / 2**steps, 1)  # what each box is enlarged by
        windows = with_fringe(boxes, owners.shape)
        enlarged = (windows * self.zooms).round().astype(np.intp)
        margins = (MARGIN - np.abs(windows - boxes) * self.zooms).round().clip(min=0).astype(np.intp)
        paper = page.inked.paper[(boxes[1] + boxes[3]) // (2 * CELL), (boxes[::2] - [[0], [1]]) // CELL]
        even = (words[0] == words[1]) & (np.ptp(paper, axis=0) < _EVEN_PAPER)
        self._cuts = list(
            zip(
                self.zooms.tolist(),
                enlarged.T.tolist(),
                np.where(even, WHITE / paper.min(axis=0), 0).tolist(),
                alone.tolist(),
                margins.T.tolist(),
                strict=True,
            )
        )
        self._windows, self._words = windows.T, words.T

    def _source(self, zoom: float) -> Grey:
        """The upright page at `zoom` times the size of the small one."""
        if zoom not in self._sources:
            page = self._page
            sides = page.small.shape[:: -1 if page.rotation % 180 else 1]
            height, width = (round(side * page.factor) for side in sides)
            self._sources[zoom] = turn(shrink(page.grey[:height, :width], page.factor / zoom), page.rotation)
        return self._sources[zoom]

    def frame(self, index: int) -> Floats:
        """The affine map from the pixels of `cut` to those of the image that was given."""
        zoom, (x0, y0, _, _), _, _, (before, above, _, _) = self._cuts[index]
        if tilt := self._tilts[index]:
            back = cv2.invertAffineTransform(_levelling(tilt, x0, y0, zoom))
        else:
            back = np.array([[1.0, 0, -before], [0, 1, -above]])
        back[:, 2] += x0, y0
        frame = self._page.to_input[:, :2] @ back / zoom
        frame[:, 2] += self._page.to_input[:, 2]
        return frame

    def cut(self, index: int) -> Grey:
        zoom, (x0, y0, x1, y1), gain, alone, (before, above, after, below) = self._cuts[index]
        patch = self._source(zoom)[y0:y1, x0:x1]
        patch = cv2.convertScaleAbs(patch, None, gain) if gain else self._flattened(patch, index)
        if not alone:
            patch = self._wiped(patch, index)
        if tilt := self._tilts[index]:
            _, u0, v0, u1, v1 = tilt
            shape = round((u1 - u0) * zoom) + 2 * MARGIN, round((v1 - v0) * zoom) + 2 * MARGIN
            return cv2.warpAffine(patch, _levelling(tilt, x0, y0, zoom), shape, borderValue=255)
        if before or above or after or below:
            return cv2.copyMakeBorder(patch, above, below, before, after, cv2.BORDER_CONSTANT, value=255)
        return patch

    def _flattened(self, patch: Grey, index: int) -> Grey:
        x0, y0, x1, y1 = self._windows[index].tolist()
        cells = self._page.inked.paper[y0 // CELL : -(-y1 // CELL), x0 // CELL : -(-x1 // CELL)]
        return cv2.divide(patch, cv2.resize(cells, patch.shape[::-1]), scale=WHITE)

    def _wiped(self, patch: Grey, index: int) -> Grey:
        x0, y0, x1, y1 = self._windows[index].tolist()
        owners = self._owners[y0:y1, x0:x1]
        own = cv2.inRange(owners, *self._words[index].tolist())
        foreign = cv2.subtract(cv2.inRange(owners, 1, CLUTTER), own)  # type: ignore[call-overload]
        wipe = cv2.subtract(cv2.dilate(foreign, _AROUND), own)
        return cv2.max(patch, cv2.resize(wipe, patch.shape[::-1], interpolation=cv2.INTER_NEAREST))


def with_fringe(boxes: Ints, shape: tuple[int, ...]) -> Ints:
    """One pixel more all round keeps the pale fringe of the strokes."""
    return np.minimum(np.maximum(boxes + _FRINGE, 0), np.array(shape[::-1] * 2)[:, None])


def _levelling(tilt: tuple[float, ...], x0: int, y0: int, zoom: float) -> Floats:
    angle, u0, v0, _, _ = tilt
    c, s = cos(radians(angle)), sin(radians(angle))
    shift_u, shift_v = c * x0 - s * y0 - u0 * zoom + MARGIN, s * x0 + c * y0 - v0 * zoom + MARGIN
    return np.array([[c, -s, shift_u], [s, c, shift_v]])
