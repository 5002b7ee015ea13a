"""The ruled lines that the map shows."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask
from scriptnet.regions.network import FINE, MapOutput

_MIN_CELLS = 7  # of straight length; the rule between two cells of one row is about as long


def find_rules(output: MapOutput, step: float, corner: tuple[float, float]) -> Floats:
    """The two ends of each, as x0, y0, x1, y1 in the page's pixels."""
    ruled = (output.rule > 0).view(np.uint8)
    if cv2.countNonZero(ruled) < _MIN_CELLS:
        return np.zeros((0, 4))
    ends = np.vstack((_across(ruled), _across(cv2.transpose(ruled))[:, (1, 0, 3, 2)]))
    return ends * FINE * step + np.tile(corner, 2)


def _across(ruled: Mask) -> Floats:
    # Thickened first, so that a slanted rule has long rows too.
    thick = cv2.dilate(ruled, np.ones((3, 1), np.uint8))
    level = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((1, _MIN_CELLS), np.uint8))
    ends = []
    for outline in cv2.findContours(level, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        left, _, width, _ = cv2.boundingRect(outline)
        dx, dy, x, y = cv2.fitLine(outline, cv2.DIST_L2, 0, 0.01, 0.01).ravel().tolist()
        if abs(dx) > abs(dy):
            ends.append([end for at in (left, left + width) for end in (at, y + 0.5 + (at - x) * dy / dx)])
    return np.reshape(ends, (-1, 4))
