"""Fades out the security pattern of a card or a certificate, which is paler than the writing on it."""

import cv2

from scriptnet.arrays import Grey, Mask, quantile
from scriptnet.segmentation.ink.binarise import box
from scriptnet.segmentation.ink.binarised import BinarisedPage, turn

_MIN_DEPTH = 0.17  # of the paper's brightness; a paler pattern does not pass for ink
_ALL_OVER = 0.7  # of the ground between the lines is near such ink, unlike that of a ruled page
_PALER = 1.3  # times than the writing
_MIN_GROUND = 50  # cells


def without_pattern(page: BinarisedPage, lines: Mask) -> Grey | None:
    """The full-size patch without the pattern, or None where it has none. `lines` marks the map's cells."""
    depth = cv2.dilate(page.inked.depth, box(3, 3))[::2, ::2]
    ground = depth[cv2.dilate(lines, box(7, 7))[::2, ::2] == 0]
    if len(ground) < _MIN_GROUND or quantile(ground, 1 - _ALL_OVER) < _MIN_DEPTH:
        return None
    tone = quantile(ground, _ALL_OVER)
    if _PALER * tone > cv2.mean(depth, lines[::2, ::2].copy())[0]:
        return None
    paper = cv2.resize(turn(page.inked.paper, -page.rotation % 360), page.grey.shape[::-1])
    return cv2.divide(page.grey, paper, scale=255 / (1 - tone))
