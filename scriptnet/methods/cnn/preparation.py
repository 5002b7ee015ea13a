"""Turns a crop into the network's input. Training and identifying both go through here."""

import math
from functools import lru_cache

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints
from scriptnet.description import STRIP_HEIGHT, WIDTH_STEP

HEIGHT = STRIP_HEIGHT
MAX_WIDTH = 2048  # pixels; a longer crop is squeezed, which bounds the memory
CELL = 4  # the network says for every so many pixels whether a space falls there
# The strip spans this many standard deviations of the ink's rows. Unlike the box, that measure
# barely moves for a loose crop, a long tail or a piece of the next line.
_SPREADS = 4.7


def prepare(crop: Grey) -> Grey:
    """A strip HEIGHT high and a multiple of WIDTH_STEP wide: paper is 0, the darkest ink 255."""
    return place(crop)[0]


def place(crop: Grey, roughly: bool = False) -> tuple[Grey, int, int]:
    """The strip, and the column at which the crop starts in it, and how many it fills.

    Scaling `roughly` is quicker, and does for a network that starts from squares of four pixels.
    """
    darkest, lightest, _, _ = cv2.minMaxLoc(crop)
    if lightest == darkest:
        return np.zeros((HEIGHT, WIDTH_STEP), np.uint8), 0, WIDTH_STEP
    ink = cv2.threshold(crop, darkest + 0.6 * (lightest - darkest), 1, cv2.THRESH_BINARY_INV)[1]
    height, width = crop.shape
    counts = cv2.reduce(ink, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S)
    total, first, second = _powers(height).dot(counts).ravel().tolist()
    centre, spread = first / total + 0.5, math.sqrt((second * total - first * first) / total**2)
    # The floors keep a dot or a dash from being blown up into a slab.
    span = max(_SPREADS * spread, 12, min(width / 8, 24))
    top, bottom = max(0, round(centre - span / 2)), min(height, round(centre + span / 2))
    scale = HEIGHT / span
    rows = min(HEIGHT, max(1, round((bottom - top) * scale)))
    above = min(HEIGHT - rows, max(0, round(HEIGHT / 2 - (centre - top) * scale)))
    # Rounding down squeezes a long word a little, which costs less time than padding it.
    room = min(MAX_WIDTH, max(1, math.ceil(width * scale * 0.92 / WIDTH_STEP)) * WIDTH_STEP)
    columns = min(room, max(1, round(width * scale)))
    left = (room - columns) // 2
    small = _resize(crop[top:bottom], columns, rows, scale, roughly)
    darkest, lightest, _, _ = cv2.minMaxLoc(small)
    gain = 255 / max(lightest - darkest, 1)
    strip = np.zeros((HEIGHT, room), np.uint8)
    cv2.convertScaleAbs(small, strip[above : above + rows, left : left + columns], gain, -lightest * gain)
    return strip, left, columns


@lru_cache(256)
def _powers(rows: int) -> Ints:
    return np.arange(rows, dtype=np.int64) ** np.arange(3)[:, None]


def _resize(image: Grey, width: int, height: int, scale: float, roughly: bool) -> Grey:
    """Linear sampling skips thin strokes below half size; halving by area is exact and fast."""
    if scale >= (0.35 if roughly else 0.7):
        return cv2.resize(image, (width, height), interpolation=cv2.INTER_LINEAR)
    if scale < 0.3:
        return cv2.resize(image, (width, height), interpolation=cv2.INTER_AREA)
    double = cv2.resize(image, (width * 2, height * 2), interpolation=cv2.INTER_LINEAR)
    return cv2.resize(double, (width, height), interpolation=cv2.INTER_AREA)
