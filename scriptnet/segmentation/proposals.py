"""Turns the words found on the small page into a layout in the input's pixels."""

from functools import partial

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.errors import InputError
from scriptnet.records import record
from scriptnet.segmentation.crops import CLUTTER, Cutter, Tilt
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.marks import Marks, enclose, renumber
from scriptnet.segmentation.layout.spacing import widest_gaps
from scriptnet.segmentation.values import Layout, LineSegment, Proposal

MAX_WORDS = 60_000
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
    owners = np.multiply(clutter, CLUTTER // 255, dtype=np.uint16)
    cutter = Cutter(page, words.paint(owners, (words.mark + 1).astype(np.uint16)))
    cut, frame = cutter.cut, cutter.frame

    # The words come first in each of these, then the lines.
    small = np.hstack([words.image_boxes, enclose(words.image_boxes, line, text.lines)])
    slopes = _slopes(text)
    straight = words.levelled(-slopes[line][words.mark]).boxes if slopes.any() else words.boxes
    level = np.hstack([straight, enclose(straight, line, text.lines)])
    angles = skew - np.concatenate([slopes[line], slopes])
    boxes = list(map(tuple, page.in_input(small).T.tolist()))
    tilts: list[Tilt] = [None] * len(boxes)
    for i in np.flatnonzero(
        (level[2] - level[0]) * np.abs(np.radians(angles)) > _WORTH_LEVELLING * (level[3] - level[1])
    ):
        tilts[i] = (angles[i], *level[:, i].tolist())
    places = small.T.tolist()
    tall = [
        place[3] - place[1] if tilt is None else tilt[4] - tilt[2]
        for place, tilt in zip(places, tilts, strict=True)
    ]
    spaces, widest = text.space * cutter.zooms(np.array(tall[:count])), text.widest / text.space
    notes = zip(boxes, places, tilts, spaces.tolist(), widest.tolist(), text.support.tolist(), strict=False)
    proposals = [
        Proposal(box, partial(cut, place, i, i, tilt), partial(frame, place, tilt), *rest)
        for i, (box, place, tilt, *rest) in enumerate(notes, 1)
    ]

    starts = np.searchsorted(line, np.arange(text.lines + 1)).tolist()
    lines = []
    for number in range(text.lines):
        at, start, end = count + number, starts[number], starts[number + 1]
        crop = partial(cut, places[at], start + 1, end, tilts[at])
        lines.append(LineSegment(boxes[at], crop, tuple(proposals[start:end])))
    return Layout(page.rotation, skew, tuple(lines))


def _slopes(text: Text) -> Floats:
    """The degrees by which each line runs downhill on the levelled page, where it clearly does."""
    line, weight = text.line, text.words.area
    total = np.bincount(line, weight)
    u, v = (values - (np.bincount(line, weight * values) / total)[line] for values in text.words.centres)
    uu, uv, vv = (np.bincount(line, weight * product) + 1e-6 for product in (u * u, u * v, v * v))
    slopes = np.degrees(np.arctan(uv / uu))
    clear = (np.bincount(line) >= 4) & (uv * uv > _STRAIGHT * uu * vv)
    return np.where(clear & (np.abs(slopes) > _SLOPES[0]) & (np.abs(slopes) < _SLOPES[1]), slopes, 0)
