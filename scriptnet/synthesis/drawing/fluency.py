"""What a hand does that a font's skeleton lacks: it stays on the paper, and it opens up small loops."""

from random import Random

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import cdist

from scriptnet.arrays import Floats
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.fonts.skeletons import Strokes

_STEP = 2.0  # pixels between the points of a path
_DOT = 4  # points; a shorter stroke is a dot or a tick, for which the pen is lifted


def opened(points: Floats, amount: float, reach: float = 0.2 * BODY) -> Floats:
    """Crowded points push one another apart, so bowls and loops grow while plain strokes stay."""
    near = np.exp(cdist(points, points[::2], "sqeuclidean") / -(reach**2))
    return points + amount * (points - near @ points[::2] / near.sum(axis=1, keepdims=True))


def run_together(strokes: list[Floats], reach: float, softness: float, rng: Random) -> list[Floats]:
    """Strokes whose ends lie within `reach` become one path, and its corners are rounded by `softness`."""
    paths = [stroke for stroke in strokes if len(stroke) < _DOT]
    waiting = sorted((stroke for stroke in strokes if len(stroke) >= _DOT), key=lambda s: -s[:, 0].min())
    while waiting:
        parts = [waiting.pop()]
        if parts[0][0, 0] > parts[0][-1, 0]:
            parts[0] = parts[0][::-1]
        while waiting:
            tips = np.array([stroke[end] for stroke in waiting for end in (0, -1)])
            apart = np.hypot(*(tips - parts[-1][-1]).T)
            if apart[nearest := int(apart.argmin())] > reach * rng.uniform(0.4, 1.3):
                break
            parts.append(waiting.pop(nearest // 2)[:: -1 if nearest % 2 else 1])
        paths.append(_rounded(np.concatenate(parts), softness))
    return paths


def evenly(path: Floats) -> Floats:
    """The same path, with its points as far apart as a skeleton's."""
    along = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    steps = np.linspace(0, along[-1], max(3, round(along[-1] / _STEP)))
    return np.column_stack([np.interp(steps, along, axis) for axis in path.T])


def _rounded(path: Floats, softness: float) -> Floats:
    path = evenly(path)
    soft = gaussian_filter1d(path, softness / _STEP, axis=0, mode="nearest")
    # Smoothing shrinks a loop; adding back the smooth part of what was lost restores its size.
    return soft + gaussian_filter1d(path - soft, softness / _STEP, axis=0, mode="nearest")


def as_strokes(lines: list[Floats]) -> Strokes:
    lines = [evenly(line) for line in lines]
    return Strokes(np.concatenate(lines), np.array([len(line) for line in lines]))
