"""Tells ink from paper, under uneven light and whichever of the two is darker."""

from dataclasses import replace
from functools import cached_property

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask, quantile
from scriptnet.records import record

CELL = 4  # paper and contrast are measured on cells of this many pixels
MIN_CONTRAST = 0.05  # as a share of the paper's brightness
_CUT = 0.35  # of the way from the paper to the darkest ink nearby; half way would break thin strokes
_NOISY = 0.14  # of a stroke's depth; if even the cleanest paper is as deep, the page is smoothed
_QUIETEST, _QUIET = 0.04, 0.2  # the shares of cells that are bare paper on the fullest page, and a usual one
_GRAIN = 1.5, 2.5  # against the depth of quiet paper, all grain stays under something between these
_FAINT = 0.4  # of the deepest ink; within those bounds, grain is not taken to be deeper
_PALEST = 0.25  # of a usual stroke's depth; anything paler shows through from the back
_WHITE_QUANTILE = 0.9  # of the paper's brightness, above its shadows and stains
_LEVELS = 200  # of the histogram of depths


@record
class Inked:
    """`paper` is the paper's brightness and `depth` the darkest ink as a share of it, for each cell."""

    ink: Mask
    paper: Grey
    depth: Floats
    noisy: bool = False

    @cached_property
    def white(self) -> float:
        """The brightness of the page's clean, well-lit paper."""
        return quantile(self.paper[::4, ::4], _WHITE_QUANTILE)

    @cached_property
    def bare(self) -> Mask:
        """1 for each cell with no ink in it or next to it."""
        near = cv2.dilate(self.ink, np.ones((CELL + 2, CELL + 2), np.uint8), anchor=(1, 1))
        return (near[::CELL, ::CELL] == 0).view(np.uint8)


def box(width: float, height: float) -> Mask:
    """A kernel with odd sides, so that opening and closing shift nothing."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def find_paper(grey: Grey, reach: int) -> Grey:
    """The paper's brightness for each cell: what is left once strokes thinner than `reach` cells close."""
    half = cv2.resize(grey, (-(-grey.shape[1] // 2), -(-grey.shape[0] // 2)), interpolation=cv2.INTER_AREA)
    brightest = cv2.dilate(half, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]
    return np.maximum(cv2.morphologyEx(brightest, cv2.MORPH_CLOSE, box(reach, reach)), 1)


def binarise(
    grey: Grey, lines: Mask | None = None, reach: int = 9, wanted: Mask | None = None, smoothings: int = 2
) -> Inked:
    """Threshold a third of the way from the paper to the darkest ink nearby, above the paper's own grain.

    `lines` marks the cells in which the map saw writing, and no stroke is as thick as `reach` cells.
    Only the cells that are `wanted` get any ink.
    """
    height, width = grey.shape
    grey = cv2.copyMakeBorder(grey, 0, -height % CELL, 0, -width % CELL, cv2.BORDER_REPLICATE)
    paper = find_paper(grey, reach)
    darkest = cv2.erode(grey, np.ones((CELL, CELL), np.uint8), anchor=(0, 0))[::CELL, ::CELL]
    # At the edge of a shadow or a sheet, the darker side counts as the paper.
    level = cv2.erode(paper, box(3, 3)).astype(np.float32)
    # In the dark a few grey levels of noise would otherwise be a large share.
    scale = np.maximum(level, 0.5 * float(level.max()))
    depth = np.maximum(level - darkest, 0) / scale
    quietest, grain, contrast = _levels(depth)
    # Noise and dithering average out faster than strokes do.
    if smoothings and quietest > _NOISY * max(contrast, _NOISY) and min(height, width) > 100:
        smooth = cv2.GaussianBlur(grey[:height, :width], (3, 3), 0)
        return replace(binarise(smooth, lines, reach, wanted, smoothings - 1), noisy=True)
    # Where the lines are known, each is measured against its own ink, so grey labels stay beside black ones.
    usual = contrast if lines is None else cv2.dilate(depth * lines, box(21, 9))
    floor = np.maximum(grain, _PALEST * usual)
    nearby = cv2.blur(cv2.dilate(depth, box(5, 3)), (3, 3))
    limit = np.maximum(level - scale * np.maximum(_CUT * nearby, floor), 0).astype(np.uint8)
    if wanted is not None:
        limit *= wanted
    # Each row of cells shares one row of limits, which spares enlarging them to the page's size.
    limit = cv2.resize(limit, (grey.shape[1], len(limit)), interpolation=cv2.INTER_LINEAR)
    ink = (grey.reshape(len(limit), CELL, -1) < limit[:, None]).view(np.uint8).reshape(grey.shape)
    ink *= 255
    return Inked(np.ascontiguousarray(ink[:height, :width]), paper, depth)


def _levels(depth: Floats) -> tuple[float, float, float]:
    """The depth of the cleanest paper, the depth that all paper stays under, and that of a typical stroke."""
    counts = cv2.calcHist([depth], [0], None, [_LEVELS + 1], [0, 1 + 1 / _LEVELS]).ravel()
    total, levels = np.cumsum(counts), np.arange(_LEVELS + 1) / _LEVELS
    shares = (_QUIETEST * total[-1], _QUIET * total[-1], total[-1] - min(20, total[-1] / 50))
    quietest, quiet, deepest = levels[np.searchsorted(total, shares)].tolist()
    grain = max(MIN_CONTRAST, min(_GRAIN[1] * quiet, max(_GRAIN[0] * quiet, _FAINT * deepest), 0.5))
    strokes = np.cumsum(counts * levels**2 * (levels > grain))
    return quietest, grain, float(levels[np.searchsorted(strokes, strokes[-1] / 2)])


def binarise_crop(grey: Grey) -> Mask:
    """The ink of a word or line crop: 1 on strokes, 0 on paper."""
    if grey.size == 0 or int(grey.max()) - int(grey.min()) < 16:
        return np.zeros(grey.shape, np.uint8)
    return cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
