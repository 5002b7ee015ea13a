"""Where on its image the writing of a part lies."""

from collections.abc import Callable

import cv2
import numpy as np

from scriptnet.annotating.baselines import around_baseline
from scriptnet.annotating.parts import Part
from scriptnet.arrays import Floats
from scriptnet.reading import Scan

_THINNEST_LINE = 4  # pixels; a thinner polygon only stands in for a baseline
_STEEP_RISE = 1 / 3  # of its box's height; a line that rises more has its neighbours' ink in that box
_LEAST_INSIDE = 0.2  # of a word's box or its line's polygon; with less in common, the polygon is not trusted


def polygon(part: Part, placing: Callable[[Floats], Floats], scan: Scan) -> Floats | None:
    """None for a part with no place."""
    points = None if part.outline is None else placing(part.outline)
    if part.baseline is not None:
        baseline = placing(part.baseline)
        if points is None or _is_thin(points) or (_is_whole_line(part) and _slants_in(baseline, points)):
            return around_baseline(baseline, scan)
    # Tools write zeros, or -1, for a word whose place they do not know.
    return points if points is not None and np.ptp(points, axis=0).all() else None


def within_line(word: Floats, line: Floats) -> Floats:
    """A word's plain box, less what lies outside its line's polygon.

    eScriptorium gives a line a polygon, and its one word the upright box around that.
    """
    if _is_box(line) or not _is_box(word):
        return word
    inside = line
    for axis in 0, 1:
        inside = _clipped(inside, axis, word[:, axis].min(), 1)
        inside = _clipped(inside, axis, word[:, axis].max(), -1)
    enough = len(inside) > 2 and _area(inside) >= _LEAST_INSIDE * min(_area(word), _area(line))
    return inside if enough else word


def _clipped(points: Floats, axis: int, edge: float, side: int) -> Floats:
    """What lies on one side of an edge, as in Sutherland and Hodgman's "Reentrant polygon clipping"."""
    depth = side * (points[:, axis] - edge)
    following, next_depth = np.roll(points, -1, axis=0), np.roll(depth, -1)
    crosses = depth * next_depth < 0
    share = depth / np.where(crosses, depth - next_depth, 1)
    crossings = points + share[:, None] * (following - points)
    return np.stack((points, crossings), axis=1)[np.column_stack((depth >= 0, crosses))]


def _area(points: Floats) -> float:
    return cv2.contourArea(points.astype(np.float32))


def _is_box(points: Floats) -> bool:
    return _area(points) >= 0.98 * np.ptp(points, axis=0).prod()


def _is_thin(points: Floats) -> bool:
    return 2 * _area(points) / max(cv2.arcLength(points.astype(np.float32), True), 1) < _THINNEST_LINE


def _is_whole_line(part: Part) -> bool:
    return part.level != "word" and len(part.children) <= 1


def _slants_in(baseline: Floats, box: Floats) -> bool:
    across = np.ptp(baseline, axis=0).argmin()
    rise, height = np.ptp(baseline[:, across]), np.ptp(box[:, across])
    return _is_box(box) and _STEEP_RISE * height < rise < height
