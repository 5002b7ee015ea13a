"""Finds dark panels that carry light writing, such as banners and the heads of tables."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints
from scriptnet.segmentation.sheet import Sheet, turn

MAX_PANELS = 200


def with_panels_inverted(sheet: Sheet) -> Grey | None:
    """The sheet's full-size page with its panels made dark on light, or None where it has none."""
    marks, size = sheet.marks, sheet.size
    # The dark between light letters shows as one heavy mark, full of holes.
    heavy = (marks.area > 0.4 * marks.width * marks.height) & (marks.width > 2 * marks.height)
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
        if _is_panel(outlines[i], [outlines[j] for j in np.flatnonzero(parent == i)[:2000]])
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
    convex = area > 0.93 * cv2.contourArea(cv2.convexHull(outline))
    return convex and 0.01 * area < sum(areas) < 0.5 * area and max(areas) < 0.2 * area
