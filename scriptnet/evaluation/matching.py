"""Pairs the boxes of a data set with the boxes that segmentation found."""

from collections.abc import Sequence

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.results import Box


def match(truths: Sequence[Box], found: Sequence[Box]) -> list[int | None]:
    """For each true box, the index of the found box that fits it best, or None.

    Publishers often give a word its line's height, so it is enough that half of the smaller box
    lies inside the larger.
    """
    if not found:
        return [None] * len(truths)
    boxes = np.array(found, float)
    matches: list[int | None] = []
    for truth in np.array(truths, float).reshape(-1, 4):
        shared, fit = overlap(truth, boxes)
        fit = fit * (2 * shared >= np.minimum(_area(truth), _area(boxes)))
        matches.append(int(fit.argmax()) if fit.max() > 0 else None)
    return matches


def overlap(ones: Floats, others: Floats) -> tuple[Floats, Floats]:
    """The area that boxes share, and that over their union. The two arrays of boxes are broadcast."""
    sides = np.minimum(ones[..., 2:], others[..., 2:]) - np.maximum(ones[..., :2], others[..., :2])
    shared = sides.clip(min=0).prod(axis=-1)
    return shared, shared / np.maximum(_area(ones) + _area(others) - shared, 1)


def _area(boxes: Floats) -> Floats:
    return (boxes[..., 2:] - boxes[..., :2]).prod(axis=-1)
