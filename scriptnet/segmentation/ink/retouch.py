"""Repaints the parts of a page that would mislead the rest: dark panels with light writing, and pictures."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints
from scriptnet.segmentation.ink.binarise import CELL, box
from scriptnet.segmentation.ink.sheet import Sheet, turn

MAX_PANELS = 200


def with_panels_inverted(sheet: Sheet) -> Grey | None:
    """The sheet's full-size page with its panels made dark on light, or None where it has none."""
    marks, size = sheet.marks, sheet.size
    # The dark between light letters shows as one heavy mark, full of holes.
    heavy = marks.area > 0.4 * marks.width * marks.height
    heavy &= (marks.height > min(1.3 * size, 30)) & (marks.runs > 3 * marks.height) & (marks.width > 40)
    if not heavy.any():
        return None
    dark = (sheet.small < 0.55 * np.quantile(sheet.inked.paper[::4, ::4], 0.9)).view(np.uint8)
    outlines, family = cv2.findContours(
        turn(dark, -sheet.rotation % 360), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE
    )
    if not outlines:
        return None
    parent = family[0, :, 3]
    holes = np.bincount(parent[parent >= 0], minlength=len(outlines))
    panels = [
        outlines[i]
        for i in np.flatnonzero(holes >= 3)[:MAX_PANELS]
        if cv2.contourArea(outlines[i]) > 5 * size**2
        and _is_panel(outlines[i], [outlines[j] for j in np.flatnonzero(parent == i)[:2000]])
    ]
    if not panels:
        return None
    grey = sheet.grey.copy()
    for panel in panels:
        outline = panel * sheet.factor + sheet.factor // 2
        x, y, width, height = cv2.boundingRect(outline)
        patch = grey[y : y + height, x : x + width]
        inside = cv2.fillPoly(np.zeros_like(patch), [outline], 1, offset=(-x, -y))
        np.subtract(255, patch, out=patch, where=inside > 0)
    return grey


def _is_panel(outline: Ints, holes: list[Ints]) -> bool:
    area = cv2.contourArea(outline)
    areas = [cv2.contourArea(hole) for hole in holes]
    square = area > 0.84 * np.prod(cv2.minAreaRect(outline)[1])
    return bool(square) and 0.01 * area < sum(areas) < 0.5 * area and max(areas) < 0.2 * area


def without_pictures(sheet: Sheet) -> Grey | None:
    """The sheet's full-size page with its large pictures painted over, or None where it has none."""
    paper = sheet.inked.paper
    white = np.quantile(paper[::2, ::2], 0.9)
    busy = ((sheet.inked.bare == 0) | (paper < 0.8 * white)).view(np.uint8)
    busy = cv2.morphologyEx(busy, cv2.MORPH_OPEN, box(len(busy) / 25 + 2, len(busy) / 25 + 2), borderValue=0)
    x, y, width, height, _ = cv2.connectedComponentsWithStats(busy)[2][1:].T
    share = width * height / busy.size
    large = (share > 0.02) & (share < 0.85)
    if not large.any():
        return None
    boxes = np.array([x - 2, y - 2, x + width + 2, y + height + 2])[:, large] * CELL
    grey = sheet.grey.copy()
    for left, top, right, bottom in sheet.in_input(boxes).T:
        grey[top:bottom, left:right] = white
    return grey
