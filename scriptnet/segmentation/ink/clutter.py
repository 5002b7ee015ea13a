"""Tells writing from rules, frames, borders, pictures and dirt, by their shapes."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask, quantile, weighted_quantile
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks

_RULE = 3  # letter heights; no letter has a longer straight stroke
_PICTURE = 4.5  # letter heights; a taller mark is more than two lines that touch
_THIN = 0.4  # letter heights; rules and specks are thinner
_TALL_LETTER, _TALLEST_LETTER = 1.5, 2.3  # letter heights: with an ascender, and with signs above and below
_THICKEST_STROKE = 0.7  # letter heights
_FRAME_FILL = 0.2  # of its box; a frame fills less, and a photograph more
_TANGLE_FILL = 0.08, 0.25  # of its box, by lines of handwriting that touch
_DIM = 0.6  # of the brightness of the letters' paper; a desk is darker
# Words with such shares of the front's darkness show through, if they have less than these of its steepness.
_SHOW_THROUGH, _BLUNT = (0.2, 0.35), (0.9, 0.8)
_LONG_WORD = 1.5  # times its height
_FAINT = 0.55  # of the letters' darkness or sharpness, or of their paper's brightness


def is_rule(marks: Marks, size: float) -> Mask:
    """Marks that are one long stroke, or a frame of such strokes."""
    width, height, area = marks.width, marks.height, marks.area
    across = (width > _RULE * size) & (height < _THIN * size)
    across |= (width > _PICTURE * size) & (marks.runs < 0.4 * width) & (2 * area < size * width)
    down = (height > _RULE * size) & (height > 4 * width) & (marks.runs < 1.5 * height)
    # A row of pixels meets a frame twice, and a word more often.
    frame = (height > _TALLEST_LETTER * size) & (width > _PICTURE * size) & (marks.runs < 2.5 * height)
    return across | down | (frame & (area < _FRAME_FILL * width * height))


def is_tick_box(marks: Marks, letter_height: float) -> Mask:
    """Squares and rings as high as a capital, empty or ticked."""
    width, height = marks.width, marks.height
    square = np.abs(width - height) < 0.1 * height + 1
    return square & (height > 1.3 * letter_height) & (marks.runs > 1.6 * height) & (marks.runs < 3.6 * height)


def is_picture(marks: Marks, size: float) -> Mask:
    """Marks too large for letters of this size, with whatever lies among the strokes of dense ones."""
    width, height = marks.width, marks.height
    fill = marks.area / (width * height)
    stroke = marks.area / marks.runs
    # Lines of handwriting that touch also make tall marks, but of the page's own pen.
    tangle = (
        (height < 2 * _PICTURE * size)
        & (fill > _TANGLE_FILL[0])
        & (fill < _TANGLE_FILL[1])
        & (stroke < 1.5 * quantile(stroke))
    )
    large = (height > _PICTURE * size) & ~tangle
    large |= (stroke > size) & (height > _TALL_LETTER * size)
    dense = large & (fill > _FRAME_FILL) & (np.minimum(width, height) > _PICTURE * size)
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


def solidity(words: Marks) -> Floats:
    """Over 1 for blots and specks, whose strokes are about as thick as they are. Blurred words are long."""
    return 2 * (words.area / words.runs - 2) / np.maximum(words.height, words.width / _LONG_WORD)


def shows_through(page: BinarisedPage, words: Marks, doubted: Mask) -> Mask:
    """Words on the back of the sheet. Grey type is as pale, but it is as sharp as black.

    One outside the area of the front's words, such as a library's grey footer, must be `doubted` too.
    """
    depth = page.under(words, page.inked.depth)
    share = depth / max(weighted_quantile(depth, words.runs * depth**2), 1e-6)
    pale = share < _SHOW_THROUGH[1]
    if pale.any():
        front, margin = words.boxes[:, ~pale], 2 * words.height
        amid = (words.centres > front[:2].min(axis=1)[:, None] - margin) & (
            words.centres < front[2:].max(axis=1)[:, None] + margin
        )
        pale &= doubted | amid.all(axis=0)
        sharpness = page.with_marks(words).steepness
        pale &= sharpness / weighted_quantile(sharpness, words.runs * depth**2) < np.interp(
            share, _SHOW_THROUGH, _BLUNT
        )
    return pale


def is_stain(page: BinarisedPage, size: float) -> Mask:
    """Faint specks, soft-edged creases, and the grain of a desk or other dark surroundings."""
    marks = page.marks
    long = np.maximum(marks.width, marks.height)
    letter = (marks.height > 0.5 * size) & (marks.body < _RULE * size) & marks.curved
    letter &= (marks.width < 8 * marks.height) & (marks.area < _THICKEST_STROKE * size * marks.runs)
    weight = page.trust * marks.runs * letter
    if not weight.any():
        return np.zeros(marks.count, bool)
    depth = page.darkness / page.paper
    faint = depth / weighted_quantile(depth, weight, 0.25)
    stain = (faint < _FAINT) & (np.minimum(marks.width, marks.height) < _THIN * size)
    soft = page.sharpness < _FAINT * weighted_quantile(page.sharpness, weight)
    soft &= (long > _THIN * size) & ((faint < 0.8) | (long > _TALL_LETTER * size) & ~letter)
    stain |= soft
    dim = page.paper < _DIM * weighted_quantile(page.paper, weight)
    if dim.any():
        # A shadow is dim too, but what lies in it is mostly letters.
        grid = Grid.over(marks, 2 * size, 2 * size)
        runs = np.flatnonzero(dim[marks.mark])
        cells = grid.cells(marks.u[runs], marks.v[runs])
        votes = (
            np.where(letter & ~soft & (faint > _FAINT), 1, np.where(long > size, -1, -0.25))[marks.mark[runs]]
            * marks.length[runs]
        )
        stain |= dim & (cv2.blur(grid.total(cells, votes), (5, 5)).take(grid.cells(*marks.centres)) <= 0)
    return stain
