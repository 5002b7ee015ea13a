"""Separates writing from rules, frames, borders and pictures."""

import cv2
import numpy as np

from scriptnet.arrays import Mask
from scriptnet.segmentation.binarise import box
from scriptnet.segmentation.marks import Marks


def find_clutter(marks: Marks, size: float) -> Mask:
    width, height = marks.width, marks.height
    return (height > 6 * size) | ((width > 5 * size) & (marks.area < 0.2 * size * width) & (marks.runs < 0.4 * width))
