"""Cuts a proposal's crop into pieces, each with its own box in the image."""

from collections.abc import Sequence
from math import ceil

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.records import record
from scriptnet.segmentation import Proposal
from scriptnet.segmentation.crops import MARGIN

_THIN = 0.16  # of a crop's height: a stroke, or a line through the word


@record
class WordPiece(Proposal):
    columns: tuple[int, int]  # of the crop that it was cut from
    height: int  # of its own crop


class CropInk:
    """A proposal's crop, measured column by column."""

    def __init__(self, proposal: Proposal, crop: Grey) -> None:
        self._proposal, self._crop = proposal, crop
        darkest = cv2.minMaxLoc(crop)[0]
        self._ink: Mask = cv2.threshold(crop, darkest + 0.65 * (255 - darkest), 1, cv2.THRESH_BINARY_INV)[1]
        self.columns: Ints = cv2.reduce(self._ink, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[0]
        self.thin = max(_THIN * len(crop), 2)

    def pieces(self, gaps: Sequence[tuple[int, int]]) -> list[WordPiece]:
        frame = self._proposal.frame()
        edges = [0, *(edge for gap in gaps for edge in gap), len(self.columns)]
        found = (self._piece(start, end, frame) for start, end in zip(edges[::2], edges[1::2], strict=True))
        return [piece for piece in found if piece]

    def _piece(self, start: int, end: int, frame: Floats) -> WordPiece | None:
        x, top, width, height = cv2.boundingRect(self._ink[:, start:end])
        if not width:
            return None
        left = start + x
        window = np.s_[top : top + height, left : left + width]
        (a, b, c), (d, e, f) = frame.tolist()
        if a and b:  # the crop was levelled, so its corners overstate the box
            hull = np.add(cv2.convexHull(cv2.findNonZero(self._ink[window]))[:, 0], (left + 0.5, top + 0.5))
        points = hull.tolist() if a and b else ((left, top), (left + width, top + height))
        xs, ys = [a * x + b * y + c for x, y in points], [d * x + e * y + f for x, y in points]
        x0, y0, x1, y1 = min(xs), min(ys), ceil(max(xs)), ceil(max(ys))
        x, y = max(left - 1, start), max(top - 1, 0)
        patch = self._crop[y : top + height + 1, x : min(left + width + 1, end)]
        outer = self._proposal.box
        box = max(int(x0), outer[0]), max(int(y0), outer[1]), min(int(x1), outer[2]), min(int(y1), outer[3])
        return WordPiece(
            box,
            lambda: cv2.copyMakeBorder(patch, MARGIN, MARGIN, MARGIN, MARGIN, cv2.BORDER_CONSTANT, value=255),
            lambda: frame @ [[1, 0, x - MARGIN], [0, 1, y - MARGIN], [0, 0, 1]],
            self._proposal.space,
            0,
            self._proposal.support,
            (left, left + width),
            len(patch) + 2 * MARGIN,
        )
