"""Lifts ruled lines, underlines and table grids off the writing that touches them."""

import cv2
import numpy as np

from scriptnet.arrays import Mask
from scriptnet.segmentation.binarise import box
from scriptnet.segmentation.marks import Marks


def entangled(marks: Marks, size: float) -> Mask:
    """Marks too long or tall for a word, too sparse for a picture and too intricate for a bare rule."""
    width, height = marks.width, marks.height
    long = (width > 14 * size) | (height > 8 * size)
    thin = marks.area < 0.7 * size * (width + height)
    sparse = marks.area < 0.2 * width * height
    return long & (thin | sparse) & (marks.runs > 2.2 * height + 0.2 * width) & (np.minimum(width, height) > 0.7 * size)


def find_rules(ink: Mask, size: float, skew: float) -> Mask:
    """The pixels of long thin lines, but for those where a stroke crosses."""
    if abs(skew) < 1:
        return _level_rules(ink, size)
    height, width = ink.shape
    matrix = cv2.getRotationMatrix2D((0, 0), -skew, 1)
    corners = matrix[:, :2] @ np.array([[0, width, 0, width], [0, 0, height, height]])
    matrix[:, 2] = -corners.min(axis=1)
    across, down = np.ptp(corners, axis=1).astype(int) + 1
    rules = _level_rules(cv2.warpAffine(ink, matrix, (across, down), flags=cv2.INTER_NEAREST), size)
    back = cv2.warpAffine(rules, matrix, (width, height), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    return cv2.compare(back, 0, cv2.CMP_GT) & ink  # type: ignore[call-overload]


def _level_rules(ink: Mask, size: float) -> Mask:
    return _across(ink, size, 2.5 * size) | cv2.transpose(_across(cv2.transpose(ink), size, 4 * size))


def _across(ink: Mask, size: float, length: float) -> Mask:
    # Stems interrupt a headline every letter, so only a rule is thin for this long at a stretch.
    thin = cv2.subtract(ink, cv2.morphologyEx(ink, cv2.MORPH_OPEN, box(1, max(5, 0.35 * size))))
    band = cv2.dilate(thin, box(3, 3))
    bare = cv2.morphologyEx(band, cv2.MORPH_OPEN, box(length, 1), borderValue=0)
    # From its bare stretches a rule is followed under the words.
    onward = cv2.morphologyEx(cv2.dilate(ink, box(3, 3)), cv2.MORPH_OPEN, box(length, 1), borderValue=0)
    return thin & cv2.dilate(bare, box(10 * size, 3)) & cv2.dilate(onward, box(size, 1))
