"""Has the last word on lines: cuts them at gutters and rules, and joins what wide spaces broke."""

from dataclasses import dataclass

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile
from scriptnet.ordering import gutters
from scriptnet.ordering.geometry import Rules, Spans, chain_heads, firsts, ranges

# Lengths are in heights of the line's words.
_LEVEL = 0.55  # how far the middles of neighbours may differ
_OVERLAP = 0.5  # how far they may overlap
_SPACE = (0.3, 1.0)  # the bounds of a usual space
_SHORT = 7.0  # a shorter piece is no line of a column
# A gap in a gutter is at least this share of its usual width, or this many spaces, or this wide.
_NARROWER, _SPACES, _SURE = 0.5, 2.0, 1.5
_BRIDGED_WIDER = 0.6  # and wider by this share, with a word straight above or below it
# The evidence of a gutter that cuts a line, and that stops a join; more beside a short piece, and more again
# if the gap is then bridged.
_CUT, _KEEP_APART, _BESIDE_SHORT, _BRIDGED = 13.0, 5.0, 6.0, 16.0
# Lines are joined over this many of their spaces, or these lengths for a short piece and a bridged gap.
_JOIN_SPACES, _JOIN_SHORT, _JOIN_BRIDGED = 2.5, 3.0, 3.0
_LIKE_HEIGHT = 1.7  # the greatest ratio of their heights
_MARKER, _MARKER_GAP = 2.5, 3.0  # the longest number or bullet of a list, and the widest gap after it


@dataclass(frozen=True)
class Lines:
    """`order` lists the words line by line, each line from one of `starts`."""

    order: Ints
    starts: Ints
    spans: Spans
    words: Ints  # how many
    lettered: Mask  # not figures alone
    first_word: Floats  # its length


def mend(words: Spans, given: Ints, lettered: Mask, rules: Rules, size: float) -> Lines:
    """`given` numbers each word's line; a line's words come together and in order. `rules` run down."""
    lines = _measure(words, np.arange(len(words)), firsts(given), lettered)
    line = np.arange(len(lines.starts)).repeat(lines.words)
    ends = lines.starts + lines.words - 1
    words = Spans(words.left, words.right, _smoothed(words, line), lines.spans.height[line])
    inner = (line[1:] == line[:-1]).nonzero()[0]
    earlier, later = _neighbours(words.take(ends), words.take(lines.starts), size)
    before, after = np.concatenate((inner, ends[earlier])), np.concatenate((inner + 1, lines.starts[later]))
    if not len(before):
        return lines

    gaps = _gaps(words, line, before, after, len(inner))
    open_start, open_end = np.ones((2, len(ends)), bool)
    open_start[later] = open_end[earlier] = False
    strips = gutters.weigh(gaps, words, lines.starts[open_start], ends[open_end], size)
    height, is_outer = gaps.spans.height, np.arange(len(before)) >= len(inner)
    ruled = _ruled(words, before, after, height, rules) if rules else np.zeros(len(before), bool)
    # A headline's space may lie over a gutter, and any space over a wide one.
    least = np.minimum(_NARROWER * strips.width * height, np.minimum(_SPACES * gaps.space, _SURE * height))
    evidence = np.where(gaps.width >= least * (1 + _BRIDGED_WIDER * strips.bridged), strips.evidence, -np.inf)
    parted = is_outer | ruled | (evidence >= _CUT)
    if not parted.any():
        return lines

    # Part whatever may be parted, and then judge each such gap by the pieces on its two sides.
    pieces = _linked(words, before[~parted], after[~parted], lettered)
    piece = np.empty(len(words), int)
    piece[pieces.order] = np.arange(len(pieces.starts)).repeat(pieces.words)
    at = (parted & ~ruled).nonzero()[0]
    first, second = piece[before[at]], piece[after[at]]
    length = (pieces.spans.right - pieces.spans.left) / pieces.spans.height
    short, bridged = np.minimum(length[first], length[second]) < _SHORT, strips.bridged[at]
    width, space = gaps.width[at] / height[at], gaps.space[at] / height[at]
    needed = np.where(is_outer[at], _KEEP_APART, _CUT) + short * (_BESIDE_SHORT + _BRIDGED * bridged)
    reach = np.maximum(_JOIN_SPACES * space, short * _JOIN_SHORT + bridged * _JOIN_BRIDGED)
    joins = (evidence[at] < needed) & (~is_outer[at] | ((width <= reach) & _alike(pieces, first, second)))
    opens_row = np.bincount(piece[after[parted]], minlength=len(length))[first] == 0
    joins |= (width < _MARKER_GAP) & _are_markers(pieces, length, first, second, opens_row)
    if not joins.any():
        return pieces
    parted[at[joins]] = False
    return _linked(words, before[~parted], after[~parted], lettered)


def _smoothed(words: Spans, line: Ints) -> Floats:
    """Each word's middle, averaged with its neighbours': tall letters move it, but a line may bend."""
    weight = words.right - words.left
    sums, same = np.stack((words.y * weight, weight)), line[1:] == line[:-1]
    total = sums.copy()
    total[:, 1:] += sums[:, :-1] * same
    total[:, :-1] += sums[:, 1:] * same
    return total[0] / total[1]


def _measure(words: Spans, order: Ints, starts: Ints, lettered: Mask) -> Lines:
    words = words.take(order)
    length = words.right - words.left
    total = np.add.reduceat(length, starts)
    spans = Spans(
        np.minimum.reduceat(words.left, starts),
        np.maximum.reduceat(words.right, starts),
        np.add.reduceat(words.y * length, starts) / total,
        np.add.reduceat(words.height * length, starts) / total,
    )
    counts = np.concatenate((starts[1:], (len(order),))) - starts
    letters = np.add.reduceat(lettered[order] * length, starts) > total / 2
    return Lines(order, starts, spans, counts, letters, length[starts])


def _linked(words: Spans, before: Ints, after: Ints, lettered: Mask) -> Lines:
    heads = chain_heads(len(words), before, after)
    order = np.lexsort((words.left + words.right, heads))
    return _measure(words, order, firsts(heads[order]), lettered)


def _neighbours(ends: Spans, starts: Spans, size: float) -> tuple[Ints, Ints]:
    """Pairs of lines of which the second starts level with the end of the first, and is the next to do so."""
    count = len(ends)
    x = np.concatenate((np.maximum(ends.right - _OVERLAP * ends.height, starts.left + 0.5), starts.left))
    y, reach = np.concatenate((ends.y, starts.y)), np.concatenate((ends.height, starts.height)) * _LEVEL / 2
    step = size / 2
    edge, band = ranges(((y - reach) // step).astype(int), ((y + reach) // step).astype(int) + 1)
    order = np.lexsort((x[edge], band))
    edge, band = edge[order], band[order]
    facing = (band[1:] == band[:-1]) & (edge[:-1] < count) & (edge[1:] >= count)
    earlier, later = edge[:-1][facing], edge[1:][facing] - count
    if not len(earlier):
        return earlier, later
    taller = np.maximum(ends.height[earlier], starts.height[later])
    offset = np.abs(ends.y[earlier] - starts.y[later])
    distance = starts.left[later] - ends.right[earlier] + 4 * offset
    pairs = distance.argsort(kind="stable")
    pairs = pairs[(offset < _LEVEL * taller)[pairs]]
    for side in (earlier, later):
        pairs = pairs[np.sort(np.unique(side[pairs], return_index=True)[1])]
    return earlier[pairs], later[pairs]


def _gaps(words: Spans, line: Ints, before: Ints, after: Ints, inner: int) -> gutters.Gaps:
    """The first `inner` of the gaps lie within lines."""
    height = np.maximum(words.height[before], words.height[after])
    spans = Spans(words.right[before], words.left[after], (words.y[before] + words.y[after]) / 2, height)
    widths = ((spans.right - spans.left) / height)[:inner].clip(*_SPACE)
    page = quantile(widths) if inner else _SPACE[0]
    # Sorting widths within their lines gives each line's median; the page's stands in for too few.
    owner = line[before[:inner]]
    counts = np.bincount(owner, minlength=line[-1] + 1)
    ranked = np.concatenate((np.sort(widths + 2 * owner) - 2 * owner, (page,)))
    own = np.where(counts > 1, ranked[counts.cumsum() - counts // 2 - 1], page)
    return gutters.Gaps(spans, np.maximum(own[line[before]], own[line[after]]) * height)


def _alike(lines: Lines, first: Ints, second: Ints) -> Mask:
    """Whether two lines may be of one size of type. A few letters say little about theirs."""
    height, length = lines.spans.height, lines.spans.right - lines.spans.left
    taller, lower = np.maximum(height[first], height[second]), np.minimum(height[first], height[second])
    return (taller < _LIKE_HEIGHT * lower) | (np.minimum(length[first], length[second]) < 2 * lower)


def _ruled(words: Spans, before: Ints, after: Ints, height: Floats, rules: Rules) -> Mask:
    """Whether a rule as tall as the line parts two words. Either word's box may take the rule in."""
    middle, y = (words.left + words.right) / 2, (words.y[before] + words.y[after]) / 2
    start = np.maximum(middle[before], words.right[before] - height)
    end = np.minimum(middle[after], words.left[after] + height)
    return rules.between(y - height * 0.4, start, end) & rules.between(y + height * 0.4, start, end)


def _are_markers(lines: Lines, length: Floats, first: Ints, second: Ints, opens_row: Mask) -> Mask:
    """Whether each `first` line is the number or bullet of the `second`. `length` is in their heights."""
    is_short = length[first] < np.where(lines.lettered[first], _MARKER * 0.6, _MARKER)
    # In the middle of a row, a number before a few words is more likely a table's cell.
    return is_short & lines.lettered[second] & (length[second] > np.where(opens_row, _MARKER, _SHORT))
