"""Fades out the security pattern of a card or a certificate, which is paler than the writing on it."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, quantile, weighted_quantile
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.binarised import BinarisedPage, turn
from scriptnet.segmentation.ink.grid import Grid

_ALL_OVER = 80  # squares, each a tenth of the page's shorter side
_SMALLEST = 200  # pixels; in a smaller image, letters are as long as a pattern's lines
_LONG = 0.1  # of the page's longer side: the reach of a pattern's line
_MAX_FILL = 0.7  # of its box; a bar or a border fills more
_MIN_SHARE = 0.1  # of all ink that a pattern makes up
_PALER = 1.5  # times than the darkest twentieth of the ink
_CURVED_SHARE = 0.4  # of a mark's ink that is pale and curved, if it is a pattern's
_LEVEL = 30  # pixels; a rule has longer runs, and is lifted by its shape


def without_pattern(page: BinarisedPage) -> Grey | None:
    """The page's full-size page without the pattern, or None where it has none."""
    marks = page.marks
    if not marks.count or min(page.small.shape) < _SMALLEST:
        return None
    long = np.maximum(marks.width, marks.height) > _LONG * max(page.small.shape)
    long &= marks.area < _MAX_FILL * marks.width * marks.height
    if marks.area[long].sum() <= _MIN_SHARE * marks.area.sum():
        return None
    middles = marks.x + marks.length.astype(np.intp) // 2
    depths = 1 - page.small[marks.y, middles] / page.inked.paper[marks.y // CELL, middles // CELL]
    pale = _PALER * depths < quantile(depths, 0.95)
    curved = long[marks.mark] & (marks.length < _LEVEL) & pale
    lines = np.bincount(marks.mark, marks.length * curved, marks.count) > _CURVED_SHARE * marks.area
    if marks.area[lines].sum() <= _MIN_SHARE * marks.area.sum():
        return None
    # A stamp or a few rules are pale too, but leave most of the page alone.
    grid = Grid.over(marks, *[min(page.small.shape) / 10] * 2)
    runs = lines[marks.mark] & pale
    if np.count_nonzero(grid.total(grid.cells(marks.u[runs], marks.v[runs]), depths[runs])) < _ALL_OVER:
        return None
    tone = 1 - weighted_quantile(depths[runs], marks.length[runs], 0.75)
    paper = cv2.resize(turn(page.inked.paper, -page.rotation % 360), page.grey.shape[::-1])
    return cv2.divide(page.grey, paper, scale=255 / tone)
