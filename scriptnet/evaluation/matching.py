"""Pairs the boxes of a data set with the boxes that segmentation found."""

from collections.abc import Sequence

import numpy as np

from scriptnet.results import Box


def match(truths: Sequence[Box], found: Sequence[Box]) -> list[int | None]:
    """For each true box, the index of the found box that fits it best, or None.

    Publishers often give a word its line's height, so it is enough that half of the smaller box
    lies inside the larger.
    """
    if not found:
        return [None] * len(truths)
    boxes = np.array(found, float)
    areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
    matches: list[int | None] = []
    for truth in np.array(truths, float).reshape(-1, 4):
        area = (truth[2:] - truth[:2]).prod()
        sides = np.minimum(boxes[:, 2:], truth[2:]) - np.maximum(boxes[:, :2], truth[:2])
        shared = sides.clip(min=0).prod(axis=1)
        fit = shared / np.maximum(areas + area - shared, 1) * (2 * shared >= np.minimum(areas, area))
        matches.append(int(fit.argmax()) if fit.max() > 0 else None)
    return matches
