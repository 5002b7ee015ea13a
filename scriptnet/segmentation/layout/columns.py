"""Finds the gutters between columns, which no line may cross."""

import cv2
import numpy as np

from scriptnet.arrays import Floats
from scriptnet.segmentation.ink.binarise import box
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks

MAX_GUTTERS = 64  # that are examined, which bounds the time on a grid of specks
NO_GUTTERS = np.empty((0, 4))
_TALL = 13  # letter heights; lower strips of white occur by chance
_LETTER = 0.4  # letter heights; lower marks are dots and dirt, which may lie in a gutter
_LEFT_COLUMN, _RIGHT_COLUMN = 0.2, 0.25  # the least share of its area that a column covers
_WIDEST = 10  # letter heights; no ridge is traced across more white than this anyway
_RAGGED = 0.14  # the least share of its area that a column of ragged lines covers


def find_gutters(marks: Marks, size: float) -> Floats:
    """Boxes, one a row, of the tall white strips that have a column of text on each side."""
    grid = Grid.over(marks, size / 3, size)
    rows, columns = grid.shape
    if rows <= _TALL or columns < 60:
        return NO_GUTTERS
    text = grid.cover(marks.boxes[:, marks.height > _LETTER * size])
    # Beyond the page counts as ink, or any word gap in the first line would start a strip.
    white = cv2.morphologyEx(1 - text, cv2.MORPH_OPEN, box(3, _TALL), borderValue=0)

    def beside(reach: int, anchor: int) -> Floats:
        return cv2.boxFilter(
            text, cv2.CV_32F, (reach, _TALL), anchor=(anchor, _TALL // 2), borderType=cv2.BORDER_CONSTANT
        )

    # A list's numbers are too narrow to be a column, and a river of word gaps has no straight bank.
    flanked = (beside(48, 47) > _LEFT_COLUMN) & (beside(30, 0) > _RIGHT_COLUMN)
    edge = text[:, 2:] & white[:, :-2]
    straight = cv2.boxFilter(edge, cv2.CV_32F, (1, _TALL), borderType=cv2.BORDER_CONSTANT) > 0.5
    seeds = (straight & flanked[:, :-2] & (white[:, :-2] > 0)).view(np.uint8)
    if not seeds.any():
        # Facing pages may both be ragged, but the white between them is wider than any river.
        wide = (cv2.erode(white, box(7, 1)) > 0) & (beside(60, 59) > _RAGGED) & (beside(60, 0) > _RAGGED)
        seeds = wide.view(np.uint8)
    if not seeds.any():
        return NO_GUTTERS
    stats = cv2.connectedComponentsWithStats(cv2.dilate(seeds, box(3, 5)))[2][1:]
    gutters: list[tuple[float, int, float, int]] = []
    for x, y, width, height, _ in stats[np.argsort(-stats[:, 3], kind="stable")][:MAX_GUTTERS]:
        column = x + int(white[y : y + height, x : x + width].sum(axis=0).argmax())
        inside = y + np.flatnonzero(white[y : y + height, column])
        middle = inside[len(inside) // 2]
        stops = np.flatnonzero(white[:, column] == 0)
        top, bottom = stops[stops < middle].max(initial=-1) + 1, stops[stops > middle].min(initial=rows)
        # Narrow strips must be long: short ones occur by chance in justified text and handwriting.
        breadth = white[top:bottom, max(column - 6, 0) : column + 3].mean(axis=0).sum()
        known = any(abs(column - g[0]) < 12 and g[1] <= middle < g[3] for g in gutters)
        if not known and height >= (8 if breadth > 6 else 16):
            gutters.append((column, top, column + 1, bottom))
    scale, origin = [grid.cell_width, grid.cell_height] * 2, [grid.left, grid.top] * 2
    return np.array(gutters).reshape(-1, 4) * scale + origin


def gutters_between(u: Floats, v: Floats, marks: Marks, size: float) -> Floats:
    """The same from points along the map's cores, on the levelled page.

    Cores run on through spaces. Where one breaks by mistake, the lines above and below still close the gap.
    """
    grid = Grid.over(marks, size / 3, size)
    rows, columns = grid.rows(v), grid.columns(u)
    inside = (rows >= 0) & (rows < grid.shape[0]) & (columns >= 0) & (columns < grid.shape[1])
    points = np.zeros(grid.shape, np.uint8)
    points[rows[inside], columns[inside]] = 1
    blocks = np.asarray(cv2.dilate(points, box(3, 7)), np.uint8)
    reach = np.ones((1, 3 * _WIDEST), np.uint8)
    before = np.asarray(cv2.dilate(blocks, reach, anchor=(3 * _WIDEST - 1, 0)), np.uint8)
    edges = blocks[:, 1:] & (1 - blocks[:, :-1]) & before[:, :-1]
    if not edges.any():
        return NO_GUTTERS
    edges &= 1 - grid.cover(marks.boxes[:, marks.height > _LETTER * size])[:, :-1]
    x, y, _, height, _ = cv2.connectedComponentsWithStats(edges)[2][1:].T
    scale, origin = [grid.cell_width, grid.cell_height] * 2, [grid.left, grid.top] * 2
    return np.column_stack((x + 0.5, y, x + 0.5, y + height))[height >= 4] * scale + origin
