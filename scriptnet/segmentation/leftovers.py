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

_OUTWARD = np.array([[-1], [-1], [1], [1]])
_CROSSINGS = 2.5  # strokes that a row of pixels meets in even a short word
_SMALLEST = 4  # pixels across a letter
_SPARSE = 0.08  # of its box; beside words already read, an emptier mark is a drawing
_CURVED = 1.2  # strokes that a row meets in most letters, on average
_TANGLED = 4  # runs for each pixel of a mark's length; with more it is a crowd of specks
_SOFT = 0.5  # of the sharpness of the words already read; softer edges are shadows and grain
_PALE = 0.35  # of the darkness of the words already read; paler ink is a pattern or the back of the sheet
_SQUARE = 0.62  # of the edges' strength; headlines and stems bring writing to about a half
_DENSE = 0.17  # of the paper around a word; lines of writing above and below cover less
_AMONG = 0.25  # ink with more of its box under words already read is their dirt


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
    lettered = left & (short >= _SMALLEST) & (marks.runs > _CURVED * marks.height)
    lettered &= marks.runs < _TANGLED * np.maximum(marks.width, marks.height)
    if explained.any() and lettered.any():
        lettered &= marks.area > _SPARSE * marks.width * marks.height
        for measure, least in ((sheet.darkness / sheet.paper, _PALE), (sheet.sharpness, _SOFT)):
            left &= measure > least * weighted_quantile(measure[explained], marks.runs[explained])
    if not (lettered := lettered & left).any():
        return []
    reach = np.minimum(short[lettered], max(sheet.small.shape) / 20) * _OUTWARD * [[1.2], [0.7], [1.2], [0.7]]
    count, clusters = cv2.connectedComponents(grid.cover(marks.boxes[:, lettered] + reach))
    cluster = clusters.take(grid.cells(*marks.centres)).astype(np.intp)
    size = group_quantile(short[lettered], marks.runs[lettered], cluster[lettered], count)
    left &= lettered | ((cluster > 0) & (np.maximum(marks.width, marks.height) < 3 * size[cluster]))
    hull = enclose(marks.boxes[:, left], cluster[left], count)
    runs, weight = (
        np.bincount(cluster, marks.runs * say, count) for say in (left, lettered * np.sqrt(sheet.trust))
    )
    sides = hull[2:] - hull[:2]
    busy = (runs > _CROSSINGS * sides.min(axis=0)) & (weight > 0)
    busy &= np.bincount(cluster, marks.runs * lettered, count) > 0.6 * np.bincount(
        cluster, marks.runs * ~explained, count
    )
    found = []
    for i in np.flatnonzero(busy)[np.argsort(-weight[busy], kind="stable")]:
        x0, y0, x1, y1 = (hull[:, i] // CELL).astype(int)
        if covered[y0 : y1 + 1, x0 : x1 + 1].mean() < _AMONG:
            box = sheet.in_input(hull[:, i : i + 1].astype(np.intp))[:, 0].tolist()
            found.append(Leftover(tuple(box), float(size[i]) * sheet.factor))
    return found


def is_amid_ink(sheet: Sheet, read: Ints) -> Mask:
    """Which boxes have dense ink around them that is no word's, as pieces of a code or a picture do."""
    ink, boxes = sheet.inked.ink.copy(), _on_sheet(sheet, read).round().astype(np.intp).clip(min=0)
    marks = sheet.marks
    grids = (marks.height > 3 * sheet.size) & (marks.area < _DENSE * marks.width * marks.height)
    if grids.any():
        marks.only(grids).paint(ink, 0)
    for left, top, right, bottom in boxes.T.tolist():
        ink[top:bottom, left:right] = 0
    sides = boxes[2:] - boxes[:2]
    left, top, right, bottom = (boxes + _OUTWARD * sides.min(axis=0)).clip(
        0, np.tile(ink.shape[::-1], 2)[:, None]
    )
    sums = cv2.integral(cv2.min(ink, 1))
    around = (right - left) * (bottom - top) - sides.prod(axis=0)
    return sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left] > _DENSE * around


def _is_line_art(marks: Marks, side: int) -> Mask:
    """Rules, borders and grids: far longer than any word is tall, or nearly empty."""
    short, long = np.minimum(marks.width, marks.height), np.maximum(marks.width, marks.height)
    plain = marks.area > 0.7 * marks.width * marks.height
    empty = marks.area < 0.06 * marks.width * marks.height
    straight = np.bincount(marks.mark, marks.length * (marks.length > long[marks.mark] / 8), marks.count)
    empty &= (straight > marks.area / 4) | (marks.runs < 2.2 * marks.height)
    empty |= (short > side / 2) & (long > 0.9 * side)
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
        busy = profile > (quantile(profile, 0.9) + quantile(profile, 0.1)) / 2
        edges = np.flatnonzero(np.diff(busy, prepend=False, append=False)).reshape(-1, 2)
        rows = [(a, b) for a, b in edges if 3 <= b - a < bands.shape[1] / 6]
        # Rules and bars are even along their length, and letters are not.
        lettered = [(a, b) for a, b in rows if _is_lettered(bands[a:b])]
        inner = np.s_[edges[0, 0] : edges[-1, 1]] if len(edges) else np.s_[:]
        if len(lettered) >= 2 and profile[busy].mean() > 2.5 * profile[inner][~busy[inner]].mean() + 1:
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
    return 0.4 * across < along < 4 * across
