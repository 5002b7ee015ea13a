"""The words of a page with a method's verdicts on them, in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from scriptnet.arrays import Floats, Ints, Mask, quantile, upright
from scriptnet.methods.protocol import Verdicts
from scriptnet.results import Box
from scriptnet.segmentation import Layout, Segment

_SAME_LINE = 3  # heights of white within which a late word joins the line beside it


@dataclass(frozen=True)
class Found:
    """One row for each word; `rotations` are those that make their lines upright."""

    boxes: Ints
    lines: Ints
    blocks: Ints
    rotations: Ints
    sizes: Floats  # the amount of text
    crops: NDArray[np.object_]  # of functions that cut each word out
    verdicts: Verdicts

    @classmethod
    def of(cls, layout: Layout, words: Sequence[Segment], lines: Ints, verdicts: Verdicts) -> "Found":
        boxes = np.array([word.box for word in words], np.intp).reshape(-1, 4)
        blocks = np.array([line.block for line in layout.lines], np.intp)[lines]
        length, height = (boxes[:, 2:] - boxes[:, :2]).clip(min=1).T[:: -1 if layout.rotation % 180 else 1]
        # A word's length in heights, so that a headline counts no more than any other.
        sizes = length / np.maximum(height, quantile(height) if len(words) else 1)
        crops = np.array([word.crop for word in words], object)
        return cls(boxes, lines, blocks, np.full(len(words), layout.rotation), sizes, crops, verdicts)

    def __len__(self) -> int:
        return len(self.boxes)

    def take(self, rows: Ints) -> "Found":
        columns = {name: column[rows] for name, column in vars(self).items() if name != "verdicts"}
        return Found(**columns, verdicts=self.verdicts.take(rows))

    def where(self, keep: Mask) -> "Found":
        return self if keep.all() else self.take(np.flatnonzero(keep))

    def lies_in(self, boxes: Ints) -> Mask:
        """Whether each word's middle is in one of the boxes."""
        centres = ((self.boxes[:, :2] + self.boxes[:, 2:]) / 2)[:, None]
        return ((centres >= boxes[:, :2]) & (centres <= boxes[:, 2:])).all(axis=2).any(axis=1)

    def moved(self, corner: Ints) -> "Found":
        return replace(self, boxes=self.boxes + np.tile(corner, 2))

    def with_added(self, late: "Found", rotation: int) -> "Found":
        """`late` words join the lines that they lie in, or come as a block after the line above them."""
        if not len(self) or not len(late):
            return self if len(self) else late
        boxes = upright(np.vstack((self.boxes, late.boxes)), rotation)
        own, theirs = boxes[: len(self)], boxes[len(self) :]
        lines, blocks = late.lines.astype(float), late.blocks + self.blocks.max() + 1
        (left, top), (right, _) = theirs[:, :2].min(axis=0), theirs[:, 2:].max(axis=0)
        above = (own[:, 1] + own[:, 3] < 2 * top) | ((own[:, 1] < top) & (own[:, 2] <= left))
        over = above & (own[:, 0] < right) & (own[:, 2] > left)
        after = self.lines[over if over.any() else above].max(initial=-1)
        for number in dict.fromkeys(late.lines.tolist()):
            rows = late.lines == number
            lines[rows] = after + (number + 1) / (late.lines.max() + 2)
            beside = _beside(own, theirs[rows]) & (self.rotations == rotation)
            if beside.any() and late.rotations[rows][0] == rotation:
                lines[rows], blocks[rows] = self.lines[beside][0], self.blocks[beside][0]
        lines, rotations = np.append(self.lines, lines), np.append(self.rotations, late.rotations)
        order = np.lexsort((np.where(rotations == rotation, boxes[:, 0], np.arange(len(lines))), lines))
        joined = Found(
            np.vstack((self.boxes, late.boxes)),
            np.unique(lines, return_inverse=True)[1],
            np.append(self.blocks, blocks),
            rotations,
            np.append(self.sizes, late.sizes),
            np.append(self.crops, late.crops),
            Verdicts.join((self.verdicts, late.verdicts)),
        ).take(order)
        return replace(joined, blocks=np.cumsum(np.diff(joined.blocks, prepend=joined.blocks[0]) != 0))


@dataclass(frozen=True)
class Reading:
    """A page's words, its turn and skew, how sure the turn is, and the boxes of writing that got no words."""

    found: Found
    rotation: int
    skew: float
    sureness: float | None = None
    unread: tuple[Box, ...] = ()
    rules: tuple[tuple[float, float, float, float], ...] = ()  # the two ends of each ruled line


def _beside(words: Ints, line: Ints) -> Ints:
    (left, top), (right, bottom) = line[:, :2].min(axis=0), line[:, 2:].max(axis=0)
    taller = np.maximum(words[:, 3] - words[:, 1], bottom - top)
    level = np.minimum(words[:, 3], bottom) - np.maximum(words[:, 1], top) > taller / 2
    return level & (np.maximum(words[:, 0] - right, left - words[:, 2]) < _SAME_LINE * taller)
