"""Sorts a page's marks by the size of their writing, so that headings and small print get their own scale."""

import cv2
import numpy as np

from scriptnet.arrays import Mask, quantile
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks, enclose
from scriptnet.segmentation.measures import (
    EMPTY,
    MARKEDLY,
    MOST,
    SIGN,
    SMALLEST_LETTER,
    SOME,
    SPECK,
    TALL,
    TANGLED,
    TOWERING,
)

_SMALL = 0.45  # letter heights; the short letters of the body are higher
_FEW = 8  # fewer small letters may be signs and dirt


def is_display(marks: Marks, crisp: Mask, size: float) -> Mask:
    """Marks in rows of writing much larger than `size`."""
    width, height = marks.width, marks.height
    fill = marks.area / (width * height)
    large = crisp & (height > TALL * size) & (width < 12 * height) & (fill > EMPTY)
    large &= (marks.area < MOST * height * marks.runs) & (marks.runs < TANGLED * np.maximum(width, height))
    # Capitals and ascenders give a heading away; its short letters are only just large.
    huge = large & (height > 2 * size)
    if not huge.any():
        return huge
    grid = Grid.over(marks, size, size / 2)
    reach = height[large] * np.array([[-SIGN], [SOME], [SIGN], [-SOME]])
    count, rows = cv2.connectedComponents(grid.cover(marks.boxes[:, large] + reach))
    row = rows.take(grid.cells(*marks.centres))
    left, top, right, bottom = enclose(marks.boxes[:, large], row[large], count)
    members = np.bincount(row, large, count)
    tallness = np.bincount(row, height * large, count) / np.maximum(members, 1)
    good = (right - left > np.where(members > 2, MARKEDLY, 2) * (bottom - top)) & (
        bottom - top < TOWERING * tallness
    )
    good &= np.bincount(row, marks.area * large, count) > MOST * np.bincount(row, marks.area, count)
    good &= np.bincount(row, marks.area * huge, count) > SOME * np.bincount(row, marks.area, count)
    good[0] = False
    if not good.any():
        return good[row]
    # Signs above and below the row come too, unless they are the letters of the next line.
    margin = tallness[good] * np.array([[-SIGN], [-SPECK], [SIGN], [SPECK]])
    around = grid.cover(np.stack([left, top, right, bottom])[:, good] + margin)
    return (around.take(grid.cells(*marks.centres)) > 0) & (good[row] | ~huge)


def is_small_print(marks: Marks, size: float) -> Mask:
    """Marks much smaller than `size` that are too far from any letter to be its dots or signs."""
    small = marks.height < _SMALL * size
    letters = small & (marks.height > SMALLEST_LETTER) & marks.curved
    if np.count_nonzero(letters) < _FEW:
        return np.zeros_like(small)
    grid = Grid.over(marks, size / 2, size / 4)
    # Short words in a line of large writing are not small print, so the reach along the line is long.
    near = grid.cover(marks.boxes[:, ~small] + size * np.array([[-3], [-SIGN], [3], [SIGN]]))
    far = small & (near.take(grid.cells(*marks.centres)) == 0)
    if np.count_nonzero(far & letters) < _FEW:
        return np.zeros_like(small)
    # A line of small print stays one where it passes close under a large letter.
    own = quantile(marks.height[far & letters])
    fine = Grid.over(marks, own, own / 2)
    count, rows = cv2.connectedComponents(
        fine.cover(marks.boxes[:, small] + own * np.array([[-1], [0], [1], [0]]))
    )
    row = rows.take(fine.cells(*marks.centres)).astype(np.intp)
    return far | (small & (np.bincount(row, far & letters, count) >= _FEW / 2)[row])
