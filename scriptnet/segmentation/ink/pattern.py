"""Fades out the security pattern of a card or a certificate, which is paler than the writing on it."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, quantile
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import weighted_quantile
from scriptnet.segmentation.ink.sheet import Sheet, turn
from scriptnet.segmentation.measures import LITTLE, MARKEDLY, MOST, SOLID, SOME

_ALL_OVER = 80  # squares, each a tenth of the page's shorter side
_SMALLEST = 200  # pixels; in a smaller image, letters are as long as a pattern's lines
_LEVEL = 30  # pixels; a rule has longer runs, and is lifted by its shape


def without_pattern(sheet: Sheet) -> Grey | None:
    """The sheet's full-size page without the pattern, or None where it has none."""
    sheet = sheet.finer or sheet
    marks = sheet.marks
    if not marks.count or min(sheet.small.shape) < _SMALLEST:
        return None
    long = np.maximum(marks.width, marks.height) > LITTLE * max(sheet.small.shape)
    long &= marks.area < SOLID * marks.width * marks.height
    if marks.area[long].sum() <= LITTLE * marks.area.sum():
        return None
    middles = marks.x + marks.length.astype(np.intp) // 2
    depths = 1 - sheet.small[marks.y, middles] / sheet.inked.paper[marks.y // CELL, middles // CELL]
    pale = MARKEDLY * depths < quantile(depths, 1 - LITTLE / 2)
    curved = long[marks.mark] & (marks.length < _LEVEL) & pale
    lines = np.bincount(marks.mark, marks.length * curved, marks.count) > (1 - MOST) * marks.area
    if marks.area[lines].sum() <= LITTLE * marks.area.sum():
        return None
    # A stamp or a few rules are pale too, but leave most of the page alone.
    grid = Grid.over(marks, *[LITTLE * min(sheet.small.shape)] * 2)
    runs = lines[marks.mark] & pale
    if np.count_nonzero(grid.total(grid.cells(marks.u[runs], marks.v[runs]), depths[runs])) < _ALL_OVER:
        return None
    tone = 1 - weighted_quantile(depths[runs], marks.length[runs], 1 - SOME)
    paper = cv2.resize(turn(sheet.inked.paper, -sheet.rotation % 360), sheet.grey.shape[::-1])
    return cv2.divide(sheet.grey, paper, scale=255 / tone)
