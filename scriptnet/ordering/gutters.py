"""Weighs each gap between words as part of a gutter: a white strip that persists over several lines.

A strip through running text meets a space in each line only by chance. So every gap that it passes adds
evidence, in natural logarithms of the odds, and more if the gap is wide or has its edge on the strip.
"""

import numpy as np

from scriptnet.arrays import Floats, Ints, ranges
from scriptnet.ordering.gaps import Gaps
from scriptnet.ordering.geometry import Spans, firsts
from scriptnet.records import record

# Lengths are in heights of the page's usual words.
_COLUMNS, _ROWS = 6, 1.5  # cells of the grid in one height
_AREA_A_WORD = 50  # the grid is made coarser on a page so sparse that each word has more
_EDGE = 0.3  # how near a gap's edge must be to lie on a strip
_STRAIGHT = 0.2  # how far edges may differ that are the same
_NEXT_LINE = 2.2  # a word this near, above or below a gap, is in the next line
_VOID = 4.5  # a narrow strip ends where it passes nothing for this long
_WIDE = 3.0  # wider gaps count as this in a strip's usual width
# Evidence.
_ON_EDGE, _PASSED = 1.7, 0.7  # a gap with its edge on the strip, and any other
_WIDER, _WIDE_SPACE = 2.2, 1.5  # each factor of e by which a gap exceeds this many spaces
_LINE_END = 1.0  # a line that starts or ends on the strip
_TWIN = 2.0  # a gap with the same two edges as the one above
_BLOCKED = 4.0  # against a strip that runs into the next line, in choosing the best through a gap


@record
class WhiteStrips:
    """The best strip through each gap."""

    evidence: Floats
    stops: Floats  # how many of its two ends run into the next line, as those of a river of spaces do
    width: Floats  # that of its narrower gaps, in heights of their lines
    height: Floats  # of those lines
    bank: Floats  # how many of its gaps have an edge under the last one's; 0 unless this gap is in line too
    bridged: Floats  # the share of the gap that has a word straight above or below it


def best_strips(gaps: Gaps, words: Spans, size: float) -> WhiteStrips:
    count, grid = len(gaps.width), _Grid(words, size)
    spans = _with_line_ends(gaps, words, _EDGE * size)
    first, last = grid.column(edges := np.stack((spans.left, spans.right)))
    # One row of these arrays is a gap in one column of the grid; they are sorted down each column in turn.
    gap, column = ranges(first, np.maximum(last, first + 1))
    cell = column * grid.rows + grid.row(spans.y)[gap]
    down = cell.argsort()
    gap, column, cell = gap[down], column[down], cell[down]
    strip, blocked = _follow(grid, cell, column, (last - first)[gap] / _COLUMNS)

    bonus, narrowness = np.full(len(spans), _LINE_END - _ON_EDGE), np.full(len(spans), 1 / _WIDE)
    bonus[:count] = _WIDER * np.log(np.maximum(gaps.width / gaps.space / _WIDE_SPACE, 1))
    narrowness[:count] = 1 / gaps.width.clip(0.3, _WIDE)
    on_edge = np.minimum(column - first[gap], last[gap] - 1 - column) < _EDGE * _COLUMNS
    # Which edges of each gap lie under those of the one before it on the strip.
    same = np.zeros((2, len(gap) + 1), bool)
    same[:, 1:-1] = (np.abs(np.diff(edges[:, gap])) < _STRAIGHT * size) & (strip[1:] == strip[:-1])
    twin, straight = same[0, :-1] & same[1, :-1] & (bonus[gap] > 0), same[0] | same[1]
    evidence = np.where(on_edge, _ON_EDGE, _PASSED) + bonus[gap] + _TWIN * twin

    heads = firsts(strip)
    passes = np.concatenate((heads[1:], (len(strip),))) - heads
    measures = evidence, blocked, narrowness[gap], spans.height[gap], straight[:-1] & (gap < count)
    sums = np.add.reduceat(np.stack(measures), heads, axis=1)
    rank, best = (sums[0] - _BLOCKED * sums[1]).repeat(passes), np.full(len(spans), -np.inf)
    np.maximum.at(best, gap, rank)
    winners, chosen = rank == best[gap], np.zeros(len(spans), int)
    chosen[gap[winners]] = np.arange(len(heads)).repeat(passes)[winners]
    (evidence, stops, narrow, heights, bank), passes = sums[:, chosen[:count]], passes[chosen[:count]]
    bridged = (np.bincount(gap, blocked > 0) / np.bincount(gap))[:count]
    on_bank = np.bincount(gap, straight[1:] | straight[:-1])[:count] > 0
    return WhiteStrips(evidence, stops, passes / narrow, heights / passes, bank * on_bank, bridged)


def _with_line_ends(gaps: Gaps, words: Spans, reach: float) -> Spans:
    """The gaps, and then a sliver of the white beyond each word that has no neighbour on that side."""
    starts, ends = np.ones((2, len(words)), bool)
    starts[gaps.after] = ends[gaps.before] = False
    return Spans(
        np.concatenate((gaps.spans.left, words.left[starts] - reach, words.right[ends])),
        np.concatenate((gaps.spans.right, words.left[starts], words.right[ends] + reach)),
        np.concatenate((gaps.spans.y, words.y[starts], words.y[ends])),
        np.concatenate((gaps.spans.height, words.height[starts], words.height[ends])),
    )


def _follow(grid: "_Grid", cell: Ints, column: Ints, width: Floats) -> tuple[Ints, Ints]:
    """For white cells in order, a number for the strip of each, and how many words it has next to it."""
    below = grid.ink.searchsorted(cell)
    # A wide gutter is seen across more empty paper than a narrow one, as between a table's rows.
    void = (_VOID + np.minimum(width, _WIDE) ** 2) * _ROWS
    breaks = (cell[1:] - cell[:-1] > np.minimum(void[1:], void[:-1])) | (column[1:] != column[:-1])
    near = np.stack((grid.ink[below] - cell, cell - grid.ink[below - 1])) < _NEXT_LINE * _ROWS
    return below + np.concatenate(((0,), breaks.cumsum())), near.sum(axis=0)


class _Grid:
    """Cells are numbered down each column in turn. `ink` lists those along the middle of a word."""

    def __init__(self, words: Spans, size: float) -> None:
        self._left, self._top = words.left.min() - size, words.y.min()
        width, depth = words.right.max() + size - self._left, words.y.max() - self._top + size
        self._size = max(size, (width * depth / _AREA_A_WORD / len(words)) ** 0.5)
        # Empty rows above and below keep the words of the next column from seeming near.
        self._margin = int(_NEXT_LINE * _ROWS) + 1
        self.rows = int(depth * _ROWS / self._size) + 2 * self._margin
        word, column = ranges(self.column(words.left), self.column(words.right))
        ink = np.zeros((int(width * _COLUMNS / self._size) + 3) * self.rows, bool)
        ink[column * self.rows + self.row(words.y)[word]] = ink[0] = ink[-1] = True
        self.ink = ink.nonzero()[0]

    def column(self, x: Floats) -> Ints:
        return ((x - self._left) * (_COLUMNS / self._size) + 0.5).astype(int)

    def row(self, y: Floats) -> Ints:
        return ((y - self._top) * (_ROWS / self._size)).astype(int) + self._margin
