"""Has the last word on lines: cuts them at gutters and rules, and joins what wide spaces broke."""

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.ordering.gaps import Gaps, are_ruled, evened, find_gaps
from scriptnet.ordering.geometry import RuledLines, Spans, firsts
from scriptnet.ordering.gutters import WhiteStrips, best_strips
from scriptnet.ordering.lines import Lines, linked, measure

# Lengths are in heights of the line's words.
_SHORT = 7.0  # a shorter piece is no line of a column
_MARKER, _MARKER_GAP = 2.5, 3.0  # the longest number or bullet of a list, and the widest gap after it

# A gap is part of a gutter if it is this many spaces or this wide,
_SPACES, _WIDE = 1.8, 2.0
# or else in line with this many others (fewer if it already parts two lines), at this share of their width.
_BANK, _BANK_APART, _NARROWER = 5, 2, 0.45
_SURE_BANK = 9  # in line with so many, it parts even a short piece
_LARGER = 1.35  # the ratio of heights from which a line is a headline over the strip, and not on it

# Evidence, as `gutters` weighs it.
_CUT, _KEEP_APART = 11.0, 5.0  # that cuts a line, and that stops a join
_STOP = 2.5  # more for each end at which the strip runs into a line
# Beside a short piece: more, more for each such end, and more if the gap is bridged.
_BESIDE_SHORT, _STOP_SHORT, _BRIDGED = 8.0, 3.0, 16.0

# Lines are joined over this many of their spaces, or these lengths for a short piece and a bridged gap.
_JOIN_SPACES, _JOIN_SHORT, _JOIN_BRIDGED = 2.0, 3.0, 5.0
_LIKE_HEIGHT, _UNSURE_HEIGHT = 1.15, 2.5  # the greatest ratio of their heights; more, over the shorter length


def mend(words: Spans, given: Ints, lettered: Mask, rules: RuledLines, size: float) -> Lines:
    """`given` numbers each word's line; a line's words come together and in order. `rules` run down."""
    lines = measure(words, np.arange(len(words)), firsts(given), lettered)
    words = evened(words, lines)
    gaps = find_gaps(words, lines, size)
    if not len(gaps.width):
        return lines
    strips, ruled = best_strips(gaps, words, size), are_ruled(gaps, words, rules)
    evidence = _evidence(gaps, strips)
    parted = gaps.between_lines | ruled | (evidence >= _CUT)
    if not parted.any():
        return lines
    # Part whatever may be parted, and then judge each such gap by the pieces on its two sides.
    pieces = linked(words, gaps.before[~parted], gaps.after[~parted], lettered)
    at, piece = parted.nonzero()[0], pieces.of_words()
    first, second = piece[gaps.before[at]], piece[gaps.after[at]]
    length = (pieces.spans.right - pieces.spans.left) / pieces.spans.height
    short = np.minimum(length[first], length[second]) < _SHORT
    joins = ~ruled[at] & _are_spaces(gaps, strips, evidence, at, short)
    joins &= ~gaps.between_lines[at] | _alike(pieces.spans.take(first), pieces.spans.take(second))
    white = np.full(len(length), np.inf)  # before each piece
    white[second] = np.where(joins, 0, gaps.width[at])
    joins |= ~ruled[at] & _are_markers(pieces.lettered, length, first, second, white[first], gaps.width[at])
    if not joins.any():
        return pieces
    parted[at[joins]] = False
    return linked(words, gaps.before[~parted], gaps.after[~parted], lettered)


def _evidence(gaps: Gaps, strips: WhiteStrips) -> Floats:
    """That each gap is a gutter. Any space may happen to lie over one, so it must also be like its strip."""
    is_wide = gaps.width >= np.minimum(_SPACES * gaps.space, _WIDE)
    is_in_line = strips.bank >= np.where(gaps.between_lines, _BANK_APART, _BANK)
    is_like = (gaps.spans.height < _LARGER * strips.height) & (gaps.width >= _NARROWER * strips.width)
    return np.where(is_wide | (is_in_line & is_like), strips.evidence - _STOP * strips.stops, -np.inf)


def _are_spaces(gaps: Gaps, strips: WhiteStrips, evidence: Floats, at: Ints, short: Mask) -> Mask:
    """Whether the gaps `at` are spaces of a line after all; some are beside a `short` piece."""
    between_lines, bridged = gaps.between_lines[at], strips.bridged[at]
    more = _BESIDE_SHORT + _BRIDGED * bridged + _STOP_SHORT * strips.stops[at]
    needed = np.where(between_lines, _KEEP_APART, _CUT) + more * (short & (strips.bank[at] < _SURE_BANK))
    reach = np.maximum(_JOIN_SPACES * gaps.space[at], short * _JOIN_SHORT + bridged * _JOIN_BRIDGED)
    return (evidence[at] < needed) & (~between_lines | (gaps.width[at] <= reach))


def _alike(first: Spans, second: Spans) -> Mask:
    """Whether two lines may be of one size of type. A few letters say little about theirs."""
    taller, lower = np.maximum(first.height, second.height), np.minimum(first.height, second.height)
    shorter = np.minimum(first.right - first.left, second.right - second.left) / lower
    return taller < lower * (_LIKE_HEIGHT + _UNSURE_HEIGHT / shorter)


def _are_markers(
    lettered: Mask, length: Floats, first: Ints, second: Ints, before: Floats, after: Floats
) -> Mask:
    """Whether each `first` piece, with this white `before` and `after` it, numbers the `second` in a list."""
    is_short = length[first] < np.where(lettered[first], _MARKER * 0.6, _MARKER)
    # In the middle of a row, a number before a few words is more likely a table's cell.
    is_text = lettered[second] & (length[second] > np.where(np.isinf(before), _MARKER, _SHORT))
    return is_short & is_text & (after < np.minimum(1.5 * before, _MARKER_GAP))
