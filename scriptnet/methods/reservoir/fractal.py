"""Box-counting dimensions of a word and of its contours."""

import cv2
import numpy as np

from scriptnet.arrays import Mask


def dimension(shape: Mask, sizes: int = 3) -> float:
    """The slope of log(boxes that hold ink) against log(1 / side), for sides 1, 2, 4 and so on."""
    boxes = shape > 0
    if not boxes.any():
        return 0.0
    counts = [np.count_nonzero(boxes)]
    for _ in range(sizes - 1):
        even = np.zeros((boxes.shape[0] + boxes.shape[0] % 2, boxes.shape[1] + boxes.shape[1] % 2), bool)
        even[: boxes.shape[0], : boxes.shape[1]] = boxes
        pairs = even[::2] | even[1::2]
        boxes = pairs[:, ::2] | pairs[:, 1::2]
        counts.append(np.count_nonzero(boxes))
    steps = np.arange(sizes) - (sizes - 1) / 2
    return float(-steps @ np.log2(counts) / (steps @ steps))


def contour(ink: Mask) -> Mask:
    """Ink that has paper above, below or beside it."""
    cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    inner = cv2.erode((ink > 0).astype(np.uint8), cross, borderType=cv2.BORDER_CONSTANT, borderValue=0)
    return (ink > 0) & (inner == 0)


def upper_contour(ink: Mask) -> Mask:
    """The topmost ink of each column."""
    return (ink > 0) & (np.cumsum(ink > 0, axis=0) == 1)


def lower_contour(ink: Mask) -> Mask:
    return upper_contour(ink[::-1])[::-1]
