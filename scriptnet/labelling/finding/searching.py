"""Gives the ink that the first reading left a look at its own scale, polarity and turn."""

from dataclasses import replace
from functools import partial

import numpy as np

from scriptnet.arrays import Grey, Ints, Mask, quantile
from scriptnet.labelling.finding.found import Found, Reading
from scriptnet.labelling.finding.initials import with_initials
from scriptnet.labelling.finding.judging import Glance, Judge
from scriptnet.results import Box
from scriptnet.segmentation import GENEROUS, Layout, segment
from scriptnet.segmentation.ink.levels import polarities
from scriptnet.segmentation.leftovers import Leftover, cut_patch, find_leftovers, is_amid_ink, lies_in_rows

_PATIENCE, _FAILURE = 24, 6  # patches to read; one that gives nothing counts as several
_LITTLE = 20  # heights of text; a page with less may have been read in the wrong polarity
_SURE = 0.995  # that a late word is text: most of what a first reading leaves is not
_WORD = 1.3  # heights of length; a shorter mark looks like some letter whichever way it lies
_SIDEWAYS = 3  # marks on their side, close together, that call for a turned look
_OUTVOTED = 0.15  # with less of its text at the first turn, the page takes the turn of the rest
_NEAR = 5  # in their own sizes


def searched(judge: Judge, grey: Grey, layout: Layout, reading: Reading) -> Reading:
    """The reading with the words that second looks add, and the places that still look like writing."""
    search = _Search(judge, grey, layout, with_initials(reading.found, layout))
    found, rotation = search.found, search.rotation
    if found.sizes @ (found.rotations == rotation) < _OUTVOTED * found.sizes.sum():
        rotation = int(np.bincount(found.rotations, found.sizes).argmax())
    return Reading(found, rotation, search.skew, reading.sureness, tuple(search.unread))


class _Search:
    def __init__(self, judge: Judge, grey: Grey, layout: Layout, found: Found) -> None:
        self._judge, self._grey, self._patience = judge, grey, _PATIENCE
        self.found = found.take(np.flatnonzero(found.verdicts.scores @ judge.is_text > 0.1))
        if layout.sheet and (self.found.sizes < 2 * _WORD).any():
            amid = is_amid_ink(layout.sheet, self.found.boxes) & (self.found.sizes < 2 * _WORD)
            self.found = self.found.take(np.flatnonzero(~amid))
        if self.found.sizes.sum() < 2 * _WORD:
            self.found = self.found.take(np.flatnonzero(~_is_edge(self.found.boxes, grey)))
        self.rotation, self.skew = layout.rotation if self._words().any() else 0, layout.skew
        self.unread: list[Box] = []
        self._read_sideways(layout)
        origin = np.zeros(2, np.intp)
        clear = self._accepted(self.found)
        if clear.sizes.sum() < _LITTLE and _has_room(grey, not layout.negative):
            first, self.found = self.found, clear
            other = self._read_as(grey, origin, not layout.negative)[0]
            # On a light sheet in a dark border, the ink shows only in the sheet's own polarity.
            self._read_leftovers(other, origin, False)
            if self.found.sizes.sum() <= 2 * clear.sizes.sum() + _WORD:
                self.found = first
        self._read_leftovers(layout, origin, True)

    def _words(self) -> Mask:
        return self.found.verdicts.scores @ self._judge.is_text > 0.5

    def _read_sideways(self, layout: Layout) -> None:
        found, turns = self.found, self.found.verdicts.turns
        if turns is None or not (sideways := turns[:, 2] > np.log(0.6)).any():
            return
        sides, centres = (
            found.boxes[:, 2:] - found.boxes[:, :2],
            (found.boxes[:, :2] + found.boxes[:, 2:]) / 2,
        )
        size = quantile(sides[sideways].min(axis=1))
        apart = np.abs(centres[:, None] - centres[sideways][:500]).max(axis=2)
        # Slices across turned lines can look like upright words, but they lie among others that do not.
        amid = (apart < _NEAR * size).sum(axis=1) >= _SIDEWAYS
        boxes = found.boxes[sideways & (amid | (sides.max(axis=1) > _SIDEWAYS * sides.min(axis=1)))]
        if not len(boxes):
            return
        firm = (turns[:, 0] > np.log(0.8)) & (found.sizes > _WORD) & (~amid | (found.sizes > 2 * _WORD))
        box = [*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)]
        along = 0 if self.rotation % 180 else 1
        box[along], box[along + 2] = 0, self._grey.shape[1 - along]
        area = Leftover(tuple(box), _NEAR * size)
        patch, corner = cut_patch(self._grey, area, found.boxes[firm])
        glances = [self._glance(patch, (self.rotation + 90) % 360, layout.negative)]
        if (look := self._judge.look(glances[0])).upside_down > look.upright:
            glances.append(self._glance(patch, (self.rotation + 270) % 360, layout.negative))
        late = self._accepted(self._judge.conclude(glances[-1])).moved(corner)
        self.found = found.take(np.flatnonzero(firm | ~_lies_in(found.boxes, late.boxes))).with_added(
            late, self.rotation
        )

    def _read_leftovers(self, layout: Layout, offset: Ints, first: bool) -> None:
        """`offset` is the corner of the image that `layout` was made from."""
        if layout.sheet is None:
            return
        shift = np.tile(offset, 2)
        for own in find_leftovers(layout.sheet, self.found.boxes[self._words()] - shift)[:_PATIENCE]:
            leftover = replace(own, box=tuple((own.box + shift).tolist()))
            patch, corner = cut_patch(self._grey, leftover, self.found.boxes[self._words()])
            words, text = 0.0, 0.0
            for negative in polarities(patch) if self._patience > 0 else ():
                if not words and _has_room(patch, negative):
                    inner, words, seeming = self._read_as(patch, corner, negative)
                    text = max(text, seeming)
            if words and first:
                self._read_leftovers(inner, corner, False)
            elif not words and (text > _LITTLE / 4 or lies_in_rows(patch)):
                self.unread.append(leftover.box)

    def _read_as(self, patch: Grey, corner: Ints, negative: bool) -> tuple[Layout, float, float]:
        """The patch's layout, the amount of text that it added, and the amount that seemed to be there."""
        glance, _ = self._judge.upright(partial(self._glance, patch, negative=negative), self.rotation)
        found = self._judge.conclude(glance)
        late = self._accepted(found)
        if glance.layout.sheet and len(late):
            late = late.take(
                np.flatnonzero(~is_amid_ink(glance.layout.sheet, late.boxes) | (late.sizes > 3 * _WORD))
            )
        late = late.moved(corner)
        late = late.take(np.flatnonzero(~_lies_in(late.boxes, self.found.boxes[self._words()])))
        if late.sizes.sum() > self.found.sizes @ self._words():
            self.skew = glance.layout.skew
        kept = self._words() | ~_lies_in(self.found.boxes, late.boxes)
        self.found = self.found.take(np.flatnonzero(kept)).with_added(late, self.rotation)
        seeming = found.sizes @ (
            (found.verdicts.scores @ self._judge.is_text > _SURE) & (found.sizes > _WORD)
        )
        self._patience -= 1 if len(late) else _FAILURE
        return glance.layout, late.sizes.sum(), seeming

    def _glance(self, patch: Grey, rotation: int | None, negative: bool) -> Glance:
        return self._judge.glance(segment(patch, "page", rotation, GENEROUS, negative=negative))

    def _accepted(self, found: Found) -> Found:
        """The words of those lines that have a clear, upright word."""
        if not len(found) or found.verdicts.turns is None:
            return found
        scores, upright = found.verdicts.scores, np.exp(found.verdicts.turns[:, 0])
        text = scores @ self._judge.is_text
        clear = (text > _SURE) & (upright > 0.7) & (found.sizes > _WORD)
        share = np.bincount(found.lines, clear * found.sizes) / np.bincount(found.lines, found.sizes).clip(
            min=1e-9
        )
        return found.take(np.flatnonzero((share[found.lines] > 0.3) & (text > 0.5)))


def _is_edge(boxes: Ints, grey: Grey) -> Mask:
    """A small mark that runs off the page, which with nothing beside it is the sheet's edge."""
    touching = (boxes[:, :2] <= 0).any(axis=1) | (boxes[:, 2:] >= grey.shape[::-1]).any(axis=1)
    return touching & ((boxes[:, 2:] - boxes[:, :2]).prod(axis=1) < grey.size / 4)


def _has_room(patch: Grey, negative: bool) -> bool:
    """Whether the ground leaves room for ink of that polarity: nothing is lighter than white paper."""
    ground = np.sort(patch[::5, ::5], axis=None)[patch[::5, ::5].size // 4 * (1 if negative else 3)]
    return bool(ground < 200 if negative else ground > 55)


def _lies_in(boxes: Ints, others: Ints) -> Mask:
    centres = ((boxes[:, :2] + boxes[:, 2:]) / 2)[:, None]
    return ((centres >= others[:, :2]) & (centres <= others[:, 2:])).all(axis=2).any(axis=1)
