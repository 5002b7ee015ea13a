"""Takes away the combs and boxes of a form, which are drawn at the size of letters."""

from itertools import compress

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints, Mask, quantile
from scriptnet.segmentation.ink.binarise import box
from scriptnet.segmentation.ink.marks import Marks

_CELLS = 4  # no letter has as many square counters
_SQUARE = 0.88  # the share of its box that a cell fills; a round counter fills 0.79
_ALIKE = 0.15  # the cells of one form differ less in size
_LEVEL = 14  # pixels that a thin line stays in one row, at the skew of a careless scan
_STRAIGHT = 0.6  # of its mark's height; a longer run is part of a frame's top or bottom
_FRAME_LINES = 1.5  # such runs add up to more than this many times a frame's width
_FRAME_SHARE = 0.25  # and to this much of its ink
_ROOM = 1.5  # letter heights; a cell has room for a capital
_WIDEST = 5  # letter heights; a wider cell holds more than one character
_MAX_FILL = 0.4  # of its box; bold letters fill more
_SMALLEST = 8  # pixels; smaller counters all look square


def find_cells(marks: Marks, shape: tuple[int, ...], letter_height: float) -> tuple[Mask, Grey] | None:
    """The pixels of the frames around rows of cells, and each cell filled with its width; or None."""
    width, height = marks.width, marks.height
    # A frame is drawn by lines that run its whole length, which even a headline does only once.
    along = np.bincount(
        marks.mark,
        marks.length * (marks.length > np.minimum(_STRAIGHT * height, _LEVEL)[marks.mark]),
        marks.count,
    )
    framed = (along > _FRAME_LINES * width) & (along > _FRAME_SHARE * marks.area) & (height > _SMALLEST + 2)
    framed &= (marks.area < _MAX_FILL * width * height) & marks.curved
    framed &= (height > _ROOM * letter_height) & (along > _ROOM * letter_height)
    if marks.runs[framed].sum() < _CELLS * _SMALLEST:
        return None
    ink = marks.only(framed).paint(np.zeros(shape, np.uint8), 255)
    outlines, family = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    parents: Ints = family[0, :, 3]
    holes = [cv2.convexHull(outline) for outline in compress(outlines, parents >= 0)]
    is_cell = [_is_cell(hole) for hole in holes]
    cells, frame = list(compress(holes, is_cell)), parents[parents >= 0][is_cell]
    if len(cells) < _CELLS:
        return None
    sides = np.sqrt([cv2.contourArea(cell) for cell in cells])
    alike = np.abs(np.log(sides / quantile(sides))) < _ALIKE
    if alike.sum() < _CELLS:
        return None
    breadth = quantile((along / width)[framed]) / 2
    frames, widths = np.zeros_like(ink), np.zeros_like(ink)
    cells = list(compress(cells, alike))
    boxes = np.array([cv2.boundingRect(cell) for cell in cells])
    # Where a table's line is broken, the cells next to the break look as if they stood in one row.
    stacked = np.bincount(frame[alike], _is_stacked(boxes, breadth) - 0.5)[frame[alike]] > 0
    combed = ~stacked & (boxes[:, 2] < (_WIDEST * letter_height or np.inf))
    if combed.sum() < _CELLS:
        return None
    for cell in compress(cells, combed):
        cv2.polylines(frames, [cell], True, (255,))
        cv2.fillConvexPoly(widths, cell, (min(cv2.boundingRect(cell)[2] + 2 * breadth, 255),))
    return cv2.dilate(frames, box(*[2 * breadth + 2] * 2)) & ink, widths


def _is_stacked(cells: Ints, breadth: float) -> Mask:
    """Cells that share a line with one above or below are a table's, and each holds a word of its own."""
    left, top, width, height = cells.T
    order = np.lexsort((top, np.round((left + width / 2) / quantile(width))))
    touching = (np.abs(np.diff(left[order])) < width[order[1:]] / 2) & (
        np.abs(np.diff(top[order]) - height[order[:-1]]) < 2 * breadth + 2
    )
    stacked = np.zeros(len(cells), bool)
    stacked[order[1:][touching]] = stacked[order[:-1][touching]] = True
    return stacked


def _is_cell(hull: Ints) -> bool:
    short, long = sorted(cv2.minAreaRect(hull)[1])
    return _SMALLEST < short <= long < 2 * short and cv2.contourArea(hull) > _SQUARE * short * long
