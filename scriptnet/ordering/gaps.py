"""Finds the gaps between neighbouring words, within lines and from the end of one to the start of another."""

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile, ranges
from scriptnet.ordering.geometry import RuledLines, Spans
from scriptnet.ordering.lines import Lines
from scriptnet.records import record

# Lengths are in heights of the line's words.
_LEVEL = 0.55  # how far the middles of neighbours may differ
_OVERLAP = 0.5  # how far they may overlap
_SPACE = (0.3, 1.3)  # the bounds of a usual space
_FEW_GAPS, _SPACE_OF_FEW = 4, 0.7  # in a line with fewer gaps, wider ones than this may all part cells
_SHORT_RULE, _LONG_RULE = 0.8, 4.0  # how far from a line's middle a rule goes on


@record
class Gaps:
    before: Ints  # the word on one side
    after: Ints  # and on the other
    between_lines: Mask
    spans: Spans
    width: Floats  # in heights of its line
    space: Floats  # the usual space of that line, likewise


def evened(words: Spans, lines: Lines) -> Spans:
    """Words at their line's height, with middles nearer their neighbours': letters vary, and lines bend."""
    line, weight = lines.of_words(), words.right - words.left
    sums, same = np.stack((words.y * weight, weight)), line[1:] == line[:-1]
    total = sums.copy()
    total[:, 1:] += sums[:, :-1] * same
    total[:, :-1] += sums[:, 1:] * same
    return Spans(words.left, words.right, total[0] / total[1], lines.spans.height[line])


def find_gaps(words: Spans, lines: Lines, size: float) -> Gaps:
    """`lines` must list the words in their own order."""
    line, ends = lines.of_words(), lines.starts + lines.words - 1
    inner = (line[1:] == line[:-1]).nonzero()[0]
    earlier, later = _neighbours(words.take(ends), words.take(lines.starts), size)
    before, after = np.concatenate((inner, ends[earlier])), np.concatenate((inner + 1, lines.starts[later]))
    height = np.maximum(words.height[before], words.height[after])
    spans = Spans(words.right[before], words.left[after], (words.y[before] + words.y[after]) / 2, height)
    width = (spans.right - spans.left) / height
    spaces = _usual_spaces(width[: len(inner)].clip(*_SPACE), lines.words - 1)
    space = np.maximum(spaces[line[before]], spaces[line[after]])
    return Gaps(before, after, np.arange(len(before)) >= len(inner), spans, width, space)


def are_ruled(gaps: Gaps, words: Spans, rules: RuledLines) -> Mask:
    """Whether a rule that reaches beyond the line parts two words, either of whose boxes may take it in."""
    if not rules:
        return np.zeros(len(gaps.width), bool)
    middle = (words.left + words.right) / 2
    ruled = rules.between(gaps.spans.y, middle[gaps.before], middle[gaps.after])
    at = ruled.nonzero()[0]
    spans, start, end = gaps.spans.take(at), middle[gaps.before[at]], middle[gaps.after[at]]
    both_ways = np.stack((-spans.height, spans.height))
    long = rules.between(spans.y + _LONG_RULE * both_ways, start, end)
    # A short one, deep inside a word, is more likely a tall stroke.
    start, end = np.maximum(start, spans.left - spans.height), np.minimum(end, spans.right + spans.height)
    ruled[at] = (long | rules.between(spans.y + _SHORT_RULE * both_ways, start, end)).any(axis=0)
    return ruled


def _usual_spaces(widths: Floats, counts: Ints) -> Floats:
    """The median of each line's `counts` widths; the page's stands in for too few."""
    page = quantile(widths) if len(widths) else _SPACE[0]
    offsets = 2 * _SPACE[1] * np.arange(len(counts)).repeat(counts)  # so that one sort does for all lines
    ranked = np.concatenate((np.sort(widths + offsets) - offsets, (page,)))
    own = np.where(counts > 1, ranked[counts.cumsum() - counts // 2 - 1], page)
    return np.where(counts < _FEW_GAPS, np.minimum(own, _SPACE_OF_FEW), own)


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
