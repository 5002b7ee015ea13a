"""Runs of ink along rows and columns."""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from scriptnet.arrays import Ints, Mask


def row_runs(mask: Mask) -> tuple[Ints, Ints, Ints]:
    """The row, first column and end column (exclusive) of every run, in reading order."""
    padded = np.zeros((mask.shape[0], mask.shape[1] + 2), bool)
    padded[:, 1:-1] = mask
    rows, columns = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), mask.shape[1] + 1)
    return rows[::2], columns[::2], columns[1::2]


def spans(flags: ArrayLike) -> tuple[Ints, Ints]:
    """The starts and ends (exclusive) of the runs in one row."""
    return row_runs(np.asarray(flags)[None])[1:]


def horizontal_runs(ink: Mask, length: int) -> Mask:
    """Only the ink that lies in a horizontal run of at least `length` pixels."""
    return _open(ink, 1, length)


def vertical_runs(ink: Mask, length: int) -> Mask:
    """Only the ink that lies in a vertical run of at least `length` pixels."""
    return _open(ink, length, 1)


def within(mask: Mask, rows: slice) -> Mask:
    """A copy with everything outside `rows` wiped."""
    kept = np.zeros_like(mask)
    kept[rows] = mask[rows]
    return kept


def _open(ink: Mask, height: int, width: int) -> Mask:
    # cv2.MORPH_OPEN shifts the result for a kernel of even length, and takes the border for ink.
    kernel = np.ones((height, width), np.uint8)
    starts = cv2.erode(ink, kernel, anchor=(0, 0), borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
    return cv2.dilate(starts, kernel, anchor=(width - 1, height - 1))
