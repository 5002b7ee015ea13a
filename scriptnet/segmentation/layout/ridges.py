"""Traces the ridges of blurred ink, which follow the middles of lines however they slope or curve."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.segmentation.ink.binarise import box
from scriptnet.segmentation.measures import SOME, TOWERING

ROWS = 5  # grid rows to a letter's height; a column is one letter's height wide
_NOWHERE = 30_000
_FAINTEST = 0.04  # of a usual ridge's density; a lone full stop has less
_BLUR = 0.17  # of the lines' pitch, or of two letters' height
_VALLEY = 1.05  # an echo so much above the lowest before it is the next line's


def find_ridges(density: Floats, walls: Mask | None) -> Ints:
    """A raster like `density` with each ridge's number, from 1, along its crest. None crosses a wall."""
    blurred = _blur(density, walls)
    peaks = np.zeros(density.shape, bool)
    peaks[1:-1] = (blurred[1:-1] > blurred[:-2]) & (blurred[1:-1] >= blurred[2:])
    peaks &= blurred > _FAINTEST * float(blurred.ravel() @ density.ravel()) / density.sum()
    # A faint ridge close to a strong one is that line's row of signs or descenders.
    peaks &= blurred > SOME * cv2.dilate(blurred, box(1, TOWERING * ROWS + 1))
    peaks &= cv2.dilate(density, box(7, ROWS + 1)) > 0
    if walls is not None:
        peaks &= walls == 0
    column, row = np.nonzero(peaks.T)
    ridges = np.zeros(density.shape, np.int32)
    if len(row):
        ridges[row, column] = _chain(column, row) + 1
    return ridges


def nearest(labels: Ints) -> tuple[Ints, Ints]:
    """For each cell, the nearest label straight above or below, and how many rows away it is."""
    rows, columns = labels.shape
    row = np.arange(rows, dtype=np.int32)[:, None]
    on = labels > 0
    above = np.maximum.accumulate(np.where(on, row, -_NOWHERE), axis=0)
    below = np.minimum.accumulate(np.where(on, row, rows + _NOWHERE)[::-1], axis=0)[::-1]
    # Ties go up: signs hang further below a line than they rise above it.
    chosen = np.where(row - above <= below - row, above, below)
    return labels.take(chosen * columns + np.arange(columns), mode="clip"), np.abs(chosen - row)


def follow(previous: Ints) -> Ints:
    """Number, from 0, the chains in which each item names the one before it, and the first itself."""
    for _ in range(len(previous).bit_length()):
        previous = previous[previous]
    return (np.cumsum(previous == np.arange(len(previous))) - 1)[previous]


def _chain(column: Ints, row: Ints) -> Ints:
    """Link peaks in neighbouring columns that are each other's closest, so that ridges never fork."""
    stride = int(row.max()) + 100
    place = column * stride + row

    def closest(target: Ints) -> Ints:
        after = np.minimum(np.searchsorted(place, target), len(place) - 1)
        before = np.maximum(after - 1, 0)
        return np.where(np.abs(place[before] - target) <= np.abs(place[after] - target), before, after)

    left, right, own = closest(place - stride), closest(place + stride), np.arange(len(place))
    return follow(np.where((right[left] == own) & (np.abs(place[left] + stride - place) <= 3), left, own))


def _blur(density: Floats, walls: Mask | None) -> Floats:
    """Blur far along the lines, but not through walls, and across them as far as their pitch allows."""
    if walls is None:
        along = cv2.blur(cv2.blur(density, (5, 1)), (5, 1))
    else:
        along, passable = density, 1 - walls.astype(np.float32)
        for _ in range(6):
            along = cv2.blur(along, (3, 1)) * passable
    sigma = _BLUR * min(2 * ROWS, _pitch(along))
    return cv2.GaussianBlur(along, (1, 4 * ROWS + 1), sigmaX=0, sigmaY=sigma, borderType=cv2.BORDER_CONSTANT)


def _pitch(along: Floats) -> float:
    """Rows from one line to the next, where that is less than three letters' height."""
    flat, width = along.ravel(), along.shape[1]
    echo = np.array(
        [flat[lag * width :] @ flat[: -lag * width] for lag in range(1, min(3 * ROWS, len(along)))]
    )
    peaks = np.flatnonzero((echo[1:-1] > echo[:-2]) & (echo[1:-1] >= echo[2:])) + 2
    # Scripts with a heavy top and foot echo within a line too, but with no real valley before.
    peaks = peaks[echo[peaks - 1] > _VALLEY * np.minimum.accumulate(echo)[peaks - 1]]
    return float(peaks[peaks >= ROWS].min(initial=3 * ROWS))
