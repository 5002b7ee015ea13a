"""Turns the words found on the small page into a layout in the input's pixels."""

from functools import partial
from itertools import pairwise

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.errors import InputError
from scriptnet.records import record
from scriptnet.segmentation.crops import CLUTTER, CropCutter, Tilt, with_fringe
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.marks import Marks, enclose, renumber
from scriptnet.segmentation.layout.spacing import widest_gaps
from scriptnet.segmentation.values import Layout, LineSegment, Proposal

MAX_WORDS = 60_000  # in a region; their numbers must fit in 16 bits
_SLOPES = 2, 15  # degrees; a line that slopes less is level, and more is no line
_STRAIGHT = 0.8  # of the variance of its words' heights on the page, which a line's slope must explain
_WORTH_LEVELLING = 0.1  # of its height; a crop that climbs less is cut as it lies


@record
class Text:
    """Each mark of `words` is a whole word. They run line by line, and `line` numbers those from 0."""

    words: Marks
    line: Ints
    size: Floats  # the height of each word's letters
    space: Floats  # the width from which a gap in it may be a space
    widest: Floats  # its widest gap
    support: Floats  # how likely it is to be writing at all

    @classmethod
    def of(cls, marks: Marks, line: Ints, word: Ints, size: Floats, space: Floats) -> "Text":
        """From the word of each run, which is -1 for dirt; the rest is given for each mark."""
        kept = word >= 0
        numbered, numbers = renumber(word[kept])
        first = np.zeros(len(numbers), np.intp)
        first[numbered] = marks.mark[kept]
        words = (marks if kept.all() else marks.where(kept)).grouped(numbered, len(numbers))
        return cls(
            words,
            renumber(line[first])[0],
            size[first],
            space[first],
            widest_gaps(marks, word)[numbers],
            np.ones(len(first)),
        )

    @property
    def lines(self) -> int:
        return int(self.line.max(initial=-1)) + 1

    @property
    def legible(self) -> Mask:
        """Nothing lower and plainer can be a word, whatever a network makes of it once it is enlarged."""
        return self.words.height > np.where(self.words.runs > 2 * self.words.height, 0.3, 0.5) * self.size

    def only(self, keep: Mask) -> "Text":
        return Text(
            self.words.only(keep),
            renumber(self.line[keep])[0],
            self.size[keep],
            self.space[keep],
            self.widest[keep],
            self.support[keep],
        )


def lay_out(page: BinarisedPage, text: Text, clutter: Mask, skew: float) -> Layout:
    """`clutter` is 255 on the ink to wipe from every crop."""
    words, line, count = text.words, text.line, text.words.count
    if not count:
        return Layout(page.rotation, 0.0, ())
    if count > MAX_WORDS:
        raise InputError(f"the page has {count:,} words; the limit is {MAX_WORDS:,}", "too-complex")
    owners = words.paint(
        np.multiply(clutter, CLUTTER // 255, dtype=np.uint16), (words.mark + 1).astype(np.uint16)
    )
    starts = np.searchsorted(line, np.arange(text.lines + 1))

    # The words come first in each of these, then the lines.
    small = np.hstack([words.image_boxes, enclose(words.image_boxes, line, text.lines)])
    slopes = _slopes(text)
    straight = words.levelled(-slopes[line][words.mark]).boxes if slopes.any() else words.boxes
    level = np.hstack([straight, enclose(straight, line, text.lines)])
    angles = skew - np.concatenate([slopes[line], slopes])
    tilts: list[Tilt] = [None] * len(angles)
    climb = (level[2] - level[0]) * np.abs(np.radians(angles))
    for i in np.flatnonzero(climb > _WORTH_LEVELLING * (level[3] - level[1])).tolist():
        tilts[i] = (angles.item(i), *level[:, i].tolist())
    numbers = np.hstack((np.tile(np.arange(1, count + 1), (2, 1)), (starts[:-1] + 1, starts[1:])))
    alone = _ink_within(owners, small) == np.append(words.area, np.bincount(line, words.area))
    cutter = CropCutter(page, owners, small, numbers, tilts, alone)

    boxes = list(map(tuple, page.in_input(small).T.tolist()))
    crops = [partial(cutter.cut, index) for index in range(len(boxes))]
    frames = [partial(cutter.frame, index) for index in range(count)]
    notes = text.space * cutter.zooms[:count], text.widest / text.space, text.support
    proposals = tuple(map(Proposal, boxes, crops, frames, *(note.tolist() for note in notes)))
    in_lines = (proposals[start:end] for start, end in pairwise(starts.tolist()))
    return Layout(page.rotation, skew, tuple(map(LineSegment, boxes[count:], crops[count:], in_lines)))


def _ink_within(owners: Ints, boxes: Ints) -> Ints:
    """The pixels of ink in each box and its fringe."""
    left, top, right, bottom = with_fringe(boxes, owners.shape)
    sums = cv2.integral((owners > 0).view(np.uint8))
    return sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]


def _slopes(text: Text) -> Floats:
    """The degrees by which each line runs downhill on the levelled page, where it clearly does."""
    line, weight = text.line, text.words.area
    total = np.bincount(line, weight)
    u, v = (values - (np.bincount(line, weight * values) / total)[line] for values in text.words.centres)
    uu, uv, vv = (np.bincount(line, weight * product) + 1e-6 for product in (u * u, u * v, v * v))
    slopes = np.degrees(np.arctan(uv / uu))
    clear = (np.bincount(line) >= 4) & (uv * uv > _STRAIGHT * uu * vv)
    return np.where(clear & (np.abs(slopes) > _SLOPES[0]) & (np.abs(slopes) < _SLOPES[1]), slopes, 0)
