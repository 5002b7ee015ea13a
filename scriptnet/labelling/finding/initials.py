"""Gives a drop capital to the word that it begins."""

from dataclasses import replace

import numpy as np

from scriptnet.arrays import upright
from scriptnet.labelling.finding.found import Found
from scriptnet.segmentation import Layout

_TALL = (2, 13)  # letter heights: from two lines to about five
_MOST = 20


def with_initials(found: Found, layout: Layout) -> Found:
    """An initial is a large letter, with a line starting beside its top and another beside its foot."""
    sheet = layout.sheet
    if sheet is None or len(found) < 4:
        return found
    marks, size = sheet.marks, sheet.size
    large = (
        (marks.height > _TALL[0] * size) & (marks.height < _TALL[1] * size) & (marks.width < 2 * marks.height)
    )
    large &= (marks.area > 0.08 * marks.width * marks.height) & (marks.width > 0.2 * marks.height)
    if not 0 < large.sum() <= _MOST:
        return found
    reach, boxes, kept = size * sheet.factor, found.boxes.copy(), np.ones(len(found), bool)
    left, top, right, bottom = upright(boxes, layout.rotation).T
    for box in sheet.in_input(marks.only(large).image_boxes).T:
        x0, y0, x1, y1 = upright(box[None], layout.rotation)[0]
        within = (
            (left >= x0 - reach) & (right <= x1 + reach / 4) & (top >= y0 - reach) & (bottom <= y1 + reach)
        )
        level = ~within & (top + bottom > 2 * y0) & (top + bottom < 2 * y1)
        starts = np.flatnonzero(level & (left > x1 - reach / 4) & (left < x1 + 1.5 * reach))
        crowded = (level & (right > x0 - 2 * reach) & (left <= x1 - reach / 4)).any()
        if (
            not crowded
            and len(set(found.lines[starts].tolist())) > 1
            and abs(top[first := starts[top[starts].argmin()]] - y0) < reach
        ):
            boxes[first] = (*np.minimum(box[:2], boxes[first, :2]), *np.maximum(box[2:], boxes[first, 2:]))
            kept &= ~within
    return replace(found, boxes=boxes).where(kept)
