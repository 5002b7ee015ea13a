"""Tells by its shape whether what was grouped into words and lines is writing, where no map says so."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask, weighted_quantile
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.clutter import solidity
from scriptnet.segmentation.ink.marks import Marks, group_quantile
from scriptnet.segmentation.proposals import Text

_PALE = 0.4  # of the page's usual ink; paler words show through from the back
_MURKY = 0.18  # of the ink's depth; paper varies less, in grain and in light
_FORGIVEN = 2.5  # poor paper counts so much less where most of the page looks like words
_SURE_LENGTH = 3  # letter heights of flawless words, which no chance makes
_MANY = 15  # words, enough to show what the page's letters are like
# Lengths, in letter heights.
_STEM = 0.15  # the narrowest
_LOW, _TALL, _TALLEST = 0.7, 1.5, 2.3  # words with no ascender, with one, and with signs above and below
# The strokes that a row of pixels meets, on average.
_LETTER_STROKES, _WORD_STROKES = 1.25, 2.5
_STROKE_FILL, _BLURRED_FILL = 0.2, 0.4  # the least of its box that a lone stroke fills, and a blurred word
_LONG = 1.5  # times its height: a word, and not a blot or a drawing
_NEAT_SHARE = 0.6  # of the ink
_FLAWLESS, _HOPELESS = 0.8, 1.5  # faults, of which 1 is the limit for writing
_FULL_STRENGTH = 0.8  # of the page's usual ink
_MIN_BARE = 0.1  # of the cells around a word
_DRAWING = 250  # pixels; a lone, heavy shape that is higher is no word


def is_writing(page: BinarisedPage, text: Text) -> Mask:
    """Which words to keep. The rest are specks, edges, pictures or noise."""
    words, line, size = text.words, text.line, text.size
    width, height = words.width, words.height
    crossings, fill = words.runs / height, words.area / (width * height)
    tall = (np.where(height > 2 * size, words.body, height) if (height > 2 * size).any() else height) / size
    depth = page.under(words, page.inked.depth)
    strength = depth / weighted_quantile(depth, words.runs * depth**2)

    # Each fault is 1 at the limit for writing, which has thin strokes in low rows on bare, clean, even paper.
    misshapen, soiled = np.maximum(solidity(words), tall / _TALLEST), _soil(page, words, size, depth)
    neat = (tall < 2) & (crossings > _WORD_STROKES) & (width > _LONG * height)
    if words.count > _MANY and words.runs[neat].sum() > _NEAT_SHARE * words.runs.sum():
        soiled /= _FORGIVEN
    fault = np.maximum(misshapen, soiled)

    lettered = ((crossings > _LETTER_STROKES) & (2 * words.runs > width)) | (
        (width > 2 * height) & (fill > _BLURRED_FILL)
    )
    lettered &= (tall > _LOW) & (strength > 0.5) & (misshapen < 1)
    sure = lettered & (crossings > _WORD_STROKES)
    # Half of a line must be at fault, so one word in the edge of a shadow does no harm.
    good = (group_quantile(fault, words.runs, line, text.lines) < 1) & (np.bincount(line, lettered) > 0)
    flawless = np.bincount(line, (sure & (fault < _FLAWLESS)) * width / size)
    good |= flawless > _SURE_LENGTH
    left, top, right, bottom = words.image_boxes
    rows, columns = page.small.shape
    weight = words.runs * strength**3
    if 2 * weight[good[line]].sum() < weight.sum():
        # Amid a picture or noise, only a line of mostly flawless words is believed.
        good = flawless > np.maximum(_SURE_LENGTH, np.bincount(line, width / size) / 2)
    elif words.count > _MANY:
        # A lone 1 or I is one stroke, so it must be exactly like the page's other letters.
        stroke = (
            (tall > _LOW) & (tall < _TALL) & (strength > _FULL_STRENGTH) & (fault < 1) & (fill > _STROKE_FILL)
        )
        stroke &= (width > _STEM * size) & (left > size) & (right < columns - size)
        good |= np.bincount(line, ~stroke) == 0

    keep = good[line] & (strength > _PALE) & ((fault < _HOPELESS) | sure) & text.legible
    cut_off = ((top == 0) | (bottom == rows)) & (tall < _LOW)
    keep &= ~cut_off | ~(keep & ~cut_off).any()
    drawing = (width < _LONG * height) & (height * page.factor > _DRAWING) & (fill > _STROKE_FILL)
    return keep & ((keep.sum() > 1) | ~drawing)


def _soil(page: BinarisedPage, words: Marks, size: Floats, depth: Floats) -> Floats:
    """The worst fault of the paper around each word: little of it bare, a dark grain, or uneven light."""
    reach, inked = _LOW * size, page.inked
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
    crowded = np.minimum(_MIN_BARE, (size / 40) ** 2) * cells / bare
    return np.maximum(crowded, np.maximum(haze, uneven) / _MURKY / (depth + 1 / 255))
