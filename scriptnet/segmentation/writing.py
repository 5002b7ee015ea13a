"""Judges whether what was grouped into words and lines is writing at all."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask
from scriptnet.segmentation.binarise import CELL
from scriptnet.segmentation.marks import Marks, group_quantile, weighted_quantile
from scriptnet.segmentation.regions import Text
from scriptnet.segmentation.sheet import Sheet


def is_writing(sheet: Sheet, text: Text, size: float) -> Mask:
    """Which words to keep: the rest are specks, show-through, edges, or parts of pictures and noise."""
    words, line = text.words, text.line
    width, height = words.width, words.height
    depth = sheet.under(words, sheet.inked.depth)
    pallor = depth / weighted_quantile(depth, words.runs * depth**2)
    bare, haze, uneven = _surroundings(sheet, words, 0.7 * size)
    crossings, fill = words.runs / height, words.area / (width * height)
    tall = np.where(height > 2 * size, words.body, height) if (height > 2 * size).any() else height
    tall = tall / size
    # Blurred words may be solid too, but they are long.
    solid = (words.area / words.runs - 2) / np.maximum(height, width / 1.5)
    # Each is 1 at the limit for writing: pictures lack bare, clean, even paper, thin strokes and low rows.
    crowded = min(0.1, (size / 40) ** 2) / (bare + 0.01)
    faults = np.array([crowded, haze / depth / 0.2, uneven / depth / 0.17, solid / 0.46, tall / 2.3])
    # Poor paper is forgiven where most of a page is long, low rows of intricate words.
    neat = (tall < 1.9) & (crossings > 2.5) & (width > 1.5 * height)
    if words.count > 15 and words.runs[neat].sum() > 0.6 * words.runs.sum():
        faults[:3] /= 2.5
    ink = np.bincount(line, words.runs)
    # Half of a line must be at fault, so one word in the edge of a shadow does no harm.
    fault = group_quantile(faults.max(axis=0), words.runs, line, text.lines)

    left, top, right, bottom = words.image_boxes
    rows, columns = sheet.small.shape
    blurred = (np.abs(tall - 1.1) < 0.4) & (width > 2 * height) & (np.abs(fill - 0.62) < 0.25)
    lettered = (height > 0.5 * size) & ((crossings > 1.4) | blurred) & (pallor > 0.45) & (faults[3] < 1)
    lettered &= (fill > 0.04) & ((words.runs > 0.5 * width) | blurred)
    # A lone 1 or I is one stroke, so it must be exactly like the page's other letters.
    stroke = (np.abs(tall - 1.2) < 0.4) & (pallor > 0.8) & (faults.max(axis=0) < 0.9) & (width > 0.2 * size)
    stroke &= (left > size) & (right < columns - size) & (fill > 0.25)
    good = (fault < 1) & (np.bincount(line, width * lettered) > 0.5 * size)
    if ink[good].sum() < 0.5 * ink.sum():
        # Amid a picture or noise, only a long and flawless line is believed.
        good &= (fault < 0.7) & (np.bincount(line, width * (lettered & (crossings > 2.5))) > 6 * size)
    elif words.count > 20:
        good |= np.bincount(line, stroke) == np.bincount(line)

    keep = (
        good[line] & (pallor > 0.35) & ((height > 0.5 * size) | ((height > 0.3 * size) & (crossings > 1.8)))
    )
    keep &= (faults.max(axis=0) < 1.5) | (lettered & (crossings > 2.5) & (faults[4] < 1.5))
    cut_off = ((top == 0) | (bottom == rows)) & (height < 0.8 * size)
    keep &= ~cut_off | ~(keep & ~cut_off).any()
    # One big squarish shape, alone on a page, is a drawing.
    return keep & ((keep.sum() > 1) | (width > 1.5 * height) | (height * sheet.factor < 250))


def _surroundings(sheet: Sheet, words: Marks, reach: float) -> tuple[Floats, Floats, Floats]:
    """Around each word: the share of bare paper, how dark its grain is, and how its brightness varies."""
    inked = sheet.inked
    rows, columns = inked.bare.shape
    left, top = np.maximum((words.image_boxes[:2] - reach) // CELL, 0).astype(np.intp)
    right, bottom = np.minimum((words.image_boxes[2:] + reach) // CELL + 1, [[columns], [rows]]).astype(
        np.intp
    )
    cells = (right - left) * (bottom - top)

    def mean(sums: Floats) -> Floats:
        return (sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]) / cells

    bare = mean(cv2.integral(inked.bare))
    haze = mean(cv2.integral(inked.depth * inked.bare)) / (bare + 0.01)
    paper, square = map(mean, cv2.integral2(inked.paper))
    return bare, haze, np.sqrt(np.maximum(square - paper**2, 0)) / paper
