"""Connected marks of ink, held as horizontal runs so that later stages never revisit the pixels."""

from collections.abc import Sequence
from functools import cached_property

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, weighted_quantile
from scriptnet.errors import InputError
from scriptnet.records import record

MAX_MARKS = 200_000  # in a region, which bounds its time and memory
# Pieces of a grid or a border can outweigh the letters. So among this many marks, the size that most of
# them have wins if the other is this many times as large.
_CROWD, _DWARFED = 200, 3
_LETTER_STROKES = 1.25  # that a row of pixels meets in a letter, on average; in a bar or a blot it is one
_TYPICAL = 0.6  # the quantile of the marks' sizes that is a letter's; signs and stops pull the median down
_SPREADS = 3.7  # standard deviations of its rows that the body of a letter spans


def extremes(low: Floats, high: Floats, group: Ints, count: int) -> tuple[Floats, Floats]:
    """The least `low` and greatest `high` of each group."""
    least, greatest = np.full(count, 1e9, low.dtype), np.full(count, -1e9, high.dtype)
    np.minimum.at(least, group, low)
    np.maximum.at(greatest, group, high)
    return least, greatest


def enclose(boxes: Floats | Sequence[Floats], group: Ints, count: int) -> Floats:
    """The box around each group of boxes; both are four rows: left, top, right, bottom."""
    left, right = extremes(boxes[0], boxes[2], group, count)
    top, bottom = extremes(boxes[1], boxes[3], group, count)
    return np.stack([left, top, right, bottom])


def group_quantile(values: Floats, weights: Floats, group: Ints, count: int, share: float = 0.5) -> Floats:
    """The weighted quantile of each group; a group without weight gets an arbitrary value."""
    order = np.lexsort((values, group))
    sums = np.bincount(group, weights, count)
    at = np.searchsorted(np.cumsum(weights[order]), np.cumsum(sums) - (1 - share) * sums)
    return values[order[np.minimum(at, len(order) - 1)]]


def renumber(keys: Ints) -> tuple[Ints, Ints]:
    """Number the distinct non-negative keys from 0, in order; also return those keys."""
    present = np.bincount(keys) > 0
    return (np.cumsum(present) - 1)[keys], np.flatnonzero(present)


@record
class Marks:
    """Run i starts at (`x`, `y`) in the image, is `length` long, and is part of mark `mark`.

    (`u`, `v`) is the middle of the run once the page is level; the marks' boxes are in that frame.
    """

    x: Ints
    y: Ints
    length: Floats
    u: Floats
    v: Floats
    mark: Ints
    count: int

    @classmethod
    def of(cls, ink: Mask, bridge: Mask | None = None) -> "Marks":
        """Pieces of ink that touch when dilated by the kernel `bridge` count as one mark."""
        width = ink.shape[1]
        padded = cv2.copyMakeBorder(ink, 0, 0, 1, 1, cv2.BORDER_CONSTANT, value=0).ravel()
        edges = np.flatnonzero(padded[1:] != padded[:-1])
        starts = edges[::2]
        # Sixteen-bit labels are faster, and there cannot be more labels than runs.
        kind = cv2.CV_16U if len(starts) < 65_000 else cv2.CV_32S
        count, labels = cv2.connectedComponents(
            ink if bridge is None else cv2.dilate(ink, bridge), ltype=kind
        )
        if count > MAX_MARKS:
            raise InputError(f"the page has {count:,} marks; the limit is {MAX_MARKS:,}", "too-complex")
        y = starts // (width + 2)
        x = starts - y * (width + 2)
        length = (edges[1::2] - starts).astype(np.float32)
        mark = labels.ravel().take(starts - 2 * y).astype(np.intp) - 1
        u, v = x.astype(np.float32) + length / 2, y.astype(np.float32) + 0.5
        return cls(x, y, length, u, v, mark, count - 1)

    def where(self, runs: Mask) -> "Marks":
        """Only these runs; marks that are left are numbered anew, in their old order."""
        at = np.flatnonzero(runs)
        mark, kept = renumber(self.mark[at])
        return Marks(self.x[at], self.y[at], self.length[at], self.u[at], self.v[at], mark, len(kept))

    def only(self, keep: Mask) -> "Marks":
        """Only these marks."""
        if keep.all():
            return self
        marks = self.where(keep[self.mark])
        # What was already measured carries over.
        known = {"boxes", "area", "runs"} & vars(self).keys()
        vars(marks).update({name: vars(self)[name].compress(keep, axis=-1) for name in known})
        return marks

    def grouped(self, mark: Ints, count: int) -> "Marks":
        return Marks(self.x, self.y, self.length, self.u, self.v, mark, count)

    def split(self, group: Ints) -> tuple["Marks", Ints]:
        """Cut apart marks whose runs are in different groups; also return the group of each piece."""
        own = np.zeros(self.count, np.intp)
        own[self.mark] = group
        odd = np.flatnonzero(own[self.mark] != group)
        if not len(odd):
            return self, own
        keys, piece = np.unique(group[odd] * self.count + self.mark[odd], return_inverse=True)
        mark = self.mark.copy()
        mark[odd] = self.count + piece
        return self.grouped(mark, self.count + len(keys)), np.concatenate([own, keys // self.count])

    def levelled(self, degrees: Floats | float) -> "Marks":
        """The same marks turned clockwise about the image's corner, by one angle or one for each run."""
        if not np.any(degrees):
            return self
        angle = np.radians(degrees, dtype=np.float32)
        c, s = np.cos(angle), np.sin(angle)
        u, v = c * self.u - s * self.v, s * self.u + c * self.v
        return Marks(self.x, self.y, self.length, u, v, self.mark, self.count)

    @cached_property
    def boxes(self) -> Floats:
        """Four rows: left, top, right, bottom."""
        half = self.length / 2
        return enclose((self.u - half, self.v - 0.5, self.u + half, self.v + 0.5), self.mark, self.count)

    @cached_property
    def image_boxes(self) -> Ints:
        """The boxes in the image's own pixels."""
        runs = self.x, self.y, self.x + self.length.astype(np.intp), self.y + 1
        return enclose(runs, self.mark, self.count)

    @cached_property
    def centres(self) -> Floats:
        return (self.boxes[:2] + self.boxes[2:]) / 2

    @cached_property
    def width(self) -> Floats:
        return self.boxes[2] - self.boxes[0]

    @cached_property
    def height(self) -> Floats:
        return self.boxes[3] - self.boxes[1]

    @cached_property
    def area(self) -> Floats:
        return np.bincount(self.mark, self.length, self.count)

    @cached_property
    def runs(self) -> Ints:
        return np.bincount(self.mark, minlength=self.count)

    @cached_property
    def curved(self) -> Mask:
        """Whether a row meets as many strokes of each mark as it would of a letter."""
        return self.runs > _LETTER_STROKES * self.height

    @cached_property
    def body(self) -> Floats:
        """The height that the bulk of each mark fills: a lone ascender or descender adds little."""
        offset = self.v - self.centres[1][self.mark]
        mean = np.bincount(self.mark, offset, self.count) / self.runs
        variance = np.bincount(self.mark, offset * offset, self.count) / self.runs - mean**2
        return np.minimum(_SPREADS * np.sqrt(np.maximum(variance, 0)) + 0.5, self.height)

    def paint(self, canvas: Ints, values: Ints | int) -> Ints:
        """Write one value, or a value for each run, on the runs' pixels of a contiguous canvas."""
        length = self.length.astype(np.intp)
        first = self.y * canvas.shape[1] + self.x - (np.cumsum(length) - length)
        pixels = np.repeat(first, length)
        pixels += np.arange(len(pixels))
        canvas.ravel()[pixels] = values if isinstance(values, int) else np.repeat(values, length)
        return canvas


def letter_size(marks: Marks, trust: Floats | float = 1.0, upright: bool = True) -> float:
    """The height of a typical letter, or 0 without any. Unless `upright`, the shorter side stands in."""
    short, long = np.minimum(marks.width, marks.height), np.maximum(marks.width, marks.height)
    likely = (short >= 2) & (long >= 4) & (long < 20 * short)
    if not likely.any():
        return 0.0
    # Weighing by outline lets neither many specks nor a few pictures outvote the letters.
    weight = (np.sqrt(marks.area * long) * trust)[likely]
    if len(weight) > 8:
        weight = np.minimum(weight, np.partition(weight, -5)[-5])
    sizes = (marks.body if upright else short)[likely]
    size = weighted_quantile(sizes, weight, _TYPICAL)
    if len(weight) <= _CROWD:
        return size
    capped = np.minimum(weight, np.minimum(weight, weight.sum() / _CROWD).sum() / _CROWD)
    crowd = weighted_quantile(sizes, capped, _TYPICAL)
    return crowd if size > _DWARFED * crowd else size
