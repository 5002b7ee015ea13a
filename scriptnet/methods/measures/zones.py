"""The profiles and reference lines that part a printed word or line into three zones."""

from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints, Mask
from scriptnet.segmentation import binarise_crop

# Small print is enlarged while it is still grey, which keeps its holes and gaps open; large print
# is reduced to bound the time.
_HEIGHTS = (48, 80)
_MOST_ENLARGEMENT = 4.0


@dataclass(frozen=True)
class Zones:
    """Rows count from the top of `ink`, which is cut to its bounding box and holds 0 and 1.

    In Devanagari the commonest row of the bottom profile is the underside of the headline, so
    `base_line` is the commonest row well below `top_max_row`. Elsewhere it is `bottom_max_row`.
    """

    ink: Mask
    top_profile: Ints  # for each column the row of its first ink, or -1
    bottom_profile: Ints
    top_max_row: int
    bottom_max_row: int
    base_line: int

    @property
    def x_height(self) -> int:
        return self.base_line - self.top_max_row + 1

    @property
    def length(self) -> float:
        """The inked columns in x-heights. Counts are divided by it, so that spaces do not matter."""
        return np.count_nonzero(self.top_profile >= 0) / self.x_height

    @property
    def middle_zone(self) -> slice:
        return slice(self.top_max_row, self.base_line + 1)

    @property
    def top_pipe(self) -> slice:
        return self._pipe(self.top_max_row)

    @property
    def bottom_pipe(self) -> slice:
        return self._pipe(self.base_line)

    def part(self, share: float) -> int:
        """A share of the x-height in whole pixels, at least one."""
        return max(1, round(share * self.x_height))

    def cover(self, marks: Mask) -> float:
        """The share of the inked columns that hold a mark."""
        return np.count_nonzero(marks.any(0)) / np.count_nonzero(self.top_profile >= 0)

    def _pipe(self, row: int) -> slice:
        reach = self.part(1 / 3)
        return slice(max(0, row - reach), row + reach + 1)


def partition(crop: Grey) -> Zones | None:
    """The zones of a grey crop, or None if it has no ink."""
    if crop.size == 0:
        return None
    scale = min(float(np.clip(len(crop), *_HEIGHTS)) / len(crop), _MOST_ENLARGEMENT)
    if scale != 1:
        size = (max(1, round(crop.shape[1] * scale)), round(len(crop) * scale))
        crop = cv2.resize(crop, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)
    return partition_ink(binarise_crop(crop))


def partition_ink(ink: Mask) -> Zones | None:
    ink = (ink > 0).astype(np.uint8)
    left, top, width, height = cv2.boundingRect(ink)
    if not width:
        return None
    ink = np.ascontiguousarray(ink[top : top + height, left : left + width])
    inked = ink.any(0)
    tops = np.where(inked, ink.argmax(0), -1)
    bottoms = np.where(inked, height - 1 - ink[::-1].argmax(0), -1)
    top_max_row = _commonest(tops[inked], height, 0, round(0.6 * height))
    bottom_max_row = _commonest(bottoms[inked], height, top_max_row, height)
    base_line = _commonest(bottoms[inked], height, top_max_row + round(0.3 * height), height)
    return Zones(ink, tops, bottoms, top_max_row, bottom_max_row, base_line)


def _commonest(rows: Ints, height: int, first: int, end: int) -> int:
    """The commonest row from `first` to before `end`. Neighbours vote too, as scanned edges are rough."""
    votes = np.convolve(np.bincount(rows, minlength=height), (1, 2, 3, 2, 1))[2:-2]
    first = min(first, height - 1)
    return first + int(votes[first : max(end, first + 1)].argmax())
