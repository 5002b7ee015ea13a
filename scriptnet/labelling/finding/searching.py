"""Gives the ink that the first reading left a look at its own scale, polarity and turn."""

from dataclasses import replace

import numpy as np

from scriptnet.arrays import Grey, Ints, quantile
from scriptnet.labelling.finding.believing import (
    clear_lines,
    is_sure_word,
    without_chance,
    without_clutter,
    without_edges,
    without_paragraphs,
)
from scriptnet.labelling.finding.found import Found, Reading
from scriptnet.labelling.finding.initials import with_initials
from scriptnet.labelling.finding.judging import Judge
from scriptnet.labelling.finding.sideways import with_turned_lines
from scriptnet.labelling.finding.turns import WORD
from scriptnet.results import Box
from scriptnet.segmentation import GENEROUS, Layout, segment
from scriptnet.segmentation.ink.levels import polarities
from scriptnet.segmentation.leftovers import cut_patch, find_leftovers, lies_in_rows
from scriptnet.segmentation.measures import MOST, SIGN

_HOPE = 0.1  # the probability of text from which the context may still save a word, though not a sliver
_PATIENCE, _FAILURE = 24, 6  # patches to read; one that gives nothing counts as several
_LITTLE = 20  # heights of text; a page with less may have been read in the wrong polarity
_UNREAD = 5  # heights of text that seemed to be in a patch which gave no words
_OUTVOTED = 0.15  # with less of its text at the first turn, the page takes the turn of the rest
_ROOM = 55  # grey levels that ink needs beyond its ground
_ORIGIN = np.zeros(2, np.intp)


def searched(judge: Judge, grey: Grey, layout: Layout, reading: Reading) -> Reading:
    """The reading with the words that second looks add, and the places that still look like writing."""
    found = with_initials(without_paragraphs(reading.found, layout), layout)
    found = found.where(judge.text(found) > np.where(found.sizes < SIGN, MOST, _HOPE))
    found = without_edges(without_clutter(found, layout), grey)
    found = without_chance(found, judge.text(found), grey, layout)
    rotation = layout.rotation if (judge.text(found) > 0.5).any() else 0
    found = with_turned_lines(judge, grey, found, rotation, layout.negative)
    search = _Search(judge, grey, found, rotation, layout.skew)
    clear = clear_lines(found, judge.text(found))
    if clear.sizes.sum() < _LITTLE and _has_room(grey, not layout.negative):
        # On a light sheet in a dark border, the ink shows only in the sheet's own polarity.
        other = _Search(judge, grey, clear, rotation, layout.skew)
        other.read_leftovers(other.read(grey, _ORIGIN, not layout.negative)[0], _ORIGIN, deeper=False)
        search = other if other.found.sizes.sum() > 2 * clear.sizes.sum() + WORD else search
    search.read_leftovers(layout, _ORIGIN, deeper=True)
    found = search.found
    if found.sizes @ (found.rotations == rotation) < _OUTVOTED * found.sizes.sum():
        rotation = int(np.bincount(found.rotations, found.sizes).argmax())
    return Reading(found, rotation, search.skew, reading.sureness, tuple(dict.fromkeys(search.unread)))


class _Search:
    def __init__(self, judge: Judge, grey: Grey, found: Found, rotation: int, skew: float) -> None:
        self._judge, self._grey, self._rotation, self._patience = judge, grey, rotation, _PATIENCE
        self.found, self.skew = found, skew
        self.unread: list[Box] = []

    def _words(self) -> Found:
        return self.found.where(self._judge.text(self.found) > 0.5)

    def read_leftovers(self, layout: Layout, offset: Ints, deeper: bool) -> None:
        """`offset` is the corner of the image that `layout` was made from."""
        shift = np.tile(offset, 2)
        for own in (
            find_leftovers(layout.sheet, self._words().boxes - shift)[:_PATIENCE] if layout.sheet else ()
        ):
            leftover = replace(own, box=tuple((own.box + shift).tolist()))
            patch, corner = cut_patch(self._grey, leftover, self._words().boxes)
            added, most = False, 0.0
            for negative in polarities(patch) if self._patience > 0 else ():
                if not added and _has_room(patch, negative):
                    inner, added, seeming = self.read(patch, corner, negative)
                    most = max(most, seeming)
            if added and deeper:
                self.read_leftovers(inner, corner, deeper=False)
            elif not added and (most > _UNREAD or lies_in_rows(patch)):
                self.unread.append(leftover.box)

    def read(self, patch: Grey, corner: Ints, negative: bool) -> tuple[Layout, bool, float]:
        """The patch's layout, whether it added words, and the amount of text that seemed to be there."""
        judge, words = self._judge, self._words()
        glance, _ = judge.upright(
            lambda turn: judge.glance(segment(patch, "page", turn, GENEROUS, negative=negative)),
            self._rotation,
        )
        seen = judge.conclude(glance)
        late = without_clutter(clear_lines(seen, judge.text(seen)), glance.layout).moved(corner)
        late = late.where(~late.lies_in(words.boxes))
        if late.sizes.sum() > words.sizes.sum():
            self.skew = glance.layout.skew
        kept = (judge.text(self.found) > 0.5) | ~self.found.lies_in(late.boxes)
        self.found = self.found.where(kept).with_added(late, self._rotation)
        self._patience -= 1 if len(late) else _FAILURE
        return glance.layout, bool(len(late)), float(seen.sizes @ is_sure_word(seen, judge.text(seen)))


def _has_room(patch: Grey, negative: bool) -> bool:
    """Whether the ground leaves room for ink of that polarity: nothing is lighter than white paper."""
    return quantile(255 - patch[::5, ::5] if negative else patch[::5, ::5], 0.75) > _ROOM
