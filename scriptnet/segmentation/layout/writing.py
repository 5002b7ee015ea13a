"""Judges whether what was grouped into words and lines is writing at all."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.marks import Marks, group_quantile, weighted_quantile
from scriptnet.segmentation.ink.sheet import Sheet
from scriptnet.segmentation.regions import Text


def is_writing(sheet: Sheet, text: Text) -> Mask:
    """Which words to keep. The rest are specks, edges, pictures or noise."""
    words, line, size = text.words, text.line, text.size
    width, height = words.width, words.height
    crossings, fill = words.runs / height, words.area / (width * height)
    tall = (np.where(height > 2 * size, words.body, height) if (height > 2 * size).any() else height) / size
    depth = sheet.under(words, sheet.inked.depth)
    strength = depth / weighted_quantile(depth, words.runs * depth**2)

    # Each fault is 1 at the limit for writing, which has thin strokes in low rows on bare, clean, even paper.
    # Blurred words may be solid too, but they are long.
    solid = (words.area / words.runs - 2) / np.maximum(height, width / 1.5) / 0.46
    misshapen = np.maximum(solid, tall / (2.3 if words.count > 4 else 3))  # few words give a poor size
    soiled = _soil(sheet, words, size, depth)
    neat = (tall < 1.9) & (crossings > 2.5) & (width > 1.5 * height)
    if words.count > 15 and words.runs[neat].sum() > 0.6 * words.runs.sum():
        soiled /= 2.5  # poor paper is forgiven where most of the page looks like words
    fault = np.maximum(misshapen, soiled)

    blurred = (np.abs(tall - 1.1) < 0.4) & (width > 2 * height) & (np.abs(fill - 0.62) < 0.25)
    lettered = blurred | ((crossings > 1.4) & (words.runs > 0.5 * width) & (fill > 0.04))
    lettered &= (height > 0.5 * size) & (strength > 0.45) & (misshapen < 1)
    sure = lettered & (crossings > 2.5)
    # Half of a line must be at fault, so one word in the edge of a shadow does no harm.
    good = group_quantile(fault, words.runs, line, text.lines) < 1
    good &= np.bincount(line, lettered * width / size) > 0.5
    left, top, right, bottom = words.image_boxes
    rows, columns = sheet.small.shape
    flawless = np.bincount(line, (sure & (fault < 0.75)) * width / size)
    good |= flawless > 3
    weight = words.runs * strength**3
    if weight[good[line]].sum() < 0.5 * weight.sum():
        # Amid a picture or noise, only a line of mostly flawless words is believed.
        good = flawless > np.maximum(3, 0.5 * np.bincount(line, width / size))
    elif words.count > 20:
        # A lone 1 or I is one stroke, so it must be exactly like the page's other letters.
        stroke = (np.abs(tall - 1.2) < 0.4) & (strength > 0.8) & (fault < 0.9) & (fill > 0.25)
        stroke &= (width > 0.2 * size) & (left > size) & (right < columns - size)
        good |= np.bincount(line, ~stroke) == 0

    keep = good[line] & (strength > 0.35) & ((fault < 1.5) | sure)
    keep &= height > np.where(crossings > 1.8, 0.3, 0.5) * size
    cut_off = ((top == 0) | (bottom == rows)) & (height < 0.8 * size)
    keep &= ~cut_off | ~(keep & ~cut_off).any()
    # One big, heavy, squarish shape, alone on a page, is a drawing.
    return keep & ((keep.sum() > 1) | (width > 1.5 * height) | (height * sheet.factor < 250) | (fill < 0.25))


def _soil(sheet: Sheet, words: Marks, size: Floats, depth: Floats) -> Floats:
    """The worst fault of the paper around each word: little of it bare, a dark grain, or uneven light."""
    reach = 0.7 * size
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
    uneven = np.sqrt(np.maximum(square - paper**2, 0)) / paper
    crowded = np.minimum(0.1, (size / 40) ** 2) / (bare + 0.01)
    return np.maximum(crowded, np.maximum(haze / 0.2, uneven / 0.17) / (depth + 0.01))
