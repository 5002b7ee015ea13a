"""Finds the lines and words of a page, with OpenCV and numpy alone."""

from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask
from scriptnet.results import Box, Level
from scriptnet.segmentation.layout import Layout, LineRegion, Region
from scriptnet.segmentation.page import segment_page

__all__ = ["Layout", "LineRegion", "Region", "binarise_crop", "segment"]


def binarise_crop(grey: Grey) -> Mask:
    """The ink of a word or line crop: 1 on strokes, 0 on paper."""
    if grey.size == 0 or int(grey.max()) - int(grey.min()) < 16:
        return np.zeros(grey.shape, np.uint8)
    return cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]


def segment(grey: Grey, level: Level = "page", rotation: int | None = None) -> Layout:
    """Find the lines and words of an image."""
    if level == "page":
        return segment_page(grey, rotation)
    turns = (rotation or 0) // 90
    upright = np.ascontiguousarray(np.rot90(grey, -turns))
    ink = binarise_crop(upright)

    def runs(profile: Mask, gap: float) -> list[tuple[int, int]]:
        at = np.flatnonzero(profile)
        parts = np.split(at, np.flatnonzero(np.diff(at) > gap) + 1)
        return [(int(p[0]), int(p[-1]) + 1) for p in parts if len(p)]

    def cut(box: Box) -> Grey:
        return np.pad(upright[box[1] : box[3], box[0] : box[2]], 2, constant_values=255)

    def back(box: Box) -> Box:
        height, width = upright.shape
        for _ in range(turns):
            box, width, height = (box[1], width - box[2], box[3], width - box[0]), height, width
        return box

    lines = []
    rows = ink.sum(1)
    for top, bottom in runs(rows > 0.03 * rows.max(), 2) if level == "page" else runs(rows, np.inf):
        gap = np.inf if level == "word" else 0.25 * (bottom - top)
        boxes = [(a, top, b, bottom) for a, b in runs(ink[top:bottom].any(0), gap)]
        whole = (boxes[0][0], top, boxes[-1][2], bottom)
        words = tuple(Region(back(box), partial(cut, box)) for box in boxes)
        lines.append(LineRegion(back(whole), partial(cut, whole), 0, words))
    return Layout(rotation or 0, 0.0, tuple(lines))
