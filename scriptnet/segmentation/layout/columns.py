"""Finds the gutters between columns, and puts lines in reading order around them."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, quantile
from scriptnet.segmentation.ink.binarise import box
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.measures import DENSE, MARKEDLY, SIGN, SOME

MAX_GUTTERS = 64
NO_GUTTERS = np.empty((0, 4))
_TALL = 13  # letter heights; lower strips of white occur by chance
_RAGGED = 0.14  # the least share of its area that a column of ragged lines covers


def find_gutters(marks: Marks, size: float) -> Floats:
    """Boxes, one a row, of the tall white strips that have a column of text on each side."""
    grid = Grid.over(marks, size / 3, size)
    rows, columns = grid.shape
    if rows <= _TALL or columns < 60:
        return NO_GUTTERS
    text = grid.cover(marks.boxes[:, marks.height > SIGN * size])
    # Beyond the page counts as ink, or any word gap in the first line would start a strip.
    white = cv2.morphologyEx(1 - text, cv2.MORPH_OPEN, box(3, _TALL), borderValue=0)

    def beside(reach: int, anchor: int) -> Floats:
        return cv2.boxFilter(
            text, cv2.CV_32F, (reach, _TALL), anchor=(anchor, _TALL // 2), borderType=cv2.BORDER_CONSTANT
        )

    # A list's numbers are too narrow to be a column, and a river of word gaps has no straight bank.
    flanked = (beside(48, 47) > DENSE) & (beside(30, 0) > SOME)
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
            # A running head is read before the columns, so the strip stops at the white below it.
            empty = text[: max(y - 3, 0), max(column - 60, 0) : column + 60].sum(axis=1) == 0
            top = max(top, np.flatnonzero(empty[1:] & empty[:-1]).max(initial=-1) + 1)
            gutters.append((column, top, column + 1, bottom))
    scale, origin = [grid.cell_width, grid.cell_height] * 2, [grid.left, grid.top] * 2
    return np.array(gutters).reshape(-1, 4) * scale + origin


def reading_order(boxes: Floats, middles: Floats, gutters: Floats) -> tuple[Ints, Ints]:
    """The order of lines with these boxes and heights of their middles, and the block of each in turn."""
    left, top, right, bottom = boxes
    centres = (left + right) / 2
    height = quantile(bottom - top)
    order: list[Ints] = []
    breaks: list[Ints] = []
    pending = [(np.arange(len(left)), sorted(gutters.tolist(), key=lambda g: g[1] - g[3]))]
    while pending:
        lines, cuts = pending.pop()
        if not len(lines):
            continue
        if cuts:
            (x, start, _, end), *rest = cuts
            above, below, before = middles[lines] < start, middles[lines] > end, centres[lines] < x
            first, second = ~above & ~below & before, ~above & ~below & ~before
            parts = (below, second, first, above) if first.any() and second.any() else (slice(None),)
            pending += [(lines[part], rest) for part in parts]
            continue
        lines = lines[np.argsort(middles[lines], kind="stable")]
        steps = np.diff(middles[lines], prepend=middles[lines[0]])
        new_row = steps > SIGN * height
        order.append(lines[np.lexsort((left[lines], np.cumsum(new_row)))])
        pitch = quantile(steps[new_row]) if new_row.any() else height
        breaks.append((steps > MARKEDLY * pitch) | (np.arange(len(lines)) == 0))
    return np.concatenate(order), np.cumsum(np.concatenate(breaks)) - 1
