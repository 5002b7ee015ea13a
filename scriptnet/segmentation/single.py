"""Trims and cleans an image that is known to hold one word or one line."""

from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask, weighted_quantile
from scriptnet.results import Level
from scriptnet.segmentation.crops import MARGIN, WHITE
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.direction import find_skew, within_bounds
from scriptnet.segmentation.ink.levels import is_negative
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.ink.rules import find_rules
from scriptnet.segmentation.layout.spacing import gaps_between
from scriptnet.segmentation.proposals import Text, lay_out
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.values import Layout, LineSegment, Segment

QUICK_PIXELS = 60_000  # a larger image may hold more than a tight word
_ACROSS = 0.9  # of the image; a rule or an edge crosses so much of it
_MIN_CONTRAST = 0.1  # of the paper's brightness, between it and Otsu's threshold
_RULED_ROW = 0.7  # of a row's pixels are ink, where it is a rule or a headline
_FAINT = 0.25  # of the letters' trust; a mark with less is dirt or show-through
_SLIGHT = 0.1  # of the word's ink; less, far to its side, is a speck or the edge of a neighbour
# Lengths, in letter heights.
_GRAIN, _SPECK, _SIGN = 0.1, 0.15, 0.4  # the sizes from which a mark may be a dot, a sign and a letter
_LOW, _TALL, _WIDE = 0.7, 1.5, 2.3  # a low letter, a tall one, and the widest


def plain_word(grey: Grey) -> Layout | None:
    """The layout of a small, evenly lit crop whose ink is all one word; None for any other."""
    if grey.size > QUICK_PIXELS:
        return None
    threshold, bare = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    ink: Mask = 1 - bare
    x, y, width, height = cv2.boundingRect(ink)
    paper = cv2.mean(grey, bare)[0]
    if height < 4 or paper - threshold < _MIN_CONTRAST * paper or 2 * cv2.countNonZero(ink) > grey.size:
        return None
    if ink.item(0) + ink.item(-1) + ink.item(0, -1) + ink.item(-1, 0) > 2:
        return None  # dark corners: a negative or a frame
    ink = ink[y : y + height, x : x + width]
    rows = cv2.reduce(ink, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S).ravel().tolist()
    columns = cv2.reduce(ink, 0, cv2.REDUCE_MAX).tobytes()
    # White rows or a wide white gap set something apart, and many full rows or columns are a shadow.
    if 5 * rows.count(0) > height or bytes(height) in columns or 4 * rows.count(width) > height:
        return None
    if min(rows) > width / 4 and (ink[:, : height // 3].all() or ink[:, -height // 3 :].all()):
        return None
    for edge in (rows[: height // 3], rows[: -height // 3 : -1]):
        if 0 in edge and max(edge[: edge.index(0)]) > _RULED_ROW * width:
            return None  # a rule above or below
    if max(rows) > _RULED_ROW * width and _overhangs(ink):
        return None
    box = (x, y, x + width, y + height)
    crop = partial(_whiten, grey[y : y + height, x : x + width], paper)
    return Layout(0, 0.0, (LineSegment(box, crop, (Segment(box, crop),)),))


def _overhangs(ink: Mask) -> bool:
    """Whether only a thin line fills one end of the image. A rule does that and a headline does not."""
    reach = len(ink) // 2 + 1
    columns = cv2.reduce(ink, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[0].tolist()
    return any(
        min(end) > 0 and max(end) <= _SPECK * len(ink) + 1 for end in (columns[:reach], columns[-reach:])
    )


def _whiten(patch: Grey, paper: float) -> Grey:
    patch = cv2.convertScaleAbs(patch, alpha=WHITE / paper)
    return cv2.copyMakeBorder(patch, MARGIN, MARGIN, MARGIN, MARGIN, cv2.BORDER_CONSTANT, value=255)


def segment_single(grey: Grey, level: Level, rotation: int | None, steps: Steps) -> Layout:
    if is_negative(grey):
        grey = 255 - grey
    if rotation is None:
        rotation = 90 if level == "line" and grey.shape[0] > 4 * grey.shape[1] else 0
    pixels = 128**2 * max(grey.shape) // min(grey.shape)
    page = BinarisedPage.fitted(grey, pixels, rotation, steps.binarise)
    ink = page.inked.ink
    ruled = (page.marks.width > _ACROSS * ink.shape[1]) & (page.marks.height > len(ink) / 4)
    if ruled.any() and _overhangs(page.marks.only(ruled).paint(np.zeros_like(ink), 1)):
        rules = find_rules(ink, page.marks.only(ruled), len(ink) / 6, 0.0)
        page = page.with_marks(Marks.of(cv2.subtract(ink, rules)))
    if not page.marks.count:
        return Layout(rotation, 0.0, ())
    size = page.size or float(page.marks.height.max())
    skew = within_bounds(find_skew(page.marks, page.trust, size), ink.shape) if level == "line" else 0.0
    marks = page.marks.levelled(skew)
    marks = marks.only(_is_own(page, marks, size, level))
    line = np.zeros(marks.count, np.intp)
    sizes = line + size
    word, space = line[marks.mark], sizes
    if level == "line" and marks.count and ((found := steps.find_words(marks, line, sizes))[0] >= 0).any():
        word, space = found
    text = Text.of(marks, line, word, sizes, space)
    return lay_out(page, text, marks.paint(ink.copy(), 0), skew)


def _is_own(page: BinarisedPage, marks: Marks, size: float, level: Level) -> Mask:
    """Leave out rules, edges, specks and what reaches in from the lines above and below."""
    rows, columns = page.small.shape
    left, top, right, bottom = marks.image_boxes
    width, height = marks.width, marks.height
    at_side, at_end = (left == 0) | (right == columns), (top == 0) | (bottom == rows)
    # A headline that the pen left apart from its letters is flat too, but touches no border.
    stray = (width > 8 * height) & (at_end | (at_side & (width > _WIDE * size)) | (width > _ACROSS * columns))
    stray |= (width > max(0.8 * columns, 3 * size)) & (4 * marks.runs < width) & (height < _LOW * size)
    stray |= at_side & (height > _ACROSS * rows) & (height > _TALL * size) & ~marks.curved
    weight = np.sqrt(marks.area * marks.runs) * page.trust * ~stray
    if not weight.any():
        # A tight crop of a dash is all stroke, and is kept; a rule on empty paper is not.
        return (height > 0.5 * rows) & (width > height)
    middle = weighted_quantile(marks.centres[1], weight * np.where(at_end, 0.5, 1))
    away = np.maximum(marks.boxes[1] - middle, middle - marks.boxes[3])
    faint = page.trust < _FAINT * weighted_quantile(page.trust, weight)
    letters = ~stray & ~faint & (np.maximum(width, height) > _SIGN * size)
    letters &= away < np.where(at_end, _LOW, 1 if level == "word" else _TALL) * size
    if not letters.any():
        return ~stray
    at = np.flatnonzero(letters)
    order, gaps = gaps_between(marks.boxes[0, at], marks.boxes[2, at], np.zeros(len(at), np.intp))
    group = np.cumsum(gaps > size) - 1
    mass = np.bincount(group, weight[at[order]])
    letters[at[order]] = mass[group] >= (_SLIGHT * mass.max() if level == "word" else 0)
    low, high = marks.boxes[:2, letters].min(axis=1)[:, None], marks.boxes[2:, letters].max(axis=1)[:, None]
    outside = np.maximum(low - marks.boxes[2:], marks.boxes[:2] - high).max(axis=0)
    signs = outside < np.where(marks.area > (_SPECK * size) ** 2 / 2, _SIGN, _SPECK) * size
    signs &= ~faint & (np.maximum(width, height) > _GRAIN * size) & ~(at_end & (away > _LOW * size))
    within = ((marks.boxes[:2] >= low) & (marks.boxes[2:] <= high)).all(axis=0)
    return letters | (~stray & (signs | within))
