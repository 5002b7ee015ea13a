"""Makes whole strokes of letters that are printed in dots, or that have fallen into pieces."""

from dataclasses import replace

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask
from scriptnet.segmentation.ink.binarise import box
from scriptnet.segmentation.ink.direction import line_thickness
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.ink.sheet import Sheet, turn
from scriptnet.segmentation.measures import LITTLE, MARKEDLY, NEARLY_ALL, SOME

_SOFTER = 0.3  # of a dot: a blur that lets the network see strokes; twice that fills the white between dots
_GAIN = 1.5  # makes up for that white, which pales the strokes
_CHAIN = 2.5  # dots across; the marks of whole letters are broader
_MANY = 200  # a dotted word has about as many dots


def _dots(marks: Marks) -> tuple[Mask, float] | None:
    """Which marks are a printer's dots, and their width; None where there are few."""
    long, short = np.maximum(marks.width, marks.height), np.minimum(marks.width, marks.height)
    dot = (marks.runs <= marks.height) & (long <= 3 * short + 1) & (short < 10)
    if dot.sum() < max(_MANY, marks.count / 3):
        return None
    # They are of one size, unlike specks and broken letters.
    least, across, most = np.sort(short[dot])[np.array((1, 2, 3)) * dot.sum() // 4].tolist()
    return None if most > least + least // 4 + 1 else (dot & (short <= most + 1), across)


def with_beads_strung(sheet: Sheet) -> Sheet:
    """Where a letter is a few chains of large dots, they count as one mark."""
    if (dots := _dots(sheet.marks)) is None or sheet.breadth > _CHAIN * dots[1]:
        return sheet
    marks = Marks.of(sheet.inked.ink, np.ones((round(dots[1]),) * 2, np.uint8))
    grey, small = (
        cv2.GaussianBlur(image, (0, 0), _SOFTER * dots[1] * zoom)
        for image, zoom in ((sheet.grey, sheet.factor), (sheet.small, 1))
    )
    return replace(sheet, grey=grey, small=small, marks=marks)


def with_dots_blended(sheet: Sheet) -> Grey | None:
    """The sheet's full-size page, blurred where pins or dithering left crowds of dots; else None."""
    sheet = sheet.finer or sheet  # reduced far enough, any letter is a dot
    if (dots := _dots(marks := sheet.marks)) is None:
        return None
    dot, across = dots
    # Dirt and the dots of letters stand alone, and a leader's have neighbours only at their sides.
    reach = box(*[4 * across + 3] * 2).shape
    x, y = marks.centres[:, dot].astype(np.intp)
    seeds = np.zeros(sheet.small.shape, np.uint8)
    seeds[y, x] = 1
    near, level = (
        cv2.boxFilter(seeds, -1, window, normalize=False) for window in (reach, (reach[0], int(across) | 1))
    )
    crowd = ((near >= 3) & (near > level)).view(np.uint8)
    if crowd[y, x].sum() < max(_MANY, marks.count / 4):
        return None
    where = turn(cv2.dilate(crowd, box(*[5 * across + 3] * 2)), -sheet.rotation % 360)
    where = cv2.resize(where, sheet.grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    soft = cv2.GaussianBlur(sheet.grey, (0, 0), 2 * _SOFTER * across * sheet.factor)
    return np.where(where, cv2.addWeighted(soft, _GAIN, soft, 0, (1 - _GAIN) * sheet.inked.white), sheet.grey)


def mended(sheet: Sheet, skew: float) -> tuple[Sheet, Mask | None]:
    """Where letters have fallen into pieces much lower than the lines, join them; also return the kernel."""
    marks, size = sheet.marks, sheet.size
    weight = marks.runs * sheet.trust
    if weight[marks.height < 0.5 * size].sum() > LITTLE * weight.sum():
        thickness = line_thickness(marks, sheet.trust, size, skew)
        whole = 3 * marks.runs[marks.height > NEARLY_ALL * thickness].sum() > len(marks.mark)
        if thickness > MARKEDLY * size and not whole:
            bridge = np.ones((round(SOME * thickness) + 1, round(LITTLE * thickness) + 1), np.uint8)
            joined = sheet.with_marks(Marks.of(sheet.inked.ink, bridge))
            if joined.size < min(MARKEDLY * thickness, 40):
                return joined, bridge
    return sheet, None
