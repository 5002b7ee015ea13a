"""Accounts for the ink that no word explains, and cuts it out in patches for a look of their own."""

from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask, quantile
from scriptnet.results import Box
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.grid import Grid
from scriptnet.segmentation.ink.marks import Marks, enclose, group_quantile, weighted_quantile
from scriptnet.segmentation.ink.sheet import Sheet
from scriptnet.segmentation.measures import (
    DENSE,
    EMPTY,
    LITTLE,
    MOST,
    NEARLY_ALL,
    SMALLEST_LETTER,
    SOLID,
    SOME,
    TANGLED,
    TOWERING,
    WORDY,
)

_OUTWARD = np.array([[-1], [-1], [1], [1]])
_SOFT = 0.5  # of the sharpness of the words already read; softer edges are shadows and grain
_PALE = 0.35  # of the darkness of the words already read; paler ink is a pattern or the back of the sheet
_SQUARE = 0.62  # of the edges' strength; headlines and stems bring writing to about a half
# In their own sizes: letters within a word's space, and signs.
_REACH = _OUTWARD * [[1.2], [0.7], [1.2], [0.7]]
_CROWDED = 0.17  # of the paper around a word; lines of writing above and below cover less
_ROW = 6  # letters; a word has fewer subscripts
_BANDED = 2.5  # rows of writing have so many times the detail of the paper between them


@dataclass(frozen=True)
class Leftover:
    box: Box  # in the image that was segmented
    size: float  # of its marks, in the same pixels


def find_leftovers(sheet: Sheet, read: Ints) -> list[Leftover]:
    """Clusters of marks outside the boxes `read` (one a row), the likeliest writing first."""
    marks = sheet.marks
    if not marks.count:
        return []
    grid = Grid(0, 0, CELL, CELL, (len(sheet.small) // CELL + 2, sheet.small.shape[1] // CELL + 2))
    boxes = _on_sheet(sheet, read)
    covered = grid.cover(boxes + _OUTWARD * CELL / 2)
    explained = (
        np.bincount(marks.mark, covered.take(grid.cells(marks.u, marks.v)), marks.count) > marks.runs / 2
    )
    short = np.minimum(marks.width, marks.height)
    left = ~explained & ~_is_line_art(marks, min(sheet.small.shape))
    # Specks, bars and blots may lie within writing, but are no sign of any.
    lettered = left & (short >= SMALLEST_LETTER) & marks.curved
    lettered &= marks.runs < TANGLED * np.maximum(marks.width, marks.height)
    if explained.any() and lettered.any():
        lettered &= marks.area > EMPTY * marks.width * marks.height
        for measure, least in ((sheet.darkness / sheet.paper, _PALE), (sheet.sharpness, _SOFT)):
            left &= measure > least * weighted_quantile(measure[explained], marks.runs[explained])
    if not (lettered := lettered & left).any():
        return []
    reach = np.minimum(short[lettered], max(sheet.small.shape) / 20) * _REACH
    count, clusters = cv2.connectedComponents(grid.cover(marks.boxes[:, lettered] + reach))
    cluster = clusters.take(grid.cells(*marks.centres)).astype(np.intp)
    size = group_quantile(short[lettered], marks.runs[lettered], cluster[lettered], count)
    left &= lettered | ((cluster > 0) & (np.maximum(marks.width, marks.height) < 3 * size[cluster]))
    hull = enclose(marks.boxes[:, left], cluster[left], count)
    runs, weight = (
        np.bincount(cluster, marks.runs * say, count) for say in (left, lettered * np.sqrt(sheet.trust))
    )
    sides = hull[2:] - hull[:2]
    busy = (runs > WORDY * sides.min(axis=0)) & (weight > 0)
    # In a plain Latin face, half of the letters are single strokes.
    letters, ink = (np.bincount(cluster, marks.runs * some, count) for some in (lettered, ~explained))
    busy &= letters > (1 - MOST) * ink
    found = []
    for i in np.flatnonzero(busy)[np.argsort(-weight[busy], kind="stable")]:
        x0, y0, x1, y1 = (hull[:, i] // CELL).astype(int)
        # Ink that lies among words already read is their dirt.
        if covered[y0 : y1 + 1, x0 : x1 + 1].mean() < SOME:
            box = sheet.in_input(hull[:, i : i + 1].astype(np.intp))[:, 0].tolist()
            found.append(Leftover(tuple(box), float(size[i]) * sheet.factor))
    return found


def is_amid_ink(sheet: Sheet, read: Ints, asked: Mask) -> Mask:
    """Which `asked` boxes lie in dense ink that is no word's, as pieces of a code or a picture do."""
    ink, boxes = sheet.inked.ink.copy(), _on_sheet(sheet, read).round().astype(np.intp).clip(min=0)
    marks = sheet.marks
    grids = (marks.height > 3 * sheet.size) & (marks.area < DENSE * marks.width * marks.height)
    if grids.any():
        marks.only(grids).paint(ink, 0)
    for left, top, right, bottom in boxes.T.tolist():
        ink[top:bottom, left:right] = 0

    def is_crowded(left: int, top: int, right: int, bottom: int) -> bool:
        reach, own = min(right - left, bottom - top), sheet.small[top:bottom, left:right]
        window = np.s_[max(top - reach, 0) : bottom + reach, max(left - reach, 0) : right + reach]
        most = _CROWDED * (ink[window].size - own.size)
        if not own.size or cv2.countNonZero(ink[window]) <= most:
            return False
        # A pattern that is much paler than the word is no part of it.
        dark = sheet.small[window] < (int(own.min()) + int(own.max())) / 2
        return bool(np.count_nonzero(ink[window][dark]) > most * MOST)

    crowded = asked.copy()
    crowded[asked] = [is_crowded(*box) for box in boxes.T[asked].tolist()]
    return crowded


def holds_rows(sheet: Sheet, read: Ints) -> Mask:
    """Which boxes are several rows of small print, which passed for a word among larger writing."""
    marks, boxes = sheet.marks, _on_sheet(sheet, read)
    lettered = (marks.height >= SMALLEST_LETTER) & marks.curved
    if not lettered.any():
        return np.zeros(len(read), bool)
    rows = boxes[3] - boxes[1] > TOWERING * quantile(marks.height[lettered])
    left, top, right, bottom = boxes[:, rows, None]
    (x, y), (_, upper, _, lower) = marks.centres[:, lettered], marks.boxes[:, lettered]
    inside, middle = (x > left) & (x < right) & (y > top) & (y < bottom), (top + bottom) / 2
    halves = inside & np.stack((lower <= middle + 1, upper >= middle - 1))
    filled = halves @ marks.width[lettered] > (1 - MOST) * (right - left)[:, 0]
    rows[rows] = (filled & (halves.sum(axis=2) >= _ROW)).all(axis=0)
    return rows


def _is_line_art(marks: Marks, side: int) -> Mask:
    """Rules, borders and grids: far longer than any word is tall, or nearly empty."""
    short, long = np.minimum(marks.width, marks.height), np.maximum(marks.width, marks.height)
    plain = marks.area > SOLID * marks.width * marks.height
    empty = marks.area < EMPTY * marks.width * marks.height
    straight = np.bincount(marks.mark, marks.length * (marks.length > long[marks.mark] / 8), marks.count)
    empty &= (straight > marks.area / 4) | (marks.runs < WORDY * marks.height)
    empty |= (short > side / 2) & (long > NEARLY_ALL * side)
    return ((long > 12 * short) & (plain | (short < 5))) | empty


def _on_sheet(sheet: Sheet, boxes: Ints) -> Floats:
    back = cv2.invertAffineTransform(sheet.to_input)
    corners = boxes.reshape(-1, 2, 2) @ back[:, :2].T + back[:, 2]
    return np.hstack((corners.min(axis=1), corners.max(axis=1))).T


def cut_patch(grey: Grey, leftover: Leftover, read: Ints) -> tuple[Grey, Ints]:
    """The leftover with some paper around it and the boxes `read` painted over; and its corner."""
    margin = min(max(round(leftover.size), 6), max(grey.shape) // 10)
    left, top, right, bottom = (leftover.box + margin * _OUTWARD[:, 0]).clip(0, grey.shape[::-1] * 2)
    patch = grey[top:bottom, left:right].copy()
    step = max(1, round((patch.size / 10_000) ** 0.5))
    ground = int(quantile(patch[::step, ::step]))
    boxes = read - (left, top, left, top) + 2 * _OUTWARD[:, 0]
    for x0, y0, x1, y1 in boxes[
        (boxes[:, 2:] > 0).all(axis=1) & (boxes[:, :2] < patch.shape[::-1]).all(axis=1)
    ].clip(min=0):
        patch[y0:y1, x0:x1] = ground
    return patch, np.array((left, top))


def lies_in_rows(patch: Grey) -> bool:
    """Whether the patch has several bands of fine detail with calm between them, across or down."""
    detail = cv2.absdiff(patch, cv2.blur(patch, (7, 7)))
    for axis, bands in ((1, patch), (0, patch.T)):
        profile = cv2.reduce(detail, axis, cv2.REDUCE_AVG, dtype=cv2.CV_32F).ravel()
        busy = profile > (quantile(profile, 1 - LITTLE) + quantile(profile, LITTLE)) / 2
        edges = np.flatnonzero(np.diff(busy, prepend=False, append=False)).reshape(-1, 2)
        rows = [(a, b) for a, b in edges if 3 <= b - a < bands.shape[1] / 6]
        # Rules and bars are even along their length, and letters are not.
        lettered = [(a, b) for a, b in rows if _is_lettered(bands[a:b])]
        inner = np.s_[edges[0, 0] : edges[-1, 1]] if len(edges) else np.s_[:]
        if len(lettered) >= 2 and profile[busy].mean() > _BANDED * profile[inner][~busy[inner]].mean() + 1:
            return not _is_rectilinear(patch)
    return False


def _is_rectilinear(patch: Grey) -> bool:
    """Whether nearly all edges run in two directions at right angles, as those of cells and codes do."""
    soft = cv2.GaussianBlur(patch, (5, 5), 0)
    across, down = (cv2.Scharr(soft, cv2.CV_32F, dx, 1 - dx)[::2, ::2] for dx in (1, 0))
    strength, angle = cv2.cartToPolar(across, down)
    weight = strength**2
    return bool(
        np.hypot((weight * np.cos(4 * angle)).sum(), (weight * np.sin(4 * angle)).sum())
        > _SQUARE * weight.sum()
    )


def _is_lettered(row: Grey) -> bool:
    along, across = (np.abs(np.diff(row.astype(np.int16), axis=axis)).mean() for axis in (1, 0))
    return across / 3 < along < 4 * across
