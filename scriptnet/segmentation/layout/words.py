"""Splits lines into words at the gaps that are wide for this page and this line."""

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile
from scriptnet.segmentation.ink.marks import Marks, group_quantile
from scriptnet.segmentation.layout.spacing import LETTER_WIDTH, gaps_between, is_leader, letter_spaces

_SPECK = 0.15  # of a letter's height; the dot of an i is larger
_TAB = 2.5  # wider gaps part columns, and say nothing of spaces
_CLEAR_WIDTH, _CLEAR_RATIO = 0.22, 1.15  # a clear space is so wide, and so much wider than the threshold
_SYLLABLES, _USUAL_SPACE = 1.8, 0.4  # beside a piece as short as the first, it must be as wide as the second
# Gaps are counted by their square roots, which makes spaces about as narrow a class as letter gaps.
_STEP = 0.02
_ROOTS = np.arange(0, 1.45, _STEP)
_BELL = np.exp(-0.5 * (np.arange(-8, 9) / 2.5) ** 2)


def line_sizes(marks: Marks, line: Ints, size: float) -> Floats:
    """For each mark, the height of its line's letters: the page's, unless they are clearly larger."""
    count = int(line.max()) + 1
    large = marks.area * (marks.height > 1.6 * size)
    share = np.bincount(line, large, count) / np.maximum(np.bincount(line, marks.area, count), 1)
    own = np.bincount(line, large * marks.height, count) / np.maximum(np.bincount(line, large, count), 1)
    # Where most lines have tall marks, that is the script's nature.
    larger = (share > 0.6) & (np.mean(share > 0.4) <= 0.5)
    return np.where(larger, np.minimum(own / 1.4, 2.2 * size), size)[line]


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
    if not spaced and marks.area[marks.height > 1.4 * sizes].sum() > 0.25 * marks.area.sum():
        # In Nastaliq the tall tops of letters hang over narrow spaces, so go by their feet.
        feet = marks.boxes.copy()
        low = marks.v > np.minimum(marks.centres[1], feet[3] - 0.6 * sizes)[marks.mark] - 1
        feet[::2] = marks.where(low).boxes[::2]
        word[solid], space[solid], _ = _split(feet[:, solid], line[solid], 0.7 * sizes[solid], False)
    return word[marks.mark], space


def _split(boxes: Floats, line: Ints, sizes: Floats, generous: bool) -> tuple[Ints, Floats, bool]:
    """The word of each box and the width of a space beside it; and whether the text has clear spaces."""
    order, gaps = gaps_between(boxes[0], boxes[2], line)
    # From here on lengths are in letter heights, and gaps in thresholds.
    left, top, right, bottom = ordered = boxes[:, order] / sizes[order]
    white = gaps / sizes[order]
    wide, spaced = white > 0.2, (np.isfinite(white) & (white > 0.35)).sum() + 3 > (right - left).sum() / 25
    threshold = _threshold(white, float((right - left).sum()))
    space = threshold * _looseness(white / threshold, line[order]) * np.ones(len(order))
    space = letter_spaces(ordered, white, space)
    gaps = white / space

    # What is far longer than a word is several, set tight.
    starts = np.flatnonzero(gaps > 1)
    lengths = np.maximum.reduceat(right, starts) - left[starts]
    gaps *= np.where(wide, np.square(np.clip(lengths / 10, 1, 1.55))[np.cumsum(gaps > 1) - 1], 1)

    # A doubtful gap is more likely a space between two long pieces than beside a short one.
    starts = np.flatnonzero(gaps > 0.65)
    lengths = np.maximum.reduceat(right, starts) - left[starts]
    gaps[starts[1:]] *= np.clip(np.minimum(lengths[1:], lengths[:-1]) / 2.5, 0.25, 2) ** 0.2

    # Stops, commas and quotes that stand a little apart join the nearer word.
    starts = np.flatnonzero(gaps > 1)
    slight = np.maximum.reduceat(bottom - top, starts) < 0.5
    slight &= np.maximum.reduceat(right, starts) - left[starts] < 0.9
    before = gaps[starts]
    after = np.append(before[1:], np.inf)
    joins = slight & (np.minimum(before, after) < 2)
    gaps[starts[np.flatnonzero(joins) + (after < 0.7 * before)[joins]]] = 0

    parts = gaps > 1
    if generous:
        # A gap is measured only to a pixel, which in small print is much of a space.
        parts &= _is_clear(ordered, white - 1 / sizes[order], gaps)
        # The corrections above, for the lengths of the pieces, carry over as a narrower space.
        corrected = np.where(~parts & (gaps > 1), np.minimum(white, _TAB) / np.clip(gaps, 1, 3), np.inf)
        space = np.minimum(space, np.minimum.reduceat(corrected, np.flatnonzero(parts))[np.cumsum(parts) - 1])
    back = np.argsort(order)
    return np.cumsum(parts)[back] - 1, space[back] * sizes, bool(spaced)


def _is_clear(boxes: Floats, white: Floats, gaps: Floats) -> Mask:
    """Gaps that are surely spaces. Those between single letters are not, unless they are very wide."""
    starts = np.flatnonzero(gaps > 1)
    clear = (white > _CLEAR_WIDTH) & (gaps > _CLEAR_RATIO)
    lengths = np.maximum.reduceat(boxes[2], starts) - boxes[0, starts]
    short = lengths < LETTER_WIDTH
    clear[starts[1:]] &= (np.minimum(lengths[1:], lengths[:-1]) > _SYLLABLES) | (
        white[starts[1:]] > _USUAL_SPACE
    )
    clear[starts[1:]] &= ~(short[1:] & short[:-1]) | (white[starts[1:]] > LETTER_WIDTH)
    return clear


def _threshold(gaps: Floats, letters: float) -> float:
    """The width that parts spaces from gaps between letters: the valley nearest to Otsu's split."""
    roots = np.sqrt(np.minimum(gaps[(gaps < _TAB) & (gaps > 0)], 2))
    counts = np.bincount((roots / _STEP + 0.5).astype(np.intp), minlength=len(_ROOTS)).astype(float)
    # Joined letters leave no gaps, and Otsu's method would then split the spaces in two.
    counts[round(0.3 / _STEP)] += max(0.6 * letters - len(roots), 1)
    below, sums = np.cumsum(counts), np.cumsum(counts * _ROOTS)
    above = below[-1] - below
    low, high = sums / np.maximum(below, 1), (sums[-1] - sums) / np.maximum(above, 1)
    split = (below * above * (high - low) ** 2).argmax()
    density = np.convolve(counts, _BELL, "same") + 1 + 0.003 * below[-1]
    banks = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    # With few gaps to go by, the usual half of a letter's height has a say.
    centre = np.average([(low[split] + high[split]) / 2, 0.7], weights=[len(roots), 15])
    cost = np.log(density / banks) + 15 * (_ROOTS - centre) ** 2
    # Words are seldom longer than seven letters' height on average.
    cost += 2 * np.log(np.maximum(letters / (above + np.isinf(gaps).sum()) / 7, 1))
    # A few gaps may hold no space at all, so then only a clearly wide one counts.
    least = 0.22 + 0.25 / (1 + (len(roots) / 12) ** 2)
    return float(_ROOTS[np.where((least <= _ROOTS**2) & (_ROOTS < 1.15), cost, np.inf).argmin()] ** 2)


def _looseness(gaps: Floats, line: Ints) -> Floats | float:
    """For each gap, a factor for how far justifying stretched or squeezed the spaces of its line."""
    spaces = np.flatnonzero(np.isfinite(gaps) & (gaps > 0.7))
    if not len(spaces):
        return 1.0
    count = int(line[-1]) + 1
    own = group_quantile(gaps[spaces], np.ones(len(spaces)), line[spaces], count)
    factor = np.clip((own / quantile(own)) ** 0.3, 0.75, 1.3)
    return np.where(np.bincount(line[spaces], minlength=count) >= 2, factor, 1)[line]
