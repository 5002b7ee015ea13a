"""Weighs each gap between words as part of a gutter: a white strip that persists over several lines.

A strip through running text meets a space in each line only by chance. So every gap that it passes adds
evidence, in natural logarithms of the odds, and more if the gap is wide or has its edge on the strip.
"""

from dataclasses import dataclass

import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.ordering.geometry import Spans, firsts, ranges

# Lengths are in heights of the page's usual words.
_COLUMNS, _ROWS = 6, 1.5  # cells of the grid in one height
_AREA_A_WORD = 50  # the grid is made coarser on a page so sparse that each word has more
_EDGE = 0.3  # how near a gap's edge must be to lie on a strip
_NEXT_LINE = 2.2  # a word this near, above or below a gap, is in the next line
_VOID = 4.5  # a strip ends where it passes nothing for this long
_WIDE = 3.0  # wider gaps count as this in a strip's usual width
# Evidence.
_ON_EDGE, _PASSED = 1.7, 0.7  # a gap with its edge on the strip, and any other
_WIDER, _WIDE_SPACE = 2.2, 1.5  # each factor of e by which a gap exceeds this many spaces
_LINE_END = 1.0  # a line that starts or ends on the strip
_BLOCKED = -5.0  # the strip runs into the next line, as a river of spaces does


@dataclass(frozen=True)
class Gaps:
    """The white between neighbouring words. `space` is the usual space of the line round it."""

    spans: Spans
    space: Floats

    @property
    def width(self) -> Floats:
        return self.spans.right - self.spans.left


@dataclass(frozen=True)
class Strips:
    """The best strip through each gap."""

    evidence: Floats
    width: Floats  # that of its narrower gaps, in heights of their lines
    bridged: Floats  # the share of the gap that has a word straight above or below it


def weigh(gaps: Gaps, words: Spans, starts: Ints, ends: Ints, size: float) -> Strips:
    """`starts` and `ends` are the words with no neighbour before them, and with none after."""
    spans, count, grid = gaps.spans, len(gaps.space), _Grid(words, size)
    first = grid.column(np.concatenate((spans.left, words.left[starts] - _EDGE * size, words.right[ends])))
    last = grid.column(np.concatenate((spans.right, words.left[starts], words.right[ends] + _EDGE * size)))
    rows = grid.row(np.concatenate((spans.y, words.y[starts], words.y[ends])))
    gap, column = ranges(first, np.maximum(last, first + 1))
    cell = column * grid.rows + rows[gap]
    down = cell.argsort()
    gap, column, cell = gap[down], column[down], cell[down]
    after = grid.ink.searchsorted(cell)
    strip = after + np.concatenate(((0,), (cell[1:] - cell[:-1] > _VOID * _ROWS).cumsum()))
    blocked = (np.stack((grid.ink[after] - cell, cell - grid.ink[after - 1])) < _NEXT_LINE * _ROWS).sum(
        axis=0
    )

    bonus, narrowness = np.full(len(rows), _LINE_END - _ON_EDGE), np.full(len(rows), _WIDE**-2)
    bonus[:count] = _WIDER * np.log(np.maximum(gaps.width / gaps.space / _WIDE_SPACE, 1))
    narrowness[:count] = (gaps.width / spans.height).clip(0.2, _WIDE) ** -2
    on_edge = np.minimum(column - first[gap], last[gap] - 1 - column) < _EDGE * _COLUMNS
    heads = firsts(strip)
    passes = np.concatenate((heads[1:], (len(strip),))) - heads
    evidence = np.where(on_edge, _ON_EDGE, _PASSED) + bonus[gap] + _BLOCKED * blocked
    evidence = np.add.reduceat(evidence, heads).repeat(passes)
    usual = ((np.add.reduceat(narrowness[gap], heads) / passes) ** -0.5).repeat(passes)

    best, width = np.full(len(rows), -np.inf), np.zeros(len(rows))
    np.maximum.at(best, gap, evidence)
    winners = evidence == best[gap]
    width[gap[winners]] = usual[winners]
    return Strips(best[:count], width[:count], (np.bincount(gap, blocked > 0) / np.bincount(gap))[:count])


class _Grid:
    """Cells are numbered down each column in turn. `ink` lists those along the middle of a word."""

    def __init__(self, words: Spans, size: float) -> None:
        self._left, self._top = words.left.min() - size, words.y.min()
        width, depth = words.right.max() + size - self._left, words.y.max() - self._top + size
        self._size = max(size, (width * depth / _AREA_A_WORD / len(words)) ** 0.5)
        # Empty rows above and below keep a strip from running on into the next column.
        self._margin = int(_VOID * _ROWS) + 1
        self.rows = int(depth * _ROWS / self._size) + 2 * self._margin
        word, column = ranges(self.column(words.left), self.column(words.right))
        ink = np.zeros((int(width * _COLUMNS / self._size) + 3) * self.rows, bool)
        ink[column * self.rows + self.row(words.y)[word]] = ink[0] = ink[-1] = True
        self.ink = ink.nonzero()[0]

    def column(self, x: Floats) -> Ints:
        return ((x - self._left) * (_COLUMNS / self._size) + 0.5).astype(int)

    def row(self, y: Floats) -> Ints:
        return ((y - self._top) * (_ROWS / self._size)).astype(int) + self._margin
