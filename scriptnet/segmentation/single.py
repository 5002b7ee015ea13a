"""Trims and cleans an image that is known to hold one word or one line."""

from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask
from scriptnet.results import Level
from scriptnet.segmentation.binarise import is_negative
from scriptnet.segmentation.columns import NO_GUTTERS
from scriptnet.segmentation.crops import MARGIN, WHITE
from scriptnet.segmentation.direction import find_skew
from scriptnet.segmentation.layout import Layout, LineRegion, Region
from scriptnet.segmentation.marks import Marks, weighted_quantile
from scriptnet.segmentation.methods import Methods
from scriptnet.segmentation.regions import Text, lay_out
from scriptnet.segmentation.rules import find_rules
from scriptnet.segmentation.sheet import Sheet
from scriptnet.segmentation.words import gaps_between

QUICK_PIXELS = 60_000


def plain_word(grey: Grey) -> Layout | None:
    """The layout of a small, evenly lit crop whose ink is all one word; None for any other."""
    if grey.size > QUICK_PIXELS:
        return None
    threshold, bare = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    ink = bare ^ 1
    x, y, width, height = cv2.boundingRect(ink)
    paper = cv2.mean(grey, bare)[0]
    if height < 4 or paper - threshold < 0.1 * paper or 2 * cv2.countNonZero(ink) > grey.size:
        return None
    ink = ink[y : y + height, x : x + width]
    rows = cv2.reduce(ink, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S).ravel().tolist()
    columns = cv2.reduce(ink, 0, cv2.REDUCE_MAX).tobytes()
    # White rows or a wide white gap set something apart; a full row or column is a rule or a shadow.
    if 6 * rows.count(0) > height or bytes(height) in columns or max(rows) >= 0.97 * grey.shape[1]:
        return None
    if max(rows[0], rows[-1]) > 0.6 * width or min(rows) > 0.15 * width:
        return None
    box = (x, y, x + width, y + height)
    crop = partial(_whiten, grey[y : y + height, x : x + width], paper)
    return Layout(0, 0.0, (LineRegion(box, crop, 0, (Region(box, crop),)),))


def _whiten(patch: Grey, paper: float) -> Grey:
    patch = cv2.convertScaleAbs(patch, alpha=WHITE / paper)
    return cv2.copyMakeBorder(patch, MARGIN, MARGIN, MARGIN, MARGIN, cv2.BORDER_CONSTANT, value=255)


def segment_single(grey: Grey, level: Level, rotation: int | None, methods: Methods) -> Layout:
    if _light_on_dark(grey):
        grey = 255 - grey
    if rotation is None:
        rotation = 90 if level == "line" and grey.shape[0] > 4 * grey.shape[1] else 0
    pixels = 128**2 * max(grey.shape) // min(grey.shape)
    sheet = Sheet.fitted(grey, pixels, rotation, methods.binarise)
    ink = sheet.inked.ink
    if _is_ruled(sheet):
        rules = find_rules(
            ink,
            sheet.marks.only(sheet.marks.width >= ink.shape[1] - 1),
            min(sheet.size or np.inf, len(ink) / 3),
            0.0,
        )
        sheet = sheet.with_marks(Marks.of(cv2.subtract(ink, rules)))
    if not sheet.marks.count:
        return Layout(rotation, 0.0, ())
    size = sheet.size or float(sheet.marks.height.max())
    skew = find_skew(sheet.marks, sheet.trust, size) if level == "line" else 0.0
    marks = sheet.marks.levelled(skew)
    marks = marks.only(_is_own(sheet, marks, size, level))
    line = np.zeros(marks.count, np.intp)
    word = methods.words(marks, line, line + size) if level == "line" and marks.count else line[marks.mark]
    text = Text.of(marks, line, word if (word >= 0).any() else line[marks.mark])
    return lay_out(sheet, text, marks.paint(ink.copy(), 0), skew, NO_GUTTERS)


def _light_on_dark(grey: Grey) -> bool:
    """In a tight crop strokes may cover half of the area, but little of the border."""
    dark = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    border = np.concatenate([dark[0], dark[-1], dark[:, 0], dark[:, -1]]).mean()
    return bool(border > 0.85 or (border > 0.5 and is_negative(grey)))


def _is_ruled(sheet: Sheet) -> bool:
    """Whether writing hangs on a line that runs from one side of the image to the other."""
    marks, (height, width) = sheet.marks, sheet.small.shape
    return bool(width > 2 * height and ((marks.width >= width - 1) & (marks.height > 0.2 * height)).any())


def _is_own(sheet: Sheet, marks: Marks, size: float, level: Level) -> Mask:
    """Leave out rules, edges, specks and what reaches in from the lines above and below."""
    rows, columns = sheet.small.shape
    left, top, right, bottom = marks.image_boxes
    width, height = marks.width, marks.height
    at_side, at_end = (left == 0) | (right == columns), (top == 0) | (bottom == rows)
    stray = (width > 8 * height) & ((width > 2.5 * size) | at_end)
    stray |= (
        (width > 0.6 * columns) & (width > 3 * size) & (marks.runs < 0.25 * width) & (height < 0.6 * size)
    )
    stray |= at_side & (height > 0.9 * rows) & (height > 1.5 * size) & (marks.runs < 1.3 * height)
    weight = np.sqrt(marks.area * marks.runs) * sheet.trust * ~stray
    if not weight.any():
        return np.full(marks.count, not stray.all() or rows < 0.5 * columns and height.max() > 0.5 * rows)
    middle = weighted_quantile(marks.centres[1], weight * np.where(at_end, 0.5, 1))
    away = np.maximum(marks.boxes[1] - middle, middle - marks.boxes[3])
    faint = sheet.trust < 0.15 * weighted_quantile(sheet.trust, weight)
    letters = ~stray & ~faint & (np.maximum(width, height) > 0.35 * size)
    letters &= away < np.where(at_end, 0.6, 1.0 if level == "word" else 1.5) * size
    if not letters.any():
        return ~stray
    # Far to the side, something slight is a speck or the edge of a neighbour.
    at = np.flatnonzero(letters)
    order, gaps = gaps_between(marks.boxes[0, at], marks.boxes[2, at], np.zeros(len(at), np.intp))
    group = np.cumsum(gaps > 1.2 * size) - 1
    mass = np.bincount(group, weight[at[order]])
    letters[at[order]] = mass[group] >= (0.12 * mass.max() if level == "word" else 0)
    x0, y0 = marks.boxes[:2, letters].min(axis=1)
    x1, y1 = marks.boxes[2:, letters].max(axis=1)
    outside = np.maximum.reduce(
        [x0 - marks.boxes[2], marks.boxes[0] - x1, y0 - marks.boxes[3], marks.boxes[1] - y1]
    )
    signs = (
        ~faint
        & (np.maximum(width, height) > 0.1 * size)
        & (outside < 0.4 * size)
        & ~(at_end & (away > 0.6 * size))
    )
    within = (marks.boxes[0] >= x0) & (marks.boxes[1] >= y0) & (marks.boxes[2] <= x1) & (marks.boxes[3] <= y1)
    return letters | (~stray & (signs | within))
