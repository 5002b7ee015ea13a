"""Gives a drop capital to the word that it begins."""

from dataclasses import replace

import numpy as np

from scriptnet.arrays import upright
from scriptnet.labelling.found import FoundWords
from scriptnet.segmentation import Layout

_MAX_PIECES = 5  # words that the lines beside it cut from an initial; a frame holds more


def with_initials(found: FoundWords, layout: Layout) -> FoundWords:
    """An initial is a large letter, with a line starting beside its top and another beside its foot."""
    if not layout.large_letters or len(found) < 4:
        return found
    boxes, kept = found.boxes.copy(), np.ones(len(found), bool)
    left, top, right, bottom = upright(boxes, layout.rotation).T
    for box, reach in layout.large_letters:
        x0, y0, x1, y1 = upright(np.array([box]), layout.rotation)[0]
        within = (
            (left >= x0 - reach) & (right <= x1 + reach / 4) & (top >= y0 - reach) & (bottom <= y1 + reach)
        )
        within |= (
            (left <= x0 + reach)
            & (right >= x1 - reach)
            & (right < x1 + reach)
            & (top <= y0 + reach)
            & (bottom >= y1 - reach)
        )
        level = ~within & (top + bottom > 2 * y0) & (top + bottom < 2 * y1)
        starts = np.flatnonzero(
            level & (right > x1 + reach / 4) & (left > x0 - reach) & (left < x1 + 1.5 * reach)
        )
        crowded = (level & (right > x0 - 2 * reach) & (left <= x0 - reach)).any()
        if crowded or len(set(found.lines[starts].tolist())) < 2:
            continue
        first = starts[top[starts].argmin()]
        if abs(top[first] - y0) < reach < bottom[first] - top[first] + 2 and within.sum() <= _MAX_PIECES:
            boxes[first] = (*np.minimum(box[:2], boxes[first, :2]), *np.maximum(box[2:], boxes[first, 2:]))
            kept &= ~within
    return replace(found, boxes=boxes).where(kept)
