"""Trims and cleans an image that is known to hold one word or one line."""

from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask
from scriptnet.results import Level
from scriptnet.segmentation.crops import MARGIN, WHITE
from scriptnet.segmentation.ink.direction import find_skew
from scriptnet.segmentation.ink.levels import is_negative
from scriptnet.segmentation.ink.marks import Marks, weighted_quantile
from scriptnet.segmentation.ink.rules import find_rules
from scriptnet.segmentation.ink.sheet import Sheet
from scriptnet.segmentation.layout.columns import NO_GUTTERS
from scriptnet.segmentation.layout.spacing import gaps_between
from scriptnet.segmentation.measures import (
    CURVED,
    LITTLE,
    NEARLY_ALL,
    SHORT,
    SIGN,
    SOLID,
    SOME,
    SPECK,
    TALL,
    TOWERING,
)
from scriptnet.segmentation.regions import Text, lay_out
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.values import Layout, LineSegment, Segment

QUICK_PIXELS = 60_000
_ACROSS = 0.9  # of the image; a rule or an edge crosses so much of it


def plain_word(grey: Grey) -> Layout | None:
    """The layout of a small, evenly lit crop whose ink is all one word; None for any other."""
    if grey.size > QUICK_PIXELS:
        return None
    threshold, bare = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    ink: Mask = 1 - bare
    x, y, width, height = cv2.boundingRect(ink)
    paper = cv2.mean(grey, bare)[0]
    if height < 4 or paper - threshold < LITTLE * paper or 2 * cv2.countNonZero(ink) > grey.size:
        return None
    if ink.item(0) + ink.item(-1) + ink.item(0, -1) + ink.item(-1, 0) > 2:
        return None  # dark corners: a negative or a frame
    ink = ink[y : y + height, x : x + width]
    rows = cv2.reduce(ink, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S).ravel().tolist()
    columns = cv2.reduce(ink, 0, cv2.REDUCE_MAX).tobytes()
    # White rows or a wide white gap set something apart, and many full rows or columns are a shadow.
    if 5 * rows.count(0) > height or bytes(height) in columns or 4 * rows.count(width) > height:
        return None
    if min(rows) > SOME * width and (ink[:, : height // 3].all() or ink[:, -height // 3 :].all()):
        return None
    for edge in (rows[: height // 3], rows[: -height // 3 : -1]):
        if 0 in edge and max(edge[: edge.index(0)]) > SOLID * width:
            return None  # a rule above or below
    if max(rows) > SOLID * width and _overhangs(ink):
        return None
    box = (x, y, x + width, y + height)
    crop = partial(_whiten, grey[y : y + height, x : x + width], paper)
    return Layout(0, 0.0, (LineSegment(box, crop, 0, (Segment(box, crop),)),))


def _overhangs(ink: Mask) -> bool:
    """Whether only a thin line fills one end of the image. A rule does that and a headline does not."""
    reach = len(ink) // 2 + 1
    columns = cv2.reduce(ink, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[0].tolist()
    return any(
        min(end) > 0 and max(end) <= SPECK * len(ink) + 1 for end in (columns[:reach], columns[-reach:])
    )


def _whiten(patch: Grey, paper: float) -> Grey:
    patch = cv2.convertScaleAbs(patch, alpha=WHITE / paper)
    return cv2.copyMakeBorder(patch, MARGIN, MARGIN, MARGIN, MARGIN, cv2.BORDER_CONSTANT, value=255)


def segment_single(grey: Grey, level: Level, rotation: int | None, methods: Steps) -> Layout:
    if is_negative(grey):
        grey = 255 - grey
    if rotation is None:
        rotation = 90 if level == "line" and grey.shape[0] > 4 * grey.shape[1] else 0
    pixels = 128**2 * max(grey.shape) // min(grey.shape)
    sheet = Sheet.fitted(grey, pixels, rotation, methods.binarise)
    ink = sheet.inked.ink
    ruled = (sheet.marks.width > _ACROSS * ink.shape[1]) & (sheet.marks.height > SOME * len(ink))
    if ruled.any() and _overhangs(sheet.marks.only(ruled).paint(np.zeros_like(ink), 1)):
        rules = find_rules(ink, sheet.marks.only(ruled), len(ink) / 6, 0.0)
        sheet = sheet.with_marks(Marks.of(cv2.subtract(ink, rules)))
    if not sheet.marks.count:
        return Layout(rotation, 0.0, ())
    size = sheet.size or float(sheet.marks.height.max())
    skew = find_skew(sheet.marks, sheet.trust, size) if level == "line" else 0.0
    marks = sheet.marks.levelled(skew)
    marks = marks.only(_is_own(sheet, marks, size, level))
    line = np.zeros(marks.count, np.intp)
    sizes = line + size
    word, space = line[marks.mark], sizes
    if level == "line" and marks.count and ((found := methods.find_words(marks, line, sizes))[0] >= 0).any():
        word, space = found
    text = Text.of(marks, line, word, sizes, space)
    return lay_out(sheet, text, marks.paint(ink.copy(), 0), skew, NO_GUTTERS)


def _is_own(sheet: Sheet, marks: Marks, size: float, level: Level) -> Mask:
    """Leave out rules, edges, specks and what reaches in from the lines above and below."""
    rows, columns = sheet.small.shape
    left, top, right, bottom = marks.image_boxes
    width, height = marks.width, marks.height
    at_side, at_end = (left == 0) | (right == columns), (top == 0) | (bottom == rows)
    # A headline that the pen left apart from its letters is flat too, but touches no border.
    stray = (width > 8 * height) & (
        at_end | (at_side & (width > TOWERING * size)) | (width > _ACROSS * columns)
    )
    stray |= (
        (width > max(NEARLY_ALL * columns, 3 * size)) & (marks.runs < SOME * width) & (height < SHORT * size)
    )
    stray |= at_side & (height > _ACROSS * rows) & (height > TALL * size) & (marks.runs < CURVED * height)
    weight = np.sqrt(marks.area * marks.runs) * sheet.trust * ~stray
    if not weight.any():
        # A tight crop of a dash is all stroke, and is kept; a rule on empty paper is not.
        return (height > 0.5 * rows) & (width > height)
    middle = weighted_quantile(marks.centres[1], weight * np.where(at_end, 0.5, 1))
    away = np.maximum(marks.boxes[1] - middle, middle - marks.boxes[3])
    faint = sheet.trust < SOME * weighted_quantile(sheet.trust, weight)
    letters = ~stray & ~faint & (np.maximum(width, height) > SIGN * size)
    letters &= away < np.where(at_end, SHORT, 1 if level == "word" else TALL) * size
    if not letters.any():
        return ~stray
    # Far to the side, something slight is a speck or the edge of a neighbour.
    at = np.flatnonzero(letters)
    order, gaps = gaps_between(marks.boxes[0, at], marks.boxes[2, at], np.zeros(len(at), np.intp))
    group = np.cumsum(gaps > size) - 1
    mass = np.bincount(group, weight[at[order]])
    letters[at[order]] = mass[group] >= (LITTLE * mass.max() if level == "word" else 0)
    low, high = marks.boxes[:2, letters].min(axis=1)[:, None], marks.boxes[2:, letters].max(axis=1)[:, None]
    outside = np.maximum(low - marks.boxes[2:], marks.boxes[:2] - high).max(axis=0)
    signs = outside < np.where(marks.area > (SPECK * size) ** 2 / 2, SIGN, SPECK) * size
    signs &= ~faint & (np.maximum(width, height) > LITTLE * size) & ~(at_end & (away > SHORT * size))
    within = ((marks.boxes[:2] >= low) & (marks.boxes[2:] <= high)).all(axis=0)
    return letters | (~stray & (signs | within))
