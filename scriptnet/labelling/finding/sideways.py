"""Reads the part of a page that lies on its side, such as a table or a note in the margin."""

import numpy as np

from scriptnet.arrays import Grey, quantile
from scriptnet.labelling.finding.believing import clear_lines
from scriptnet.labelling.finding.found import Found
from scriptnet.labelling.finding.judging import Judge
from scriptnet.labelling.finding.turns import WORD
from scriptnet.segmentation import GENEROUS, segment
from scriptnet.segmentation.leftovers import Leftover, cut_patch

_SIDEWAYS, _UPRIGHT = 0.6, 0.8  # the probabilities from which a word counts as such
_SEVERAL = 3  # marks on their side, close together, that call for a turned look
_NEAR = 5  # in their own sizes
_MOST = 500


def with_turned_lines(judge: Judge, grey: Grey, found: Found, rotation: int, negative: bool) -> Found:
    """Words that were slices across turned lines give way to those lines' own."""
    turns = found.verdicts.turns
    if turns is None or not (sideways := turns[:, 2] > np.log(_SIDEWAYS)).any():
        return found
    sides = found.boxes[:, 2:] - found.boxes[:, :2]
    centres, size = found.boxes[:, :2] + sides / 2, quantile(sides[sideways].min(axis=1))
    apart = np.abs(centres[:, None] - centres[sideways][:_MOST]).max(axis=2)
    amid = (apart < _NEAR * size).sum(axis=1) >= _SEVERAL
    boxes = found.boxes[sideways & (amid | (sides.max(axis=1) > _SEVERAL * sides.min(axis=1)))]
    if not len(boxes):
        return found
    # A slice can look like an upright word, but it lies among others that do not.
    firm = (turns[:, 0] > np.log(_UPRIGHT)) & (found.sizes > np.where(amid, 2 * WORD, WORD))
    box, along = [*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)], 0 if rotation % 180 else 1
    box[along], box[along + 2] = 0, grey.shape[1 - along]
    patch, corner = cut_patch(grey, Leftover(tuple(box), _NEAR * size), found.boxes[firm])
    for turn in (90, 270):
        glance = judge.glance(segment(patch, "page", (rotation + turn) % 360, GENEROUS, negative=negative))
        if turn == 90 and (look := judge.look(glance)).upright >= look.upside_down:
            break
    late = judge.conclude(glance)
    late = clear_lines(late, judge.text(late)).moved(corner)
    return found.where(firm | ~found.lies_in(late.boxes)).with_added(late, rotation)
