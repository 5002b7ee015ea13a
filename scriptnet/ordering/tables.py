"""Tells a table from columns of prose, and finds its rows."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile
from scriptnet.ordering.geometry import Rules, firsts
from scriptnet.ordering.lines import Lines

# Lengths are in heights of the line's words.
_PROSE_LENGTH, _PROSE_WORDS = 8.5, 5  # a line of prose has this length, or this many words
_LEVEL = 0.35  # how far the middles of cells in one row may differ
_LINED_UP = 0.8  # the share of a column's lines that are level with another column's
_CELL_LINES = 6  # the most lines that cells have on average
_ROW_GAP = 1.25  # the step to a new row, against that between the lines of a cell


class Columns:
    """Columns of lines that stand side by side, which may be a table's."""

    def __init__(self, lines: Lines, columns: Sequence[Sequence[int]], rules: Rules) -> None:
        members = np.concatenate(columns)
        down = lines.spans.y[members].argsort(kind="stable")
        self._members, self._count, self._rules = members[down], len(columns), rules
        self._sizes = np.array([len(column) for column in columns])
        self._column = np.arange(len(columns)).repeat(self._sizes)[down]
        self._spans, self._lines = lines.spans.take(self._members), lines

    def parted(self) -> Mask:
        """For each gutter, whether it parts what is read separately, rather than the cells of rows."""
        spans, column = self._spans, self._column
        length = spans.right - spans.left
        long = (length >= _PROSE_LENGTH * spans.height) | (self._lines.words[self._members] >= _PROSE_WORDS)
        prose = np.bincount(column, length * long) > np.bincount(column, length) / 2
        if self._is_grid():
            return np.zeros(self._count - 1, bool)
        if prose.all():
            return np.ones(self._count - 1, bool)
        return (prose[1:] & prose[:-1]) | ~self._lined_up()

    def rows(self) -> list[list[int]]:
        """The table's lines, row by row and cell by cell."""
        level = self._levels()
        row = np.concatenate(((0,), self._opens_row(level).cumsum()))[level]
        order = np.lexsort((self._spans.left, level, self._column, row))
        members = self._members[order].tolist()
        return [members[start:end] for start, end in pairwise([*firsts(row[order]).tolist(), len(members)])]

    def _ruled_above(self) -> Mask:
        """For each line but the first, whether a rule lies between it and the one before, over both."""
        spans = self._spans
        middle, upper, lower = (spans.left + spans.right) / 2, spans.y[:-1], spans.y[1:]
        return self._rules.between(middle[:-1], upper, lower) & self._rules.between(middle[1:], upper, lower)

    def _is_grid(self) -> bool:
        """Whether rules run across all the columns, every few lines."""
        if not self._rules:
            return False
        spans, y = self._spans, self._spans.y
        outer = [((spans.left + spans.right)[self._column == n]).mean() / 2 for n in (0, self._count - 1)]
        first, last = (self._rules.between(np.full(len(y) - 1, x), y[:-1], y[1:]) for x in outer)
        across = np.count_nonzero(first & last)
        return across >= 2 and self._sizes.max() <= _CELL_LINES * (across + 1)

    def _lined_up(self) -> Mask:
        """For each gutter, whether some column's lines are level with lines on its other side."""
        spans, column, count = self._spans, self._column, self._count
        reach = _LEVEL * spans.height
        windows = np.column_stack(
            (spans.y.searchsorted(spans.y - reach), spans.y.searchsorted(spans.y + reach))
        )
        padded = np.concatenate((column, (0,)))
        first, last = (edge.reduceat(padded, windows.ravel())[::2] for edge in (np.minimum, np.maximum))
        # [column, gutter]: how many of the column's lines have a partner beyond the gutter.
        before, after = (
            np.bincount(column * count + far, None, count**2).reshape(count, -1) for far in (first, last)
        )
        beyond = np.where(
            np.arange(count)[:, None] > np.arange(count - 1),
            before.cumsum(axis=1)[:, :-1],
            self._sizes[:, None] - after.cumsum(axis=1)[:, :-1],
        )
        # A line or two are level with something by chance, where the other columns have many.
        enough = max(2, min(np.sort(self._sizes)[-2] / 3, 8))
        return ((beyond >= _LINED_UP * self._sizes[:, None]) & (beyond >= enough)).any(axis=0)

    def _levels(self) -> Ints:
        """For each line, the number of the line of print that it is part of, across all columns."""
        levels, level, top, tall = [], -1, -np.inf, 0.0
        for y, height in zip(self._spans.y.tolist(), self._spans.height.tolist(), strict=True):
            if y - top > 0.6 * max(tall, height):
                level, top, tall = level + 1, y, height
            levels.append(level)
        return np.array(levels)

    def _opens_row(self, level: Ints) -> Mask:
        """For each line of print but the first, whether it starts a row, rather than carrying cells on."""
        spans, column, starts = self._spans, self._column, firsts(level)
        if len(starts) < 2:
            return np.zeros(0, bool)
        cells = np.zeros((len(starts), self._count), int)
        np.add.at(cells, (level, column), 1)
        figures = np.zeros(cells.shape, bool)
        figures[level, column] = ~self._lines.lettered[self._members]
        ruled = self._ruled_above()[starts[1:] - 1] if self._rules else np.zeros(len(starts) - 1, bool)
        steps = np.diff(spans.y[starts])
        filled = np.count_nonzero(cells, axis=1)
        full = filled >= max(quantile(filled, 0.8), 2)
        if ruled.sum() >= max(2, np.count_nonzero(full) / 2):
            return ruled
        close = steps < 2.2 * quantile(spans.height)
        if full[1:].any():
            close &= steps < 1.1 * quantile(steps[full[1:]])
        tight = steps * _ROW_GAP < quantile(steps[full[1:]], 0.75) if full[1:].any() else close
        wraps = self._wraps(level, cells)
        opens, row = np.ones(len(steps), bool), 0
        for n in (close & ~ruled & (tight | wraps)).nonzero()[0].tolist():
            row = n if opens[n - 1] or not n else row
            repeats = (figures[n + 1] & figures[row : n + 1].any(axis=0)).any()
            opens[n] = repeats or not (tight[n] or filled[n + 1] < filled[row])
        return opens

    def _wraps(self, level: Ints, cells: Ints) -> Mask:
        """For each line of print but the first, whether its first words had no room on the one before."""
        spans, column = self._spans, self._column
        length: Floats = np.zeros(cells.shape)
        np.add.at(length, (level, column), spans.right - spans.left)
        word = np.zeros(cells.shape)
        word[level, column] = self._lines.first_word[self._members] + spans.height
        no_room = (cells[:-1] == 1) & (length[:-1] + word[1:] > length.max(axis=0))
        return (no_room | (cells[1:] == 0)).all(axis=1)
