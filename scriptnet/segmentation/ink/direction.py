"""Which way the lines run: across or down the image, and at what slope."""

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.segmentation.ink.marks import Marks

MAX_SKEW = 45  # degrees; beyond it, another quarter-turn is nearer
_USUAL_SKEW = 16  # steeper angles are tried only where none of these shows lines
_CLEAR = 3  # lines band their page at least this many times better than chance alignments do
SAMPLES = 4000  # points of ink, which show the lines as well as all would
_REFINEMENTS = 0.6, 0.15  # degrees between the angles tried, after steps of two
_OUTLYING = 2.5  # of the mean distance from the middle; ink further out is no part of a lone word
_LETTER = 0.7  # letter heights; a smaller mark does not count as one
_NO_LETTER = 0.03  # the weight of ink in rules and pictures


def _sample(marks: Marks, trust: Floats, size: float) -> tuple[Floats, Floats]:
    """Points spread evenly over the ink of likely letters, and thinly over the rest."""
    short, long = np.minimum(marks.width, marks.height), np.maximum(marks.width, marks.height)
    letter = (short < 4 * size) & (long < 12 * short)
    # A stride through the runs first, by an odd step so as not to keep in time with a pattern.
    runs = np.arange(0, len(marks.mark), min(len(marks.mark) // (2 * SAMPLES), 6) | 1)
    length = marks.length[runs]
    weight = ((trust + 1) * np.where(letter, 1, _NO_LETTER))[marks.mark[runs]] * length
    ends = np.cumsum(weight)
    count = min(max(SAMPLES, len(runs) // 2), int(length.sum()))
    along = (np.arange(count) + 0.5) * (ends[-1] / count)
    at = np.searchsorted(ends, along)
    x = marks.x[runs[at]] + length[at] * (1 - (ends[at] - along) / weight[at])
    return x.astype(np.float32), marks.y[runs[at]].astype(np.float32)


def _banding(x: Floats, y: Floats, angles: Floats, strip: float, step: float, lag: int) -> Floats:
    """For each angle, how sharply ink and paper alternate down strips of the given width."""
    # Each strip is sheared about its own edge, so that a long, thin image does not become a tall one.
    strips, x = np.divmod(x - x.min(), np.float32(strip))
    strips = strips.astype(np.int32)
    turned = np.radians(angles, dtype=np.float32)[:, None]
    rows = (np.sin(turned) / step) * x + (np.cos(turned) / step) * y
    rows -= rows.min(axis=1, keepdims=True)
    depth, count = int(rows.max()) + 2 * lag + 1, int(strips.max()) + 1
    cells = rows.astype(np.int32) + (strips * depth + lag)
    cells += np.arange(len(angles), dtype=np.int32)[:, None] * (depth * count)
    profile = np.bincount(cells.ravel(), minlength=len(angles) * depth * count).reshape(len(angles), -1)
    change = profile[:, lag:] - profile[:, :-lag]
    # Chance alone gives each point two units.
    return np.maximum(np.einsum("ij,ij->i", change, change) - 2.0 * len(x), 1.0)


def runs_down(marks: Marks, trust: Floats, size: float) -> bool:
    """Whether the lines clearly run down the image. Few marks must be clearer still."""
    x, y = _sample(marks, trust, size)
    angles = np.arange(-12, 13, 6)
    across = _banding(x, y, angles, 10 * size, size / 2, 2).max()
    down = _banding(y, x, angles, 10 * size, size / 2, 2).max()
    if across / _CLEAR < down < across * _CLEAR:
        angles = np.arange(-42, 43, 6)
        across, down = (
            _banding(*points, angles, 10 * size, size / 2, 2).max() for points in ((x, y), (y, x))
        )
    letters = int((np.maximum(marks.width, marks.height) > _LETTER * size).sum())
    return bool(down > across * (2 + 30 / max(letters, 1)))


def find_skew(marks: Marks, trust: Floats, size: float) -> float:
    """The clockwise turn, in degrees, that levels the lines; 0 where they are too short to tell."""
    x, y = _sample(marks, trust, size)
    span = float(x.max() - x.min())
    if span < 5 * size:
        return _long_axis(x, y)
    angles = np.arange(-_USUAL_SKEW, _USUAL_SKEW + 1, 2.0)
    scores = _banding(x, y, angles, 20 * size, size / 3, 3)
    if scores.max() < _CLEAR * max(scores[0], scores[-1]):
        angles = np.arange(1 - MAX_SKEW, MAX_SKEW, 2.0)
        scores = _banding(x, y, angles, 20 * size, size / 3, 3)
    level = scores.max() < scores[len(angles) // 2] * (1 + 2 * size / span)
    best = 0.0 if level else float(angles[scores.argmax()])
    if span < 12 * size:
        return best
    for step in _REFINEMENTS:
        angles = best + step * np.array([0, -1, 1, -2, 2, -3, 3])
        best = float(angles[_banding(x, y, angles, 50 * size, max(size / 6, 1), 3).argmax()])
    return round(float(np.clip(best, -MAX_SKEW, MAX_SKEW)), 2)


def _long_axis(x: Floats, y: Floats) -> float:
    """A word or two show no bands, only a long axis. The stubbier, the steeper it must be to count."""
    away = np.hypot(x - x.mean(), y - y.mean())
    near = away <= _OUTLYING * away.mean()
    (least, most), axes = np.linalg.eigh(np.cov(x[near], y[near], bias=True))
    angle = float((90 - np.degrees(np.arctan2(axes[1, 1], axes[0, 1]))) % 180 - 90)
    return (
        round(angle, 2)
        if (most / max(least, 1) - _CLEAR) * abs(angle) > MAX_SKEW and abs(angle) < 60
        else 0.0
    )


def within_bounds(skew: float, shape: tuple[int, ...]) -> float:
    """0 for a skew at which no line would fit in so thin an image. Levelling it would take a vast canvas."""
    return skew if max(shape) * abs(np.sin(np.radians(skew))) < 8 * min(shape) else 0.0


def line_thickness(marks: Marks, trust: Floats, size: float, skew: float) -> float:
    """The height of the lines' busy band, whether or not the letters hold together; 0 if unclear."""
    x, y = _sample(marks, trust, size)
    step, lags = size / 4, 20
    rows = (np.sin(np.radians(skew)) * x + np.cos(np.radians(skew)) * y) / step
    rows = (rows - rows.min()).astype(np.intp)
    strips = ((x - x.min()) / (12 * size)).astype(np.intp)
    profile = np.pad(np.bincount(strips * (rows.max() + lags) + rows), (0, lags))
    # A band stops overlapping itself once it is moved by its own height.
    echo = np.array([profile[lag:] @ profile[: len(profile) - lag] for lag in range(lags)])
    echo[0] -= len(x)
    if echo.min() > echo[0] / 4:  # the lines run into each other
        return 0.0
    return step * float(np.argmax(echo <= echo.min() + (echo[0] - echo.min()) / 10))
