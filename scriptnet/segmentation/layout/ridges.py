"""Traces the ridges of blurred ink, which follow the middles of lines however they slope or curve."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.segmentation.ink.binarise import box

ROWS = 5  # grid rows to a letter's height; a column is one letter's height wide
_NOWHERE = 30_000  # rows; the distance to a ridge in a column that has none
_FAINTEST = 0.04  # of a usual ridge's density; a lone full stop has less
_BLUR = 0.17  # of the lines' pitch, or of two letters' height
_SHADED = 0.25  # of a strong ridge; a fainter one close to it is that line's row of signs or descenders
_CLOSE = 2.3  # letter heights, centred on the faint ridge
_VALLEY = 1.05  # an echo so much above the lowest before it is the next line's


def find_ridges(density: Floats, walls: Mask | None) -> Ints:
    """A raster like `density` with each ridge's number, from 1, along its crest. None crosses a wall."""
    blurred = _blur(density, walls)
    peaks = np.zeros(density.shape, bool)
    peaks[1:-1] = (blurred[1:-1] > blurred[:-2]) & (blurred[1:-1] >= blurred[2:])
    peaks &= blurred > _FAINTEST * float(blurred.ravel() @ density.ravel()) / density.sum()
    peaks &= blurred > _SHADED * cv2.dilate(blurred, box(1, _CLOSE * ROWS + 1))
    peaks &= cv2.dilate(density, box(7, ROWS + 1)) > 0
    if walls is not None:
        peaks &= walls == 0
    column, row = np.nonzero(peaks.T)
    ridges = np.zeros(density.shape, np.int32)
    if len(row):
        ridges[row, column] = _chain(column, row) + 1
    return ridges


def nearest(labels: Ints, cells: Ints) -> tuple[Ints, Ints]:
    """For each of the cells, the nearest label straight above or below, and how many rows away it is."""
    rows, columns = labels.shape
    by_column, stride = labels.T.ravel(), rows + _NOWHERE
    on = np.flatnonzero(by_column > 0)
    if not len(on):
        return np.zeros_like(cells), np.full_like(cells, _NOWHERE)
    places, targets = on // rows * stride + on % rows, cells % columns * stride + cells // columns
    chosen = _closest(places, targets)
    return by_column[on[chosen]], np.abs(places[chosen] - targets)


def _closest(places: Ints, targets: Ints) -> Ints:
    """Indices into the sorted `places`. Ties go up: signs hang further below a line than they rise."""
    after = np.minimum(np.searchsorted(places, targets), len(places) - 1)
    before = np.maximum(after - 1, 0)
    return np.where(np.abs(places[before] - targets) <= np.abs(places[after] - targets), before, after)


def follow(previous: Ints) -> Ints:
    """Number, from 0, the chains in which each item names the one before it, and the first itself."""
    for _ in range(len(previous).bit_length()):
        previous = previous[previous]
    return (np.cumsum(previous == np.arange(len(previous))) - 1)[previous]


def _chain(column: Ints, row: Ints) -> Ints:
    """Link peaks in neighbouring columns that are each other's closest, so that ridges never fork."""
    stride = int(row.max()) + 100
    place = column * stride + row
    left, right, own = _closest(place, place - stride), _closest(place, place + stride), np.arange(len(place))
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
