"""Gathers marks into lines along the ridges of the ink, and cuts apart lines that touch."""

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks, extremes
from scriptnet.segmentation.layout.ridges import ROWS, find_ridges, follow, nearest

MAX_JOINED = 1500  # ridges; joining compares every pair
_ADRIFT = 1.7  # letter heights from its ridge, beyond which no subscript hangs
_STRAY = 1.1  # and no dot, unless it lies by a letter
_BY_LETTER = 0.7  # letter heights within which it does
_DOT = 0.4  # letter heights; dots and small signs are lower
_LEAN_UP = 0.15  # letter heights in favour of the line above, since signs hang further than they rise
_TWO_LINES = 1.5  # letter heights; a taller mark that lies on two ridges is cut between them
_TALLEST_LETTER = 4.5  # letter heights; a taller mark is several lines that touch
_LONE_LETTER = 0.7  # letter heights
_FIRM = 0.25  # of its runs on its best ridge: with so many on another, a mark lies on both
_SPURIOUS = 0.6  # of a ridge; if so much runs through the marks of a stronger one, it is no line


def ridge_lines(marks: Marks, size: float, gutters: Floats) -> Ints:
    """The line of each run, or -1 for ink that belongs to none."""
    grid = Grid.over(marks, size, size / ROWS)
    cells = grid.cells(marks.u, marks.v)
    walls = grid.cover(gutters.T) if len(gutters) else None
    if walls is not None:
        _step_off_walls(marks, cells, gutters, walls)
    # Long runs count for little, so that a headline does not pull the ridge up to itself.
    ridges = find_ridges(grid.total(cells, np.sqrt(marks.length)), walls)
    count = int(ridges.max()) + 1
    crest = ridges.copy()
    crest[1:] = np.maximum(crest[1:], ridges[:-1])
    crest[:-1] = np.maximum(crest[:-1], ridges[1:])
    mark, ridge, votes = _votes(marks, crest.take(cells), count)
    real = ~_spurious(marks, mark, ridge, votes, count, size)
    mark, ridge, votes = (values[real[ridge]] for values in (mark, ridge, votes))
    ridges *= real[ridges]

    line, most = np.zeros((2, marks.count), np.intp)
    line[mark], most[mark] = ridge, votes
    seated = line[marks.mark]
    firm = votes >= np.maximum(_FIRM * most[mark], size / 2)
    shared = (np.bincount(mark[firm], minlength=marks.count) > 1) & (marks.height > _TWO_LINES * size)
    if shared.any():
        cut = np.flatnonzero(shared[marks.mark])
        between, distance = nearest(ridges, cells[cut])
        seated[cut] = np.where(distance < 3 * ROWS, between, seated[cut])

    # Subscripts and large signs go to the nearest ridge, with a lean to the one above.
    loose = line == 0
    between, distance = nearest(ridges, grid.cells(marks.centres[0], marks.centres[1] - _LEAN_UP * size))
    line = np.where(distance <= _ADRIFT * ROWS, between, 0)
    # Dots can lie further from their own line than from the next, but keep close to their letter.
    dots = loose & (marks.height < _DOT * size) & (distance > _BY_LETTER * ROWS)
    if dots.any():
        letters = np.zeros_like(ridges)
        letters.ravel()[cells] = seated
        close = distance[dots] <= _STRAY * ROWS
        beside, distance = nearest(letters, grid.cells(*marks.centres[:, dots]))
        line[dots] = np.where(distance <= _BY_LETTER * ROWS, beside, line[dots] * close)
    # A lone digit between two gutters is too faint for a ridge, and is a line of its own.
    lone = loose & (line == 0) & (marks.height > _LONE_LETTER * size)
    line[lone] = count + np.arange(lone.sum())
    lines = _joined(ridges, count, walls)
    lines = np.append(lines, lines.max() + 1 + np.arange(lone.sum()))
    return lines[np.where(seated, seated, line[marks.mark])] - 1


def _step_off_walls(marks: Marks, cells: Ints, gutters: Floats, walls: Mask) -> None:
    """Move ink that shares a cell with a gutter to the next cell on its own side."""
    at = np.flatnonzero(walls.take(cells))
    offsets = marks.u[at, None] - (gutters[:, 0] + gutters[:, 2]) / 2
    beyond = np.maximum(gutters[:, 1] - marks.v[at, None], marks.v[at, None] - gutters[:, 3]).clip(min=0)
    side = np.sign(offsets[np.arange(len(at)), (np.abs(offsets) + beyond).argmin(axis=1)]).astype(np.intp)
    for _ in range(2):
        cells[at] += side * walls.take(cells[at])


def _votes(marks: Marks, ridge: Ints, count: int) -> tuple[Ints, Ints, Ints]:
    """Each mark and ridge that share runs, and how many; those with the most come last."""
    at = np.flatnonzero(ridge > 0)
    mark, ridge = marks.mark[at], ridge[at]
    # Nearly every mark lies on one ridge, so only the runs on a second need sorting.
    first = np.zeros(marks.count, np.intp)
    first[mark] = ridge
    other = first[mark] != ridge
    keys, votes = np.unique(mark[other] * count + ridge[other], return_counts=True)
    seated = np.flatnonzero(first)
    keys = np.concatenate([keys, seated * count + first[seated]])
    votes = np.concatenate([votes, np.bincount(mark[~other], minlength=marks.count)[seated]])
    order = np.argsort(votes, kind="stable")
    return *np.divmod(keys[order], count), votes[order]


def _spurious(marks: Marks, mark: Ints, ridge: Ints, votes: Ints, count: int, size: float) -> Mask:
    """Ridges that mostly run through marks of a stronger one, as happens within tall letters."""
    strength = np.bincount(ridge, votes, count)
    strongest = extremes(strength[ridge], strength[ridge], mark, marks.count)[1]
    shared = (strongest[mark] > strength[ridge]) & (marks.height[mark] < _TALLEST_LETTER * size)
    return np.bincount(ridge, votes * shared, count) >= _SPURIOUS * strength


def _joined(ridges: Ints, count: int, walls: Mask | None) -> Ints:
    """The line of each ridge: one that starts about where another ends carries it on."""
    own = np.arange(count)
    column, row = np.nonzero(ridges.T)
    if not 2 < count <= MAX_JOINED or not len(row):
        return own
    first, last = extremes(np.arange(len(row)), np.arange(len(row)), ridges[row, column], count)
    present = np.flatnonzero(last >= 0)
    first, last = first[present], last[present]
    across, down = column[first] - column[last, None], np.abs(row[first] - row[last, None])
    onward = (column[first] > column[first, None]) & (column[last] > column[last, None])
    fits = onward & (across >= -2) & (across <= 6) & (down <= ROWS)
    if walls is not None:
        before = np.cumsum(walls, axis=1)
        fits &= before[row[last, None], column[first]] == before[row[last], column[last]][:, None]
    cost = np.where(fits, np.abs(across) + 2 * down, 999)
    earlier = cost.argmin(axis=0)
    later = np.arange(len(present))
    linked = (cost.argmin(axis=1)[earlier] == later) & fits[earlier, later]
    own[present[linked]] = present[earlier[linked]]
    return follow(own)
