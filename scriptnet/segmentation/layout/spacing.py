"""The white along a line, and what upsets it: letter-spacing, combs and rows of dots."""

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.segmentation.ink.marks import Marks, group_quantile

# Lengths are in letter heights.
LETTER_WIDTH = 1.7  # a capital W is narrower, and most words of three letters are wider
WIDEST_SPACE = 2.5  # that beside a 1 in a comb of cells; a table's columns stand further apart
_SPACED_LETTERS = 4  # fewer in a row may be short words
_SPACED_SPACE = 1.5  # a space among spaced letters, against the gaps between them
_NARROW = 1.25  # a single letter is at most this wide, against its own height
_DOT = 0.4  # dots, dashes and accents are lower
_TRACKED = 0.8  # of a space; letters that stand closer are in no danger of being parted
_LEVEL = 0.12  # of their height, by which the tops and feet of digits differ
_EVEN_PITCH = 1.2  # times the pitch beside it; a space makes it at least 1.4
_LEADER_DOTS = 6  # an ellipsis has three, or four with its full stop


def gaps_between(left: Floats, right: Floats, line: Ints) -> tuple[Ints, Floats]:
    """The marks by line and from the left, and the white before each; infinite at a line's start."""
    shift = line * (2.0 * float(right.max() - left.min()) + 1)
    order = np.argsort(left + shift, kind="stable")
    gaps = np.full(len(order), np.inf)
    gaps[1:] = (left + shift)[order[1:]] - np.maximum.accumulate((right + shift)[order])[:-1]
    gaps[1:][np.diff(line[order]) > 0] = np.inf
    return order, gaps


def widest_gaps(marks: Marks, word: Ints) -> Floats:
    """The most white between the marks of each word, by its number; `word` is that of each run, or -1."""
    own, widest = np.full(marks.count, -1), np.zeros(word.max(initial=-1) + 1)
    own[marks.mark] = word
    if len(at := np.flatnonzero(own >= 0)):
        order, gaps = gaps_between(marks.boxes[0, at], marks.boxes[2, at], own[at])
        np.maximum.at(widest, own[at[order]], np.where(np.isinf(gaps), 0, gaps))
    return widest


def is_leader(boxes: Floats, line: Ints, sizes: Floats) -> Mask:
    """Dots or dashes in a long row with no letter among them."""
    order, gaps = gaps_between(boxes[0], boxes[2], line)
    dot = ((boxes[3] - boxes[1] < _DOT * sizes) & (boxes[2] - boxes[0] < LETTER_WIDTH * sizes))[order]
    dot &= gaps > 0
    row = np.cumsum(~dot | np.isinf(gaps))
    leader = np.empty(len(order), bool)
    leader[order] = dot & (np.bincount(row, dot)[row] >= _LEADER_DOTS)
    return leader


def is_within_number(boxes: Floats, white: Floats) -> Mask:
    """For marks in order, the gaps between digits. These keep one pitch, however narrow a 1 is."""
    left, top, right, bottom = boxes
    height, pitch = bottom - top, np.diff(left + right) / 2
    level = np.maximum(np.abs(np.diff(top)), np.abs(np.diff(bottom))) < _LEVEL * height[1:]
    pitch = np.where(level & (pitch < height[1:]) & np.isfinite(white[1:]), pitch, np.nan)
    beside = np.fmax(np.append(np.nan, pitch[:-1]), np.append(pitch[1:], np.nan))
    return np.append(False, pitch < _EVEN_PITCH * beside[: len(pitch)])


def letter_spaces(boxes: Floats, white: Floats, space: Floats) -> Floats:
    """`space` for marks in order, widened along each row of single letters that stand evenly apart."""
    starts = np.flatnonzero(white > space / 2)
    width = np.maximum.reduceat(boxes[2], starts) - boxes[0, starts]
    height = np.maximum.reduceat(boxes[3], starts) - np.minimum.reduceat(boxes[1], starts)
    parts = np.add.reduceat(boxes[3] - boxes[1] > _DOT, starts)
    letter = (width < _NARROW * height) & (parts == 1)
    linked = np.append(False, letter[1:] & letter[:-1]) & (white[starts] < WIDEST_SPACE * height)
    row = np.cumsum(~linked) - 1
    long = np.bincount(row)[row] >= _SPACED_LETTERS
    if not long.any():
        return space
    tracking = group_quantile(white[starts], linked, row, int(row[-1]) + 1)[row]
    # A narrow letter in a cell has more white around it than the rest.
    wanted = np.where(
        long & linked & (tracking > _TRACKED * space[starts]), _SPACED_SPACE * tracking + height / 4, 0
    )
    return np.maximum(space, wanted[np.cumsum(white > space / 2) - 1])


def join_cells(marks: Marks, line: Ints, word: Ints, space: Floats, cells: Grey) -> tuple[Ints, Floats]:
    """`word` and `space` again, so that a filled run of a comb's cells is one word that is never split."""
    left, top, right, bottom = marks.image_boxes
    pitch, own = cells[(top + bottom) // 2, (left + right) // 2], np.full(marks.count, -1)
    own[marks.mark] = word
    at = np.flatnonzero(own >= 0)
    if not pitch[at].any():
        return word, space
    order, gaps = gaps_between(marks.boxes[0, at], marks.boxes[2, at], line[at])
    at = at[order]
    combed = np.append(False, (pitch[at[1:]] > 0) & (pitch[at[:-1]] > 0))
    own[at] = np.cumsum(
        np.where(combed, gaps > pitch[at], np.diff(own[at], prepend=-1) != 0)
        | (np.diff(pitch[at] > 0, prepend=False) & (gaps > 0))
    )
    return own[marks.mark], np.where(pitch > 0, np.inf, space)
