"""Lifts ruled lines, underlines and table grids off the writing that touches them."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask, quantile
from scriptnet.segmentation.ink.binarise import CELL, box
from scriptnet.segmentation.ink.marks import Marks

_ACROSS, _DOWN = 2.5, 4  # letter heights; no letter has a thin stroke so long, either way
_LONG = 10  # letter heights, which few words are
_THICKEST = 0.4  # letter heights; a thicker line is a bar, or a stroke that crosses the rule
_THIN = 0.25  # letter heights: the mean thickness of a rule with nothing stuck to it
_STUCK = 0.7  # letter heights: with letters stuck to it a rule is broader than this, but its ink is thinner
_GRID_FILL, _FRAME_FILL = 0.2, 0.08  # the most of its box that a table fills, and a single row of cells
_TALLEST_STEM = 1.5  # letter heights
_TALLEST_L = 1.9  # letter heights; an l that stands on a notebook's ruling is lower
_MANY_RULES = 6  # bare ones; on a page with so many, some touch the writing
_PEN = 1.5  # times as dark as the rules
_BAR = 1.5  # a thick line must be so much longer than a thin one, or it may be a bold headline


def ruling(marks: Marks, size: float, shape: tuple[int, ...], written: Mask | None) -> Mask:
    """The marks that hold rules, if one has writing stuck to it or there are so many that some will.

    `written` marks those that lie on lines of writing, where that is known.
    """
    width, height = marks.width, marks.height
    # A region with paper around it is crossed from side to side only by a rule.
    crossing = (width >= max(shape[1], 5 * size)) | (height >= max(shape[0], 5 * size))
    long = (width > _LONG * size) | (height > 8 * size) | crossing
    long &= (marks.area < _STUCK * size * (width + height)) | (marks.area < _GRID_FILL * width * height)
    intricate = (marks.runs > 2 * height + width / 4) & (np.minimum(width, height) > _STUCK * size)
    bare = (width > 3 * size) & (marks.area < _THIN * size * width) & (marks.runs < 0.6 * width)
    tangled = long & intricate & ((np.maximum(width, height) > 14 * size) | crossing)
    # A table of one row has no writing stuck to it, but its uprights would pass for letters.
    tangled |= (
        long
        & (height > _TALLEST_STEM * size)
        & (marks.area < _FRAME_FILL * width * height)
        & (marks.runs > 3 * height)
    )
    tangled |= long & (np.minimum(width, height) > _DOWN * size) & (marks.runs > 4 * height)  # a grid
    if written is not None:
        return (long & written | bare) & (tangled & written).any()
    return (long | bare) & (tangled.any() or np.count_nonzero(bare & (width > 6 * size)) >= _MANY_RULES)


def find_rules(ink: Mask, suspects: Marks, size: float, skew: float) -> Mask:
    """The pixels of the long thin lines that start in `suspects`, but for those where a stroke crosses."""
    seeds = suspects.paint(np.zeros_like(ink), 255)
    if abs(skew) < 1:
        return _level_rules(ink, seeds, size)
    height, width = ink.shape
    matrix = cv2.getRotationMatrix2D((0, 0), -skew, 1)
    corners = matrix[:, :2] @ np.array([[0, width, 0, width], [0, 0, height, height]])
    matrix[:, 2] = -corners.min(axis=1)
    shape = (np.ptp(corners, axis=1).astype(int) + 1).tolist()
    level_ink, level_seeds = (cv2.warpAffine(m, matrix, shape, flags=cv2.INTER_NEAREST) for m in (ink, seeds))
    rules = _level_rules(level_ink, level_seeds, size)
    back = cv2.warpAffine(rules, matrix, (width, height), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    return cv2.threshold(back, 0, 255, cv2.THRESH_BINARY)[1] & ink


def where_paler(rules: Mask, grey: Grey, paper: Grey) -> Mask:
    """Less the pixels where a pen ran along a pale rule, as it does for a headline in a notebook."""
    across = rules > cv2.morphologyEx(rules, cv2.MORPH_OPEN, box(1, 7))
    y, x = np.divmod(np.flatnonzero(across), rules.shape[1])
    if not len(x):
        return rules
    depth = 1 - cv2.erode(grey, box(3, 3))[y, x] / paper[y // CELL, x // CELL]
    pen = depth > _PEN * quantile(depth, 0.6)
    rules[y[pen], x[pen]] = 0
    return rules


def is_stub(marks: Marks, rules: Mask, size: float) -> Mask:
    """Uprights that stood on `rules`: too tall for a letter, or in step like the teeth of a comb."""
    bar = (
        (marks.runs <= marks.height)
        & (4 * marks.width < marks.height + 4)
        & (marks.height > _THICKEST * size)
    )
    if not bar.any():
        return bar
    left, top, _, bottom = marks.image_boxes[:, bar]
    near = cv2.dilate(rules, box(7, 7))
    over, under = near[top, left] > 0, near[bottom - 1, left] > 0
    order = np.lexsort((left, bottom // size))
    steps = np.diff(left[order], prepend=-1e6, append=1e6)
    in_step = (abs(np.diff(steps)) < 3) & (steps[1:] > size)
    even = np.zeros(len(order), bool)
    even[order] = cv2.dilate(cv2.erode(in_step.view(np.uint8)[:, None], box(1, 3), borderValue=0), box(1, 5))[
        :, 0
    ]
    bar[bar] = (over & under & (bottom - top > size)) | (
        (over | under) & (even | (bottom - top > _TALLEST_L * size))
    )
    return bar


def _level_rules(ink: Mask, seeds: Mask, size: float) -> Mask:
    down = _in_rows(cv2.transpose(ink), cv2.transpose(seeds), size, _DOWN * size)
    return _in_rows(ink, seeds, size, _ACROSS * size) | cv2.transpose(down)


def _in_rows(ink: Mask, seeds: Mask, size: float, length: float) -> Mask:
    """Looks only at the rows in and beside which the seeds have ink enough for a rule."""
    rules, reach = np.zeros_like(ink), box(1, 2 * max(_THICKEST * size, 8) + 1)
    counts = cv2.reduce(cv2.dilate(seeds, box(3, 3)), 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S)
    rows = np.flatnonzero(cv2.dilate((counts >= 255 * (length - 1)).view(np.uint8), reach))
    if len(rows):
        rules[rows] = _across(ink[rows], seeds[rows], size, length)
    return rules


def _across(ink: Mask, seeds: Mask, size: float, length: float) -> Mask:
    def stretches(mask: Mask, least: float) -> Mask:
        return cv2.morphologyEx(mask, cv2.MORPH_OPEN, box(least, 1), borderValue=0)

    # Stems interrupt a headline every letter, so only a rule is thin for this long at a stretch.
    thin: Mask = cv2.subtract(ink, cv2.morphologyEx(ink, cv2.MORPH_OPEN, box(1, max(5, _THICKEST * size))))
    band = cv2.dilate(thin, box(3, 3))
    bare = stretches(cv2.dilate(cv2.bitwise_and(thin, seeds), box(3, 3)), length)
    bars = cv2.dilate(stretches(cv2.subtract(seeds, thin), _BAR * length), box(5, 5)) & seeds
    if not cv2.countNonZero(bare):
        return bars
    # From its bare stretches a rule is followed between and under the words, and across its own breaks.
    spread = cv2.blur(bare, (int(min(30 * length, 500)) + 1, 3))
    path: Mask = cv2.threshold(spread, 2, 255, cv2.THRESH_BINARY)[1]
    onward = stretches(cv2.dilate(ink, box(3, 3)), length) | stretches(band, length / 3)
    return bars | thin & (bare | onward & path)
