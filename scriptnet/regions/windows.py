"""The parts of a page that hold small print, and so get a closer look."""

import cv2
import numpy as np

from scriptnet.arrays import Ints, Mask
from scriptnet.regions.cores import Cores


def windows_around(small: Cores, cell: float, width: int, height: int) -> Ints:
    """Boxes, one a row and none overlapping, that hold these cores with some of the page around them."""
    covered: Mask = np.zeros((int(height / cell) + 2, int(width / cell) + 2), np.uint8)
    covered[(small.y / cell).astype(np.intp), (small.x / cell).astype(np.intp)] = 1
    covered = cv2.dilate(covered, np.ones((3, 3), np.uint8))
    while True:
        stats = cv2.connectedComponentsWithStats(covered)[2][1:]
        if (stats[:, 2] * stats[:, 3] == stats[:, 4]).all():
            break
        for x, y, columns, rows, _ in stats.tolist():
            covered[y : y + rows, x : x + columns] = 1
    boxes = np.hstack((stats[:, :2], stats[:, :2] + stats[:, 2:4])) * cell
    return np.minimum(boxes, (width, height) * 2).astype(np.intp)


def lie_within(cores: Cores, windows: Ints) -> Mask:
    """A cell of the map may overhang the page, and so its window, by a pixel or two."""
    boxes = cores.boxes[:, None]
    inside = (boxes[..., :2] >= windows[:, :2]) & (boxes[..., 2:] <= windows[:, 2:] + 2)
    return np.asarray(np.any(np.all(inside, axis=2), axis=1))
