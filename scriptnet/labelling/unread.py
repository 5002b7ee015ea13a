"""Finds the places where the map saw writing, even faintly, and no word came of it."""

import numpy as np

from scriptnet.arrays import Ints
from scriptnet.regions.cores import Cores

_MIN_AMOUNT = 2  # letter heights of length, times the core's strength; less is a bullet, a sign or a shadow
_MIN_SHARE = 0.2  # of a line; less is its ragged end, or a row of dots within it
_MAX_LEADING = 1.5  # times a line's box; lines further apart get a box each
_CELLS = 400_000  # of the raster on which words are looked up


def unread_boxes(cores: Cores, words: Ints, shape: tuple[int, ...]) -> Ints:
    """One a row. Lines that lie close together share a box, if that stays tight."""
    cell = max((shape[0] * shape[1] / _CELLS) ** 0.5, 1)
    read = np.zeros((int(shape[0] / cell) + 2, int(shape[1] / cell) + 2), np.uint8)
    # A core runs on through the spaces between words.
    spaces = (words[:, 2:] - words[:, :2]).min(axis=1, keepdims=True) * [-0.5, -0.5, 0.5, 0.5]
    for left, top, right, bottom in ((words + spaces) / cell).clip(min=0).astype(np.intp).tolist():
        read[top : bottom + 1, left : right + 1] = 1
    rows, columns = (cores.y / cell).astype(np.intp), (cores.x / cell).astype(np.intp)
    missed = read[rows.clip(max=len(read) - 1), columns.clip(max=read.shape[1] - 1)] == 0
    share = cores.share(missed)
    boxes: list[list[float]] = []
    for core in np.flatnonzero((share > _MIN_SHARE) & (share * cores.amount > _MIN_AMOUNT)):
        points = np.flatnonzero(missed & (cores.core == core))
        x, y, margin = cores.x[points], cores.y[points], cores.height[core] / 2
        _add(boxes, [x.min() - margin, y.min() - margin, x.max() + margin, y.max() + margin])
    return np.reshape(boxes, (-1, 4)).clip(0, shape[::-1] * 2).round().astype(np.intp)


def _add(boxes: list[list[float]], box: list[float]) -> None:
    """Joins the box to a recent one that it lies right under, or else appends it."""
    height = box[3] - box[1]
    for other in boxes[-20:]:
        shared = min(box[2], other[2]) - max(box[0], other[0])
        spanned = max(box[2], other[2]) - min(box[0], other[0])
        if shared > 0.6 * spanned and other[1] <= box[1] < other[3] + _MAX_LEADING * height:
            other[:] = min(box[0], other[0]), other[1], max(box[2], other[2]), max(box[3], other[3])
            return
    boxes.append(box)
