"""Repaints patches of other paper as dark on white: title bands, chat bubbles, shaded cells, marker pen."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints, Mask, quantile
from scriptnet.segmentation.ink.binarise import CELL, MIN_CONTRAST, box
from scriptnet.segmentation.ink.sheet import Sheet, turn
from scriptnet.segmentation.measures import HEAVY, LITTLE, MARKEDLY, MOST, NEARLY_ALL, SIGN

MAX_PANELS = 300
_TINT = 0.8  # of white; paler ground does not disturb the threshold
_DARK = 0.55  # and no shadow on a page is darker
_GROUND = 0.7  # the least share of a panel's edge that is its own even tone
_AROUND = 3  # pixels of the page beside a panel that it is compared with
_INTRICATE = 70  # the edge of its writing, squared, against its area; a disc has 13 and a letter about 60
_STEP = 25  # grey levels between that tone and writing


def with_panels_whitened(sheet: Sheet) -> Grey | None:
    """The sheet's full-size page with its panels repainted, or None where it has none."""
    white = sheet.inked.white
    marks, size = sheet.marks, min(max(sheet.breadth, 8), 24)
    # A small panel shows as one heavy mark, and a large one as dark paper.
    heavy = (marks.area > np.maximum(HEAVY * marks.width * marks.height, size**2)) & (marks.height > size)
    heavy &= marks.area > SIGN * size * marks.runs
    if not heavy.any() and sheet.inked.paper[2:-2, 2:-2].min(initial=255) > _TINT * white:
        return None
    small = turn(sheet.small, -sheet.rotation % 360)
    # Opening parts a panel from the rules around it, and leaves little of plain writing.
    side = box(*[min(max(sheet.breadth / 3, 3), 7)] * 2)
    shaded = _DARK < quantile(sheet.inked.paper[::4, ::4], 1 - MOST) / white < _TINT + MIN_CONTRAST
    # Under uneven light only a dark panel stands apart from the shade.
    tinted = cv2.threshold(small, (_DARK if shaded else _TINT) * white, 1, cv2.THRESH_BINARY_INV)[1]
    tinted = cv2.morphologyEx(tinted, cv2.MORPH_OPEN, side)
    if not _has_slab(tinted, size):
        return None
    grey = None
    for outline in _outlines(tinted, size):
        x, y, width, height = cv2.boundingRect(outline)
        left, top = max(x - _AROUND, 0), max(y - _AROUND, 0)
        patch = small[top : y + height + _AROUND, left : x + width + _AROUND]
        inside = cv2.fillPoly(np.zeros_like(patch), [outline], (1,), offset=(-left, -top))
        if (tones := _repainting(patch, inside, white)) is not None:
            grey = sheet.grey.copy() if grey is None else grey
            _repaint(grey, outline * sheet.factor + sheet.factor // 2, tones, sheet.factor, white)
    return grey


def _has_slab(tinted: Mask, size: float) -> bool:
    """Whether any square of that size is mostly tinted. Bold type seldom is, and has many outlines."""
    coarse = tinted[::CELL, ::CELL] * np.uint8(255)
    return bool(cv2.blur(coarse, box(*[MARKEDLY * size / CELL] * 2).shape).max() > MOST * 255)


def _outlines(tinted: Mask, size: float) -> list[Ints]:
    outlines = []
    for outline in cv2.findContours(tinted, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        # The area of a hole has the other sign.
        if len(outline) > 3 and -cv2.contourArea(outline, oriented=True) > 2 * size**2:
            hull = _hull(outline, size)
            sides = cv2.minAreaRect(hull)[1]
            if min(sides) > size and cv2.contourArea(hull) > NEARLY_ALL * sides[0] * sides[1]:
                outlines.append(hull)
    return sorted(outlines, key=cv2.contourArea)[-MAX_PANELS:]


def _hull(outline: Ints, size: float) -> Ints:
    """Without the stumps of any rules that meet the panel, as they do a table's heading."""
    hull = cv2.convexHull(outline)
    if cv2.contourArea(outline) > (1 - LITTLE) * cv2.contourArea(hull):
        return hull
    x, y, width, height = cv2.boundingRect(outline)
    filled = cv2.fillPoly(np.zeros((height, width), np.uint8), [outline], (1,), offset=(-x, -y))
    core = cv2.morphologyEx(filled, cv2.MORPH_OPEN, box(size, size), borderValue=0)
    if cv2.countNonZero(core) < MOST * cv2.countNonZero(filled):
        return hull
    parts = cv2.findContours(core, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE, offset=(x, y))[0]
    return cv2.convexHull(np.vstack(parts))


def _repainting(patch: Grey, inside: Mask, white: float) -> Grey | None:
    """A table from the panel's tones to dark on white; None for what is no even ground with writing on it."""
    around = cv2.mean(patch, 1 - inside)[0] if not inside.all() else 0
    # The outermost pixels are a blend with the page; the ring within them is nearly all ground.
    inside = cv2.erode(inside, box(*[min(max(LITTLE * min(patch.shape), 3), 7)] * 2), borderValue=0)
    ring = inside - cv2.erode(inside, box(3, 3), borderValue=0)
    edge, counts = (cv2.calcHist([patch], [0], part, [256], [0, 256]).ravel() for part in (ring, inside))
    tones = np.arange(256)
    ground = int(np.searchsorted(edge.cumsum(), edge.sum() / 2))
    # A panel has an edge, unlike a stretch of shade.
    if (
        ground > min(_TINT * white, around - _STEP)
        or edge[abs(tones - ground) < MARKEDLY * _STEP].sum() < _GROUND * edge.sum()
    ):
        return None
    lighter, darker = (counts @ np.maximum(sign * (tones - ground) - _STEP, 0) for sign in (1, -1))
    light = lighter > darker
    far = (ground + white) / 2 if light else ground / 2
    strokes = inside * (patch > far if light else patch < far)
    # The counters of a bold letter and the modules of a code are far thicker than writing on a panel.
    core = cv2.erode(strokes, box(*[min(min(patch.shape) / 5, 15) + 2] * 2))
    if not 8 * core.sum() < strokes.sum() < inside.sum() / 2 or strokes.sum() < min(patch.shape):
        return None
    # A large letter is dark around light too, but its counters are plain shapes that open to the page.
    edges = int(strokes.sum()) - cv2.countNonZero(cv2.erode(strokes, box(3, 3)))
    if light and (edges**2 < _INTRICATE * strokes.sum() or (strokes * ring).sum() > LITTLE * ring.sum()):
        return None
    depth = (tones - ground) / max(white - ground, _STEP) if light else (ground - tones) / max(ground, _STEP)
    return (white * (1 - depth.clip(0, 1))).astype(np.uint8)


def _repaint(grey: Grey, outline: Ints, tones: Grey, factor: int, white: float) -> None:
    x, y, width, height = cv2.boundingRect(outline)
    patch = grey[y : y + height, x : x + width]
    inside = cv2.fillPoly(np.zeros_like(patch), [outline], (1,), offset=(-x, -y))
    np.copyto(patch, cv2.LUT(patch, tones), where=inside > 0)
    # The rim is a blend of panel and page, and would be left as a frame.
    cv2.polylines(grey, [outline], True, (white,), 2 * factor + 1)
