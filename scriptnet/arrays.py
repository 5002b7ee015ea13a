"""Names for the kinds of array that pass between stages, and a few functions that every stage needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# OpenCV's type stubs do not keep the element type, so these document it and do not enforce it.
Grey = NDArray[Any]  # uint8, rows by columns, dark ink on light paper
Colour = NDArray[Any]  # uint8, rows by columns by red, green and blue
Mask = NDArray[Any]  # uint8 or bool, rows by columns, non-zero is ink
Floats = NDArray[Any]
Ints = NDArray[Any]


def quantile(values: Floats, share: float = 0.5) -> float:
    """As `np.quantile`, which is slow on small arrays and makes a cold start import `numpy.ma`."""
    flat = values.flatten()
    low, part = divmod(share * (len(flat) - 1), 1)
    pair = [int(low), int(low) + (part > 0)]
    flat.partition(pair)
    return float(flat[pair[0]]) * (1 - part) + float(flat[pair[1]]) * part


def weighted_quantile(values: Floats, weights: Floats, share: float = 0.5) -> float:
    order = values.argsort()
    total = weights[order].cumsum()
    return float(values[order[total.searchsorted(share * total[-1])]])


def ranges(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Every number of each range, and before them the range that each belongs to."""
    counts = np.maximum(ends - starts, 0)
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) + (starts + counts - counts.cumsum())[owners]


def upright(boxes: Floats, rotation: int) -> Floats:
    """Boxes, one a row, on their page once it is turned clockwise by `rotation`, but for a shift."""
    for _ in range(rotation // 90):
        boxes = boxes[:, (3, 0, 1, 2)] * (-1, 1, -1, 1)
    return boxes
