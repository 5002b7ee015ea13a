"""Splits lines into words at the gaps that are wide for this page and this line."""

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile
from scriptnet.segmentation.ink.marks import Marks, group_quantile
from scriptnet.segmentation.layout.spacing import (
    LETTER_WIDTH,
    WIDEST_SPACE,
    gaps_between,
    is_leader,
    is_within_number,
    letter_spaces,
)
from scriptnet.segmentation.layout.threshold import NARROWEST, space_threshold

# Lengths are in letter heights, and ratios are of a gap to its line's threshold.
_USUAL = 0.4  # a space in most print
_CLEAR, _DOUBTFUL = 1.15, 0.68  # the ratios above which a gap surely is a space, and might be one
_SHORT_WORD, _LONG_WORD = 2.5, 10  # a gap beside a shorter piece, or within a longer, is judged again
_BY_LENGTH, _BY_LINE = 0.2, 0.3  # the powers at which those lengths, and the line's own spaces, count
_MAX_STRETCH = 0.25  # by which justifying is taken to change a line's spaces, either way
_SPECK, _POINT = 0.15, 0.4  # the dot of an i is larger than the first, and a stop smaller than the second
_TALL = 1.5  # a mark with an ascender or a sign is up to this high
_LARGER_SHARE = 0.6  # of a line's ink in taller marks makes it a line of larger letters
_MAX_LARGER = 2.3  # times the page's letters
_FOOT = 0.7  # the height of the part of a Nastaliq word that stands on the line
_OVERHANGING_SHARE = 0.25  # of the ink is in tall marks, in such writing
_NUMBER_SPACE = 1.7  # times the widest gap between the digits of a number
_BESIDE_POINT = 0.7  # the most white beside a point within a number


def line_sizes(marks: Marks, line: Ints, size: float) -> Floats:
    """For each mark, the height of its line's letters: the page's, unless they are clearly larger."""
    count = int(line.max()) + 1
    large = marks.area * (marks.height > _TALL * size)
    share = np.bincount(line, large, count) / np.maximum(np.bincount(line, marks.area, count), 1)
    own = np.bincount(line, large * marks.height, count) / np.maximum(np.bincount(line, large, count), 1)
    # Where most lines have tall marks, that is the script's nature.
    larger = (share > _LARGER_SHARE) & (np.mean(share > 1 - _LARGER_SHARE) <= 0.5)
    return np.where(larger, np.minimum(own / _TALL, _MAX_LARGER * size), size)[line]


def gap_words(marks: Marks, line: Ints, sizes: Floats) -> Ints:
    """The word of each run, or -1 for dirt; each mark has a `line` and its letter height."""
    return find_words(marks, line, sizes, False)[0]


def find_words(marks: Marks, line: Ints, sizes: Floats, generous: bool) -> tuple[Ints, Floats]:
    """The same, and for each mark the width of a space. If `generous`, only clear gaps part words."""
    word, space = np.full(marks.count, -1), np.zeros(marks.count)
    solid = np.flatnonzero(np.maximum(marks.width, marks.height) > _SPECK * sizes)
    if len(solid):
        solid = solid[~is_leader(marks.boxes[:, solid], line[solid], sizes[solid])]
    if not len(solid):
        return word[marks.mark], space
    word[solid], space[solid], spaced = _split(marks.boxes[:, solid], line[solid], sizes[solid], generous)
    if not spaced and marks.area[marks.height > _TALL * sizes].sum() > _OVERHANGING_SHARE * marks.area.sum():
        # In Nastaliq the tall tops of letters hang over narrow spaces, so go by their feet.
        feet = marks.boxes.copy()
        low = marks.v > np.minimum(marks.centres[1], feet[3] - _FOOT * sizes)[marks.mark] - 1
        feet[::2] = marks.where(low).boxes[::2]
        word[solid], space[solid], _ = _split(feet[:, solid], line[solid], _FOOT * sizes[solid], False)
    return word[marks.mark], space


def _split(boxes: Floats, line: Ints, sizes: Floats, generous: bool) -> tuple[Ints, Floats, bool]:
    """The word of each box and the width of a space beside it; and whether the text has clear spaces."""
    order, gaps = gaps_between(boxes[0], boxes[2], line)
    # From here on lengths are in letter heights, and gaps in thresholds.
    left, top, right, bottom = ordered = boxes[:, order] / sizes[order]
    white = gaps / sizes[order]
    wide, length = white > NARROWEST, (right - left).sum()
    spaced = (np.isfinite(white) & (white > _USUAL)).sum() + 3 > length / 25
    threshold = space_threshold(white, float(length))
    space = threshold * _looseness(white / threshold, line[order]) * np.ones(len(order))
    space = letter_spaces(ordered, white, space)
    gaps = white / space
    numeric = is_within_number(ordered, white)
    gaps[numeric] = 0

    # What is far longer than a word is several, set tight.
    starts = np.flatnonzero(gaps > 1)
    lengths = np.maximum.reduceat(right, starts) - left[starts]
    gaps *= np.where(wide, np.square(np.clip(lengths / _LONG_WORD, 1, 1.5))[np.cumsum(gaps > 1) - 1], 1)

    # A doubtful gap is more likely a space between two long pieces than beside a short one.
    starts = np.flatnonzero(gaps > _DOUBTFUL)
    lengths = np.maximum.reduceat(right, starts) - left[starts]
    gaps[starts[1:]] *= np.clip(np.minimum(lengths[1:], lengths[:-1]) / _SHORT_WORD, 0.25, 2) ** _BY_LENGTH

    # Stops, commas and quotes that stand a little apart join the nearer word.
    starts = np.flatnonzero(gaps > 1)
    slight = np.maximum.reduceat(bottom - top, starts) < 0.5
    slight &= np.maximum.reduceat(right, starts) - left[starts] < 1
    before = gaps[starts]
    after = np.append(before[1:], np.inf)
    joins = slight & (np.minimum(before, after) < 2)
    gaps[starts[np.flatnonzero(joins) + (1.5 * after < before)[joins]]] = 0

    parts = gaps > 1
    if generous:
        # A gap is measured only to a pixel, which in small print is much of a space.
        parts &= _is_clear(ordered, white - 1 / sizes[order], gaps)
        # The corrections above, for the lengths of the pieces, carry over as a narrower space.
        corrected = np.where(
            ~parts & (gaps > 1), np.minimum(white, WIDEST_SPACE) / np.clip(gaps, 1, 3), np.inf
        )
        space = np.minimum(space, np.minimum.reduceat(corrected, np.flatnonzero(parts))[np.cumsum(parts) - 1])
        widest = np.maximum.reduceat(np.where(numeric, white, 0), np.flatnonzero(parts))
        space = np.maximum(space, _NUMBER_SPACE * widest[np.cumsum(parts) - 1])
    back = np.argsort(order)
    return np.cumsum(parts)[back] - 1, space[back] * sizes, bool(spaced)


def _is_clear(boxes: Floats, white: Floats, gaps: Floats) -> Mask:
    """Gaps that are surely spaces. Those between single letters are not, unless they are very wide."""
    starts = np.flatnonzero(gaps > 1)
    clear = (white > NARROWEST) & (gaps > _CLEAR)
    lengths = np.maximum.reduceat(boxes[2], starts) - boxes[0, starts]
    short = lengths < LETTER_WIDTH
    clear[starts[1:]] &= ~(short[1:] | short[:-1]) | (white[starts[1:]] > _USUAL)
    clear[starts[1:]] &= ~(short[1:] & short[:-1]) | (white[starts[1:]] > LETTER_WIDTH)
    # In a face of fixed width, the point in a number has about as much white before it as after.
    point = (np.maximum(*(boxes[2:] - boxes[:2]))[:-1] < _POINT) & (white[1:] < _BESIDE_POINT)
    clear[1:] &= ~(point & (white[:-1] > _SPECK) & (white[1:] < 3 * white[:-1]))
    return clear


def _looseness(gaps: Floats, line: Ints) -> Floats | float:
    """For each gap, a factor for how far justifying stretched or squeezed the spaces of its line."""
    spaces = np.flatnonzero(np.isfinite(gaps) & (gaps > _DOUBTFUL))
    if not len(spaces):
        return 1.0
    count = int(line[-1]) + 1
    own = group_quantile(gaps[spaces], np.ones(len(spaces)), line[spaces], count)
    factor = np.clip((own / quantile(own)) ** _BY_LINE, 1 - _MAX_STRETCH, 1 + _MAX_STRETCH)
    return np.where(np.bincount(line[spaces], minlength=count) >= 2, factor, 1)[line]
