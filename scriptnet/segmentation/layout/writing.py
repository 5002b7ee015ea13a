"""Judges whether what was grouped into words and lines is writing at all."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.marks import Marks, group_quantile, weighted_quantile
from scriptnet.segmentation.ink.sheet import Sheet
from scriptnet.segmentation.measures import (
    CURVED,
    DENSE,
    HEAVY,
    LITTLE,
    MARKEDLY,
    MOST,
    NEARLY_ALL,
    SHORT,
    SPECK,
    TALL,
    TOWERING,
    WORDY,
)
from scriptnet.segmentation.regions import Text

_PALE = 0.4  # of the page's usual ink; paler words show through from the back
_MURKY = 0.18  # of the ink's depth; paper varies less, in grain and in light
_FORGIVEN = 2.5  # poor paper counts so much less where most of the page looks like words
_SURE_LENGTH = 3  # letter heights of flawless words, which no chance makes
_MANY = 15  # words, enough to show what the page's letters are like
_DRAWING = 250  # pixels; a lone, heavy shape that is higher is no word


def is_legible(text: Text) -> Mask:
    """Nothing lower and plainer can be a word, whatever a network makes of it once it is enlarged."""
    words = text.words
    return words.height > np.where(words.runs > 2 * words.height, 2 * SPECK, 0.5) * text.size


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
    solid = 2 * (words.area / words.runs - 2) / np.maximum(height, width / MARKEDLY)
    misshapen, soiled = np.maximum(solid, tall / TOWERING), _soil(sheet, words, size, depth)
    neat = (tall < 2) & (crossings > WORDY) & (width > MARKEDLY * height)
    if words.count > _MANY and words.runs[neat].sum() > MOST * words.runs.sum():
        soiled /= _FORGIVEN
    fault = np.maximum(misshapen, soiled)

    lettered = ((crossings > CURVED) & (2 * words.runs > width)) | ((width > 2 * height) & (fill > HEAVY))
    lettered &= (tall > SHORT) & (strength > 0.5) & (misshapen < 1)
    sure = lettered & (crossings > WORDY)
    # Half of a line must be at fault, so one word in the edge of a shadow does no harm.
    good = (group_quantile(fault, words.runs, line, text.lines) < 1) & (np.bincount(line, lettered) > 0)
    flawless = np.bincount(line, (sure & (fault < NEARLY_ALL)) * width / size)
    good |= flawless > _SURE_LENGTH
    left, top, right, bottom = words.image_boxes
    rows, columns = sheet.small.shape
    weight = words.runs * strength**3
    if 2 * weight[good[line]].sum() < weight.sum():
        # Amid a picture or noise, only a line of mostly flawless words is believed.
        good = flawless > np.maximum(_SURE_LENGTH, np.bincount(line, width / size) / 2)
    elif words.count > _MANY:
        # A lone 1 or I is one stroke, so it must be exactly like the page's other letters.
        stroke = (tall > SHORT) & (tall < TALL) & (strength > NEARLY_ALL) & (fault < 1) & (fill > DENSE)
        stroke &= (width > SPECK * size) & (left > size) & (right < columns - size)
        good |= np.bincount(line, ~stroke) == 0

    keep = good[line] & (strength > _PALE) & ((fault < MARKEDLY) | sure) & is_legible(text)
    cut_off = ((top == 0) | (bottom == rows)) & (tall < SHORT)
    keep &= ~cut_off | ~(keep & ~cut_off).any()
    drawing = (width < MARKEDLY * height) & (height * sheet.factor > _DRAWING) & (fill > DENSE)
    return keep & ((keep.sum() > 1) | ~drawing)


def _soil(sheet: Sheet, words: Marks, size: Floats, depth: Floats) -> Floats:
    """The worst fault of the paper around each word: little of it bare, a dark grain, or uneven light."""
    reach, inked = SHORT * size, sheet.inked
    rows, columns = inked.bare.shape
    left, top = np.maximum((words.image_boxes[:2] - reach) // CELL, 0).astype(np.intp)
    right, bottom = np.minimum((words.image_boxes[2:] + reach) // CELL + 1, [[columns], [rows]]).astype(
        np.intp
    )

    def total(sums: Floats) -> Floats:
        return sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]

    cells, bare = (right - left) * (bottom - top), total(cv2.integral(inked.bare)) + 1
    haze = total(cv2.integral(inked.depth * inked.bare)) / bare
    paper, square = (total(sums) / cells for sums in cv2.integral2(inked.paper))
    uneven = np.sqrt(np.maximum(square - paper**2, 0)) / paper
    # Small print leaves few whole cells bare.
    crowded = np.minimum(LITTLE, (size / 40) ** 2) * cells / bare
    return np.maximum(crowded, np.maximum(haze, uneven) / _MURKY / (depth + 1 / 255))
