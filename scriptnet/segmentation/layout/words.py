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
_LONG_WORD = 10  # a gap within a longer piece is judged again
_BY_LINE = 0.3  # the power at which a line's own spaces count
_MAX_STRETCH = 0.25  # by which justifying is taken to change a line's spaces, either way
_SPECK = 0.15  # the dot of an i is larger
_TALL = 1.5  # a mark with an ascender or a sign is up to this high
_LARGER_SHARE = 0.6  # of a line's ink in taller marks makes it a line of larger letters
_MAX_LARGER = 2.3  # times the page's letters
_NUMBER_SPACE = 1.7  # times the widest gap between the digits of a number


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
    if len(solid):
        word[solid], space[solid] = _split(marks.boxes[:, solid], line[solid], sizes[solid], generous)
    return word[marks.mark], space


def _split(boxes: Floats, line: Ints, sizes: Floats, generous: bool) -> tuple[Ints, Floats]:
    """The word of each box and the width of a space beside it."""
    order, gaps = gaps_between(boxes[0], boxes[2], line)
    # From here on lengths are in letter heights, and gaps in thresholds.
    left, top, right, bottom = ordered = boxes[:, order] / sizes[order]
    white = gaps / sizes[order]
    wide, length = white > NARROWEST, (right - left).sum()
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
        # The correction above, for a long piece, carries over as a narrower space.
        corrected = np.where(
            ~parts & (gaps > 1), np.minimum(white, WIDEST_SPACE) / np.clip(gaps, 1, 3), np.inf
        )
        space = np.minimum(space, np.minimum.reduceat(corrected, np.flatnonzero(parts))[np.cumsum(parts) - 1])
        widest = np.maximum.reduceat(np.where(numeric, white, 0), np.flatnonzero(parts))
        space = np.maximum(space, _NUMBER_SPACE * widest[np.cumsum(parts) - 1])
    back = np.argsort(order)
    return np.cumsum(parts)[back] - 1, space[back] * sizes


def _is_clear(boxes: Floats, white: Floats, gaps: Floats) -> Mask:
    """Gaps that are surely spaces. Those between single letters are not, unless they are very wide."""
    starts = np.flatnonzero(gaps > 1)
    clear = (white > NARROWEST) & (gaps > _CLEAR)
    lengths = np.maximum.reduceat(boxes[2], starts) - boxes[0, starts]
    short = lengths < LETTER_WIDTH
    clear[starts[1:]] &= ~(short[1:] | short[:-1]) | (white[starts[1:]] > _USUAL)
    clear[starts[1:]] &= ~(short[1:] & short[:-1]) | (white[starts[1:]] > LETTER_WIDTH)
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
