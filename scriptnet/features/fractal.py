"""Box-counting dimensions of a word and of its contours."""

import cv2
import numpy as np

from scriptnet.arrays import Mask


def dimension(shape: Mask, sizes: int = 5) -> float:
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
    """The outline seen from above, as one unbroken curve, so that each step down adds to its length."""
    curve = np.zeros(ink.shape, np.uint8)
    columns = np.flatnonzero(ink.any(axis=0))
    if len(columns):
        points = np.column_stack([columns, (ink > 0).argmax(axis=0)[columns]]).astype(np.int32)
        cv2.polylines(curve, [np.vstack([points, points[-1:]])], False, 1)
    return curve > 0


def lower_contour(ink: Mask) -> Mask:
    return upper_contour(ink[::-1])[::-1]
