"""Parts a raised note number from the word that it follows."""

import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.segmentation.ink.marks import Marks, extremes, renumber

# Lengths are in letter heights.
_HEIGHT = 0.58, 1.05  # of a raised digit; quotes and apostrophes are lower
_BELOW_MIDDLE = 0.12  # how far its foot may hang below the middle of its word
_OVERLAP = 0.05  # a vowel sign overlaps its letter by more
_MIN_WORD = 1.5  # the length of what may carry a note


def with_raised_numbers(marks: Marks, word: Ints, sizes: Floats) -> Ints:
    """`word`, which is that of each run or -1, with such numbers as words of their own."""
    own = np.full(marks.count, -1)
    own[marks.mark] = word
    at = np.flatnonzero(own >= 0)
    if not len(at):
        return word
    (left, _, right, bottom), height, size, number = marks.boxes[:, at], marks.height[at], sizes[at], own[at]
    count = int(number.max()) + 1
    runs = marks.runs[at]  # by which a headline does not pull the middle up
    middle = np.bincount(number, runs * marks.centres[1, at]) / np.maximum(np.bincount(number, runs), 1)
    raised = (bottom < middle[number] + _BELOW_MIDDLE * size) & (right - left < height)
    raised &= (height > _HEIGHT[0] * size) & (height < _HEIGHT[1] * size)
    start, end = extremes(left[~raised], right[~raised], number[~raised], count)
    raised &= (left > end[number] - _OVERLAP * size) & ((end - start)[number] > _MIN_WORD * size)
    if not raised.any():
        return word
    own[at] = renumber(2 * number + raised)[0]
    return own[marks.mark]
