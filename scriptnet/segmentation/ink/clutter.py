"""Tells writing from rules, frames, borders, pictures and dirt."""

import cv2
import numpy as np

from scriptnet.arrays import Mask, quantile
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks, weighted_quantile
from scriptnet.segmentation.ink.sheet import Sheet
from scriptnet.segmentation.measures import (
    DENSE,
    EMPTY,
    MARKEDLY,
    MOST,
    NEARLY_ALL,
    SHORT,
    SIGN,
    SOME,
    TALL,
    TOWERING,
    WORDY,
)

_RULE = 3  # letter heights; no letter has a longer straight stroke
_PICTURE = 4.5  # letter heights; a taller mark is more than two lines that touch
_FAINT = 0.55  # of the letters' darkness or sharpness, or of their paper's brightness


def is_rule(marks: Marks, size: float) -> Mask:
    """Marks that are one long stroke, or a frame of such strokes."""
    width, height, area = marks.width, marks.height, marks.area
    across = (width > _RULE * size) & (height < SIGN * size)
    across |= (width > _PICTURE * size) & (marks.runs < SIGN * width) & (2 * area < size * width)
    down = (height > _RULE * size) & (height > 4 * width) & (marks.runs < MARKEDLY * height)
    frame = (height > TOWERING * size) & (width > _PICTURE * size) & (marks.runs < WORDY * height)
    return across | down | (frame & (area < DENSE * width * height))


def is_picture(marks: Marks, size: float) -> Mask:
    """Marks too large for letters of this size, with whatever lies among the strokes of dense ones."""
    width, height = marks.width, marks.height
    fill = marks.area / (width * height)
    stroke = marks.area / marks.runs
    # Lines of handwriting that touch also make tall marks, but of the page's own pen.
    tangle = (
        (height < 2 * _PICTURE * size)
        & (fill > EMPTY)
        & (fill < SOME)
        & (stroke < MARKEDLY * quantile(stroke))
    )
    large = (height > _PICTURE * size) & ~tangle
    large |= (stroke > size) & (height > TALL * size)
    dense = large & (fill > DENSE) & (np.minimum(width, height) > _PICTURE * size)
    if dense.any():
        grid = Grid.over(marks, size / 2, size / 2)
        canvas: Mask = np.zeros(grid.shape, np.uint8)
        runs = dense[marks.mark]
        for reach in (-0.5, 0.0, 0.5):
            canvas.ravel()[grid.cells(marks.u[runs] + reach * marks.length[runs], marks.v[runs])] = 1
        # Closing takes in a picture's own gaps, but not the page inside a thick border.
        canvas = cv2.morphologyEx(canvas, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8), borderValue=0)
        large |= canvas.take(grid.cells(*marks.centres)) > 0
    return large


def is_stain(sheet: Sheet, size: float) -> Mask:
    """Faint specks, soft-edged creases, and the grain of a desk or other dark surroundings."""
    marks = sheet.marks
    long = np.maximum(marks.width, marks.height)
    letter = (marks.height > 0.5 * size) & (marks.body < _RULE * size) & marks.curved
    letter &= (marks.width < 8 * marks.height) & (marks.area < SHORT * size * marks.runs)
    weight = sheet.trust * marks.runs * letter
    if not weight.any():
        return np.zeros(marks.count, bool)
    depth = sheet.darkness / sheet.paper
    faint = depth / weighted_quantile(depth, weight, SOME)
    stain = (faint < _FAINT) & (np.minimum(marks.width, marks.height) < SIGN * size)
    soft = sheet.sharpness < _FAINT * weighted_quantile(sheet.sharpness, weight)
    soft &= (long > SIGN * size) & ((faint < NEARLY_ALL) | (long > TALL * size) & ~letter)
    stain |= soft
    dim = sheet.paper < MOST * weighted_quantile(sheet.paper, weight)
    if dim.any():
        # A shadow is dim too, but what lies in it is mostly letters.
        grid = Grid.over(marks, 2 * size, 2 * size)
        runs = np.flatnonzero(dim[marks.mark])
        cells = grid.cells(marks.u[runs], marks.v[runs])
        votes = (
            np.where(letter & ~soft & (faint > _FAINT), 1, np.where(long > size, -1, -SOME))[marks.mark[runs]]
            * marks.length[runs]
        )
        stain |= dim & (cv2.blur(grid.total(cells, votes), (5, 5)).take(grid.cells(*marks.centres)) <= 0)
    return stain
