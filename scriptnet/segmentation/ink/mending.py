"""Makes whole strokes of letters that are printed in dots, or that have fallen into pieces."""

from dataclasses import replace

import cv2
import numpy as np

from scriptnet.arrays import Mask
from scriptnet.segmentation.ink.binarise import CELL, box
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.direction import line_thickness
from scriptnet.segmentation.ink.marks import Marks

_SOFTER = 0.3  # of a dot: a blur that lets the network see strokes
_CHAIN = 2.5  # dots across; the marks of whole letters are broader
_BROKEN_SHARE = 0.1  # of the ink lies in low pieces, where letters may have fallen apart
_WHOLE = 0.8  # of the lines' thickness; a mark this high is a whole letter
_THICKER = 1.5  # against the marks, lines this thick are made of pieces; mended letters stay under it too
_BRIDGE = 0.25, 0.1  # of the lines' thickness: the cracks that are closed, down and across
_MANY = 200  # a dotted word has about as many dots


def _dot_width(marks: Marks, lines: Mask) -> float | None:
    """That of a printer's dots; None where few lie by the `lines`."""
    if marks.count < _MANY:
        return None
    long, short = np.maximum(marks.width, marks.height), np.minimum(marks.width, marks.height)
    dot = (marks.runs <= marks.height) & (long <= 3 * short + 1) & (short < 10)
    x, y = (marks.centres / CELL).astype(np.intp)
    near = cv2.dilate(lines, box(3, 3))[y, x] > 0
    if np.count_nonzero(dot & near) < max(_MANY, np.count_nonzero(near) / 3):
        return None
    # They are of one size, unlike specks and broken letters.
    least, across, most = np.sort(short[dot])[np.array((1, 2, 3)) * dot.sum() // 4].tolist()
    return None if most > least + least // 4 + 1 else across


def with_dots_joined(page: BinarisedPage, lines: Mask) -> BinarisedPage:
    """Where a letter is a few chains of large dots, they count as one mark."""
    if (width := _dot_width(page.marks, lines)) is None or page.breadth > _CHAIN * width:
        return page
    marks = Marks.of(page.inked.ink, np.ones((round(width),) * 2, np.uint8))
    grey, small = (
        cv2.GaussianBlur(image, (0, 0), _SOFTER * width * zoom)
        for image, zoom in ((page.grey, page.factor), (page.small, 1))
    )
    return replace(page, grey=grey, small=small, marks=marks)


def mended(page: BinarisedPage, skew: float) -> tuple[BinarisedPage, Mask | None]:
    """Where letters have fallen into pieces much lower than the lines, join them; also return the kernel."""
    marks, size, trust = page.marks, page.size, page.trust
    weight = marks.runs * trust
    if weight[marks.height < 0.5 * size].sum() > _BROKEN_SHARE * weight.sum():
        thickness = line_thickness(marks, trust, size, skew)
        whole = 3 * marks.runs[marks.height > _WHOLE * thickness].sum() > len(marks.mark)
        if thickness > _THICKER * size and not whole:
            bridge = np.ones([round(part * thickness) + 1 for part in _BRIDGE], np.uint8)
            joined = page.with_marks(Marks.of(page.inked.ink, bridge))
            if joined.size < min(_THICKER * thickness, 40):
                return joined, bridge
    return page, None
