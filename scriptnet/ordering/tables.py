"""Tells a table from columns of prose, and finds its rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from operator import itemgetter

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile
from scriptnet.ordering.geometry import RuledLines, Spans, firsts
from scriptnet.ordering.lines import Lines
from scriptnet.records import record

# Lengths are in heights of the line's words.
_PROSE_LENGTH, _PROSE_WORDS = 8.5, 5  # a line of prose has this length, or this many words
_LEVEL = 0.35  # how far the middles of cells in one row may differ
_LINED_UP = 0.8  # the share of a column's lines that are level with another column's
_CELL_LINES = 6  # the most lines that cells have on average
_SCATTERED = 1.7  # a step down that skips a line, against the usual one
_ROW_GAP = 1.25  # the step to a new row, against that between the lines of a cell
_SIDE_BY_SIDE = 0.2  # the least share of a table's lines of print that have two cells or more
_NOTE_LINES = 3  # more lines than this with no cell beside them end a table
_SLOPES = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4]) * 0.007  # of rows, to 1.6 degrees


@record
class Passage:
    """Lines in reading order: one list of them, or one for each row of a table."""

    rows: list[list[int]]
    is_table: bool = False


class Columns:
    """Columns of lines that stand side by side, which may be a table's."""

    def __init__(self, lines: Lines, columns: Sequence[Sequence[int]], rules: RuledLines) -> None:
        members = np.concatenate(columns)
        spans = lines.spans.take(members)
        self._slope = _slope_of_rows(spans)
        spans = replace(spans, y=spans.y - self._slope * (spans.left + spans.right) / 2)
        down = spans.y.argsort(kind="stable")
        self._members, self._count, self._rules = members[down], len(columns), rules
        self._sizes = np.array([len(column) for column in columns])
        self._column = np.arange(len(columns)).repeat(self._sizes)[down]
        self._spans, self._lines = spans.take(down), lines

    def parted(self) -> Mask:
        """For each gutter, whether it parts what is read separately, rather than the cells of rows."""
        spans, column = self._spans, self._column
        length = spans.right - spans.left
        words = self._lines.words[self._members]
        long = ((length >= _PROSE_LENGTH * spans.height) & (words > 1)) | (words >= _PROSE_WORDS)
        prose = np.bincount(column, length * long) > np.bincount(column, length) / 2
        prose &= ~self._is_scattered()
        left, right = np.full(self._count, np.inf), np.full(self._count, -np.inf)
        np.minimum.at(left, column, spans.left)
        np.maximum.at(right, column, spans.right)
        # Many lines of prose that reach only halfway across are columns within a column, and no cells.
        halves = np.bincount(column, long & (length < 0.55 * (right - left)[column]))
        nested = halves > np.maximum(2 * _CELL_LINES, np.bincount(column, long) / 2)
        parted = nested[1:] | nested[:-1]
        if self._is_grid:
            return parted
        parted |= prose[1:] & prose[:-1]
        return parted if parted.all() else parted | ~self._lined_up()

    @cached_property
    def is_table(self) -> bool:
        """Whether enough lines have another beside them. The odd word beside a paragraph makes no table."""
        starts = firsts(self._level)
        beside = np.minimum.reduceat(self._column, starts) < np.maximum.reduceat(self._column, starts)
        return bool(beside.sum() >= max(2, len(beside) * _SIDE_BY_SIDE) or self._is_grid)

    def passages(self) -> Iterator[Passage]:
        """The lines row by row and cell by cell. Those that stand alone round a table are titles or notes."""
        level, is_table = self._level, self.is_table
        row = np.concatenate(((0,), self._opens_row(level).cumsum()))[level] if is_table else level
        order = np.lexsort((self._spans.left, level, self._column, row))
        members, columns = self._members[order].tolist(), self._column[order].tolist()
        bounds = pairwise([*firsts(row[order]).tolist(), len(members)])
        by_kind = groupby(bounds, lambda row: is_table and columns[row[0]] != columns[row[1] - 1])
        runs = [(has_cells, [members[start:end] for start, end in rows]) for has_cells, rows in by_kind]
        within = [
            has_cells or (0 < n < len(runs) - 1 and sum(map(len, rows)) <= _NOTE_LINES)
            for n, (has_cells, rows) in enumerate(runs)
        ]
        for tabular, group in groupby(zip(within, runs, strict=True), itemgetter(0)):
            rows = [row for _, (_, rows) in group for row in rows]
            yield from (
                [Passage(rows, True)] if tabular and len(rows) > 1 else (Passage([row]) for row in rows)
            )

    @cached_property
    def _ruled(self) -> Mask:
        """[column, line]: whether a rule crosses the column between the line and the next one down."""
        spans, y = self._spans, self._spans.y
        if not self._rules:
            return np.zeros((self._count, len(y) - 1), bool)
        middles = np.bincount(self._column, spans.left + spans.right)[:, None] / self._sizes[:, None] / 2
        shift = self._slope * middles
        return self._rules.between(middles, y[:-1] + shift, y[1:] + shift)

    @cached_property
    def _is_grid(self) -> bool:
        """Whether rules run across the columns, every few lines."""
        across = quantile(self._ruled.sum(axis=1), 0.4)
        if across < 2 or self._sizes.max() > _CELL_LINES * (across + 1):
            return False
        cell = self._ruled.cumsum(axis=1)[self._column[1:], np.arange(len(self._column) - 1)]
        return np.bincount(cell * self._count + self._column[1:]).max() <= 3 * _CELL_LINES

    def _is_scattered(self) -> Mask:
        """For each column, whether no two of its lines follow each other as those of the fullest do."""
        steps = [np.diff(self._spans.y[self._column == column]) for column in range(self._count)]
        fullest = max(steps, key=len)
        return np.array([len(own) > 0 and own.min() > _SCATTERED * quantile(fullest) for own in steps])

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
        enough = max(1, min(np.sort(self._sizes)[-2] / 3, 8))
        return ((beyond >= _LINED_UP * self._sizes[:, None]) & (beyond >= enough)).any(axis=0)

    @cached_property
    def _level(self) -> Ints:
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
        ruled = self._ruled[:, starts[1:] - 1].mean(axis=0) >= 0.5
        steps = np.diff(spans.y[starts])
        filled = np.count_nonzero(cells, axis=1)
        full = filled >= max(quantile(filled, 0.8), 2)
        if ruled.sum() >= max(2, np.count_nonzero(full) / 3):
            # A pale rule may have been missed.
            is_row_step = (ruled.mean() > 0.5) & (steps > 0.9 * quantile(steps[ruled], 0.25))
            return ruled | (full[1:] & (is_row_step | (figures[1:] & figures[:-1]).any(axis=1)))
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


def _slope_of_rows(spans: Spans) -> float:
    """The slope at which short lines fall into rows best: they tell a page's skew badly, and paper bends."""
    x, step = (spans.left + spans.right) / 2, _LEVEL * float(spans.height.mean())
    if (spans.right - spans.left).mean() > _PROSE_LENGTH * spans.height.mean():
        return 0.0
    gaps = np.diff(np.sort(spans.y - _SLOPES[:, None] * x))
    crowding = (1 - gaps / step).clip(0).sum(axis=1)
    return float(_SLOPES[crowding.argmax()]) if crowding.max() > 1.2 * crowding[0] + 1 else 0.0
