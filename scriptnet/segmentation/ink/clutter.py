"""Tells writing from rules, frames, borders, pictures and dirt."""

import cv2
import numpy as np

from scriptnet.arrays import Mask, quantile
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks, weighted_quantile
from scriptnet.segmentation.ink.sheet import Sheet


def is_rule(marks: Marks, size: float) -> Mask:
    """Marks that are one long stroke, or a frame of such strokes."""
    width, height, area = marks.width, marks.height, marks.area
    across = (width > 3 * size) & (height < 0.4 * size)
    across |= (width > 5 * size) & (marks.runs < 0.35 * width) & (area < 0.5 * size * width)
    down = (height > 3 * size) & (height > 7 * width) & (marks.runs < 1.6 * height)
    frame = (
        (height > 2.5 * size)
        & (width > 4 * size)
        & (marks.runs < 2.6 * height)
        & (area < 0.15 * width * height)
    )
    return across | down | frame


def is_picture(marks: Marks, size: float) -> Mask:
    """Marks too large for letters of this size, with whatever lies among the strokes of dense ones."""
    width, height = marks.width, marks.height
    fill = marks.area / (width * height)
    stroke = marks.area / marks.runs
    # Lines of handwriting that touch also make tall marks, but of the page's own pen.
    tangle = (height < 10 * size) & (fill > 0.06) & (fill < 0.3) & (stroke < 1.5 * quantile(stroke))
    large = (height > 4.5 * size) & ~tangle
    large |= (stroke > 1.2 * size) & (height > 1.5 * size)
    dense = large & (fill > 0.22) & (np.minimum(width, height) > 4 * size)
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
    letter = (marks.height > 0.5 * size) & (marks.body < 3 * size) & (marks.runs > 1.25 * marks.height)
    letter &= (marks.width < 8 * marks.height) & (marks.area < 0.7 * size * marks.runs)
    weight = sheet.trust * marks.runs * letter
    if not weight.any():
        return np.zeros(marks.count, bool)
    depth = sheet.darkness / sheet.paper
    faint = depth / weighted_quantile(depth, weight)
    stain = (faint < 0.55) & ((long < 0.35 * size) | (np.minimum(marks.width, marks.height) < 0.35 * size))
    soft = sheet.sharpness < 0.5 * weighted_quantile(sheet.sharpness, weight)
    soft &= (long > 0.35 * size) & ((faint < 0.8) | (long > 1.5 * size) & ~letter)
    stain |= soft
    dim = sheet.paper < 0.62 * weighted_quantile(sheet.paper, weight)
    if dim.any():
        # A shadow is dim too, but what lies in it is mostly letters.
        grid = Grid.over(marks, 2 * size, 2 * size)
        runs = np.flatnonzero(dim[marks.mark])
        cells = grid.cells(marks.u[runs], marks.v[runs])
        votes = (
            np.where(letter & ~soft & (faint > 0.5), 1, np.where(long > size, -1, -0.3))[marks.mark[runs]]
            * marks.length[runs]
        )
        stain |= dim & (cv2.blur(grid.total(cells, votes), (5, 5)).take(grid.cells(*marks.centres)) <= 0)
    return stain
