"""Tells ink from paper, under uneven light and whichever of the two is darker."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask, quantile

CELL = 4  # paper and contrast are measured on cells of this many pixels
MIN_CONTRAST = 0.05  # as a share of the paper's brightness


@dataclass(frozen=True)
class Inked:
    """`paper` is the paper's brightness and `depth` the darkest ink as a share of it, for each cell."""

    ink: Mask
    paper: Grey
    depth: Floats
    noisy: bool = False

    @cached_property
    def white(self) -> float:
        """The brightness of the page's clean, well-lit paper."""
        return quantile(self.paper[::4, ::4], 0.9)

    @cached_property
    def bare(self) -> Mask:
        """1 for each cell with no ink in it or next to it."""
        near = cv2.dilate(self.ink, np.ones((CELL + 2, CELL + 2), np.uint8), anchor=(1, 1))
        return (near[::CELL, ::CELL] == 0).view(np.uint8)


def box(width: float, height: float) -> Mask:
    """A kernel with odd sides, so that opening and closing shift nothing."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def shrink(grey: Grey, factor: int) -> Grey:
    """Average squares of `factor` pixels, dropping the remainder. Halving is much the fastest step."""
    while factor > 1:
        step = 2 if factor % 2 == 0 else factor
        height, width = max(grey.shape[0] // step, 1), max(grey.shape[1] // step, 1)
        grey = cv2.resize(
            grey[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA
        )
        factor //= step
    return grey


def find_paper(grey: Grey, reach: int = 9) -> Grey:
    """The paper's brightness for each cell: what is left once strokes thinner than `reach` cells close."""
    half = cv2.resize(grey, (-(-grey.shape[1] // 2), -(-grey.shape[0] // 2)), interpolation=cv2.INTER_AREA)
    brightest = cv2.dilate(half, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]
    return np.maximum(cv2.morphologyEx(brightest, cv2.MORPH_CLOSE, box(reach, reach)), 1)


def binarise(grey: Grey, smoothings: int = 2) -> Inked:
    """Threshold a third of the way from the paper to the darkest ink nearby, above the paper's own grain."""
    height, width = grey.shape
    grey = cv2.copyMakeBorder(grey, 0, -height % CELL, 0, -width % CELL, cv2.BORDER_REPLICATE)
    paper = find_paper(grey)
    darkest = cv2.erode(grey, np.ones((CELL, CELL), np.uint8), anchor=(0, 0))[::CELL, ::CELL]
    # At the edge of a shadow or a sheet, the darker side counts as the paper.
    level = cv2.erode(paper, box(3, 3)).astype(np.float32)
    # In the dark a few grey levels of noise would otherwise be a large share.
    scale = np.maximum(level, 0.5 * float(level.max()))
    depth = np.maximum(level - darkest, 0) / scale
    quietest, grain, contrast = _levels(depth)
    # Noise and dithering average out faster than strokes do.
    if smoothings and quietest > max(0.14 * contrast, 0.02) and min(height, width) > 100:
        return replace(
            binarise(cv2.GaussianBlur(grey[:height, :width], (3, 3), 0), smoothings - 1), noisy=True
        )
    floor = max(grain, 0.24 * contrast)
    nearby = cv2.blur(cv2.dilate(depth, box(5, 3)), (3, 3))
    limit = np.maximum(level - scale * np.maximum(0.35 * nearby, floor), 0).astype(np.uint8)
    # Each row of cells shares one row of limits, which spares enlarging them to the page's size.
    limit = cv2.resize(limit, (grey.shape[1], len(limit)), interpolation=cv2.INTER_LINEAR)
    ink = (grey.reshape(len(limit), CELL, -1) < limit[:, None]).view(np.uint8).reshape(grey.shape)
    ink *= 255
    return Inked(np.ascontiguousarray(ink[:height, :width]), paper, depth)


def _levels(depth: Floats) -> tuple[float, float, float]:
    """The depth of the cleanest paper, the depth that all paper stays under, and that of a typical stroke."""
    counts = cv2.calcHist([depth], [0], None, [200], [0, 1.001]).ravel()
    total = np.cumsum(counts)
    quietest, quiet = np.searchsorted(total, [0.04 * total[-1], 0.2 * total[-1]]) / 200
    deepest = np.searchsorted(total, total[-1] - min(20, 0.02 * total[-1])) / 200
    grain = max(MIN_CONTRAST, min(2.5 * quiet, max(1.5 * quiet, 0.4 * deepest), 0.5))
    levels = np.arange(200) / 200
    strokes = np.cumsum(counts * levels**2 * (levels > grain))
    return float(quietest), float(grain), float(np.searchsorted(strokes, strokes[-1] / 2) / 200)


def binarise_crop(grey: Grey) -> Mask:
    """The ink of a word or line crop: 1 on strokes, 0 on paper."""
    if grey.size == 0 or int(grey.max()) - int(grey.min()) < 16:
        return np.zeros(grey.shape, np.uint8)
    return cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
