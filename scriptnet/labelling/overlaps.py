"""Where regions of two sizes both read the same ink, chooses between their words."""

import numpy as np

from scriptnet.arrays import Ints, Mask, quantile

_LARGE = 1.7  # a word so many times as thick as others may hold them
_MIN_WORDS, _MIN_FILLED = 3, 0.2  # in a paragraph, and the share of its box that they fill
_SIGN = 1.5  # times as long as it is thick; a longer shape is a word in its own right


def is_read_twice(boxes: Ints) -> Mask:
    """Paragraphs that passed for one large word, and the signs of a large word that passed for words."""
    twice = np.zeros(len(boxes), bool)
    if not len(boxes):
        return twice
    sides = boxes[:, 2:] - boxes[:, :2]
    thickness, area = sides.min(axis=1), sides.prod(axis=1)
    large = thickness > _LARGE * quantile(thickness)
    left, top, right, bottom = boxes.T
    x0, y0, x1, y1 = (boxes[large] + (-2, -2, 2, 2)).T[..., None]
    inside = (left >= x0) & (top >= y0) & (right <= x1) & (bottom <= y1)
    inside &= _LARGE * thickness < thickness[large, None]
    twice[large] = (inside.sum(axis=1) >= _MIN_WORDS) & (inside @ area > _MIN_FILLED * area[large])
    return twice | (inside[~twice[large]].any(axis=0) & (sides.max(axis=1) < _SIGN * thickness))
