"""Reduces a glyph to the strokes that a pen would make."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from skimage.morphology import skeletonize

from scriptnet.arrays import Floats, Grey, Ints

Point = tuple[int, int]
_AROUND = ((1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))


@dataclass(frozen=True)
class Strokes:
    """Polylines end to end: x and y about two pixels apart, and how many points each has."""

    points: Floats
    lengths: Ints

    def moved(self, x: float, y: float) -> "Strokes":
        return Strokes(self.points + np.array((x, y), np.float32), self.lengths)


def trace(bitmap: Grey) -> Strokes:
    # A low threshold keeps the hairlines of high-contrast faces whole.
    ink = np.pad(bitmap > min(70, bitmap.max() // 2), 1)
    radius = cv2.distanceTransform(ink.view(np.uint8), cv2.DIST_L2, 3)
    rows, columns = np.nonzero(skeletonize(ink))
    skeleton = set(zip(columns.tolist(), rows.tolist(), strict=True))
    ends = sorted(p for p in skeleton if len(_neighbours(p, skeleton)) <= 1)
    left = set(skeleton)
    paths = []
    for start in (*ends, *sorted(skeleton)):
        if start not in left:
            continue
        path = _walk(start, left, skeleton)
        # Serifs and corners leave short spurs on a skeleton, which no pen draws.
        joined = any(p not in path for p in _neighbours(path[-1], skeleton) + _neighbours(path[0], skeleton))
        free = path[0] in ends or path[-1] in ends
        if not joined or len(path) > (2 + 1.3 * max(radius[y, x] for x, y in path) if free else 2):
            paths.append(_smooth(path))
    paths = paths or [np.full((2, 2), np.array(bitmap.shape[::-1]) / 2, np.float32)]
    return Strokes(np.concatenate(paths) - 1, np.array([len(path) for path in paths]))


def _neighbours(point: Point, among: set[Point]) -> list[Point]:
    x, y = point
    return [(x + dx, y + dy) for dx, dy in _AROUND if (x + dx, y + dy) in among]


def _walk(start: Point, left: set[Point], skeleton: set[Point]) -> list[Point]:
    """Follow the skeleton, going straightest at each fork, and join up with ink already drawn."""
    path = [*[p for p in _neighbours(start, skeleton) if p not in left][:1], start]
    left.discard(start)
    while steps := _neighbours(path[-1], left):
        if len(steps) > 1:
            steps.sort(key=lambda step: -_straightness(path, step, left))
        path.append(steps[0])
        left.discard(steps[0])
    return path + [p for p in _neighbours(path[-1], skeleton) if p not in path[-4:]][:1]


def _straightness(path: list[Point], step: Point, left: set[Point]) -> float:
    (x0, y0), (x1, y1) = path[max(-6, -len(path))], path[-1]
    ahead, seen = step, {step}
    for _ in range(3):
        onward = [p for p in _neighbours(ahead, left) if p not in seen]
        ahead = max(onward, key=lambda p: math.dist(p, (x1, y1)), default=ahead)
        seen.add(ahead)
    dx, dy = ahead[0] - x1, ahead[1] - y1
    return (dx * (x1 - x0) + dy * (y1 - y0)) / math.hypot(dx, dy)


def _smooth(path: list[Point]) -> Floats:
    points = np.array(path, np.float32)
    for _ in range(3):
        points[1:-1] = (points[:-2] + points[1:-1] + points[2:]) / 3
    return np.concatenate((points[:-1:2] if len(points) > 1 else points, points[-1:]))
