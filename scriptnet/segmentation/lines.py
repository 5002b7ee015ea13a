"""Finds lines as ridges of blurred ink, which follow slopes and curves and pass between touching lines."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.segmentation.binarise import box
from scriptnet.segmentation.grid import Grid
from scriptnet.segmentation.marks import Marks, extremes

ROWS = 4  # grid rows to a letter's height; a column is one letter's height wide
REACH = 1.5 * ROWS  # how far from its ridge a vowel sign or subscript may lie


def ridge_lines(marks: Marks, size: float, gutters: Floats) -> Ints:
    """The line of each run, or -1 for ink that belongs to none."""
    grid = Grid.over(marks, size, size / ROWS)
    cells = grid.cells(marks.u, marks.v)
    # Long runs count for little, so that a headline does not pull the ridge up to itself.
    density = grid.total(cells, np.sqrt(marks.length))
    walls = grid.cover(gutters.T) if len(gutters) else None
    blurred = _blur(density, walls)
    peaks = np.zeros(grid.shape, bool)
    peaks[1:-1] = (blurred[1:-1] > blurred[:-2]) & (blurred[1:-1] >= blurred[2:])
    typical = float((blurred * density).sum() / density.sum())
    peaks &= blurred > 0.04 * typical
    # A faint ridge close to a strong one is that line's row of signs or descenders.
    peaks &= blurred > 0.3 * cv2.dilate(blurred, box(1, 2.6 * ROWS))
    # Ridges end where there is no ink for a long way.
    peaks &= cv2.dilate(density, box(7, ROWS + 1)) > 0
    joined = cv2.dilate(peaks.view(np.uint8), np.ones((2, 1), np.uint8))
    if walls is not None:
        joined[walls > 0] = 0
    count, ridges = cv2.connectedComponents(joined)
    ridges *= peaks
    nearest, distance = _nearest(ridges)
    spurious = _spurious(marks, nearest.take(cells), distance.take(cells), count)
    if spurious.any():
        ridges[spurious[ridges]] = 0
        nearest, distance = _nearest(ridges)
    if walls is not None:
        cells = _step_off_walls(marks, grid, cells, gutters, walls)
    return _assign(marks, size, nearest.take(cells), distance.take(cells), count) - 1


def _step_off_walls(marks: Marks, grid: Grid, cells: Ints, gutters: Floats, walls: Mask) -> Ints:
    """Move ink that shares a cell with a gutter to the next cell on its own side."""
    at = np.flatnonzero(walls.take(cells))
    middles = (gutters[:, 0] + gutters[:, 2]) / 2
    offsets = marks.u[at, None] - middles
    side = np.sign(offsets[np.arange(len(at)), np.abs(offsets).argmin(axis=1)]).astype(np.intp)
    cells = cells.copy()
    for _ in range(2):
        cells[at] += side * walls.take(cells[at])
    return cells


def _blur(density: Floats, walls: Mask | None) -> Floats:
    """Blur far along the lines, but not through gutters, and across them as far as their pitch allows."""
    if walls is None:
        along = cv2.blur(cv2.blur(density, (7, 1)), (5, 1))
    else:
        along, open_ = density, 1 - walls.astype(np.float32)
        for _ in range(12):
            along = cv2.blur(along, (3, 1)) * open_
        along = along + density * walls / 8
    sigma = min(0.42 * ROWS, 0.2 * _pitch(along))
    return cv2.GaussianBlur(along, (1, 4 * ROWS + 1), sigmaX=0, sigmaY=sigma, borderType=cv2.BORDER_CONSTANT)


def _pitch(along: Floats) -> float:
    """Rows from one line to the next, where that is less than three letters' height."""
    flat, width = along.ravel(), along.shape[1]
    lags = range(1, min(3 * ROWS, len(along)))
    echo = np.array([flat[lag * width :] @ flat[: -lag * width] for lag in lags])
    peaks = np.flatnonzero((echo[1:-1] > echo[:-2]) & (echo[1:-1] >= echo[2:])) + 2
    # Scripts with a heavy top and bottom echo within a line too, but with no real valley between.
    peaks = peaks[echo[peaks - 1] > 1.25 * np.minimum.accumulate(echo)[peaks - 1]]
    return float(peaks[peaks > ROWS].min(initial=3 * ROWS))


def _nearest(ridges: Ints) -> tuple[Ints, Ints]:
    """For each cell, the nearest ridge straight above or below, and how many rows away it is."""
    rows, columns = ridges.shape
    row = np.arange(rows, dtype=np.int32)[:, None]
    on = ridges > 0
    above = np.maximum.accumulate(np.where(on, row, -9999), axis=0)
    below = np.minimum.accumulate(np.where(on, row, rows + 9999)[::-1], axis=0)[::-1]
    # Ties go up: signs hang further below a line than they rise above it.
    chosen = np.where(row - above <= below - row + 1, above, below)
    return ridges.take(np.clip(chosen, 0, rows - 1) * columns + np.arange(columns)), np.abs(chosen - row)


def _pairs(marks: Marks, ridge: Ints, runs: Mask, count: int) -> tuple[Ints, Ints, Ints]:
    """Each mark and ridge that share some of these runs, and how many; by mark, with the most last."""
    keys, votes = np.unique((marks.mark * count + ridge)[runs], return_counts=True)
    order = np.lexsort((votes, keys // count))
    return keys[order] // count, keys[order] % count, votes[order]


def _spurious(marks: Marks, ridge: Ints, distance: Ints, count: int) -> Mask:
    """Ridges that mostly run through marks of a stronger one, as happens within tall letters."""
    mark, crossed, votes = _pairs(marks, ridge, distance <= 1, count)
    strength = np.bincount(crossed, votes, count)
    strongest = extremes(strength[crossed], strength[crossed], mark, marks.count)[1]
    borrowed = np.bincount(crossed, votes * (strongest[mark] > strength[crossed]), count)
    return borrowed >= 0.65 * strength


def _assign(marks: Marks, size: float, ridge: Ints, distance: Ints, count: int) -> Ints:
    """Give each mark to the ridge that it lies on, or else beside; cut those that lie on two."""
    line = np.zeros(marks.count, np.intp)
    on = distance <= 1
    mark, crossed, votes = _pairs(marks, ridge, on, count)
    line[mark] = crossed
    most = np.zeros(marks.count, np.intp)
    most[mark] = votes
    shared = np.bincount(mark[votes >= np.maximum(0.25 * most[mark], 0.6 * size)], minlength=marks.count) > 1
    shared &= marks.height > 1.6 * size
    mark, beside, _ = _pairs(marks, ridge, (line == 0)[marks.mark] & (distance <= REACH), count)
    line[mark] = beside
    if not shared.any():
        return line[marks.mark]
    return np.where(shared[marks.mark] & (distance <= 2 * REACH), ridge, line[marks.mark])
