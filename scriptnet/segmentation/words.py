"""Splits lines into words at the gaps that are wide for this page and this line."""

import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.segmentation.marks import Marks, extremes, group_quantile


def line_sizes(marks: Marks, line: Ints, size: float) -> Floats:
    """Each line's letter height: the page's, unless its own clearly differs."""
    own = group_quantile(marks.height, marks.area, line, int(line.max()) + 1)
    return np.where(own > 1.5 * size, own / 1.2, size)


def gaps_between(left: Floats, right: Floats, line: Ints) -> tuple[Ints, Floats]:
    """The marks by line and from the left, and the white before each; infinite at a line's start."""
    shift = line * (2.0 * float(right.max() - left.min()) + 1)
    order = np.argsort(left + shift, kind="stable")
    gaps = np.full(len(order), np.inf)
    gaps[1:] = (left + shift)[order[1:]] - np.maximum.accumulate((right + shift)[order])[:-1]
    gaps[1:][np.diff(line[order]) > 0] = np.inf
    return order, gaps


def gap_words(marks: Marks, line: Ints, size: float) -> Ints:
    """The word of each run, or -1 for dirt; `line` is the line of each mark."""
    sizes = line_sizes(marks, line, size)[line]
    left, top, right, bottom = marks.boxes
    solid = np.flatnonzero(np.maximum(marks.width, marks.height) > 0.15 * sizes)
    word = np.full(marks.count, -1)
    if not len(solid):
        return word[marks.mark]
    order, gaps = gaps_between(left[solid], right[solid], line[solid])
    order = solid[order]
    gaps /= sizes[order]
    starts = gaps > _thresholds(gaps, line[order])
    word[order] = np.cumsum(starts) - 1
    return word[marks.mark]


def _thresholds(gaps: Floats, line: Ints) -> Floats:
    real = np.isfinite(gaps) & (gaps > 0)
    if real.sum() < 4:
        return np.full(len(gaps), 0.45)
    values = np.sort(np.sqrt(np.minimum(gaps[real], 1.5)))
    below = np.arange(1, len(values))
    sums = np.cumsum(values)
    low, high = sums[:-1] / below, (sums[-1] - sums[:-1]) / below[::-1]
    best = (below * below[::-1] * (high - low) ** 2).argmax()
    return np.full(len(gaps), np.clip(((low[best] + high[best]) / 2) ** 2, 0.22, 0.9))
