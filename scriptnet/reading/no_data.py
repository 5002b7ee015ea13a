"""Finds the values that stand for missing pixels in a deep image, as GIS and microscopy tools write them."""

import numpy as np

from scriptnet.arrays import Floats

HUGE = 1e20  # no measurement is this large, and differences of larger numbers can overflow
_MOST_MARKERS = 4
_BORDER_SHARE = 0.9  # of a value's pixels; those of letters seldom have a straight run to the image's edge


def measured(sample: Floats) -> tuple[Floats, list[float]]:
    """The values that are measurements, and the markers among the rest that are surely not ink."""
    values = sample.ravel()
    low, high = float(values.min()), float(values.max())
    if not -HUGE < low <= high < HUGE:
        values = values[np.abs(values) < HUGE]
    markers: list[float] = []
    for _ in range(_MOST_MARKERS):
        if (found := _marker(sample, values)) is None:
            break
        value, sure = found
        values = values[values != value]
        markers += [value] * sure
    return values, markers


def _marker(sample: Floats, values: Floats) -> tuple[float, bool] | None:
    """The lowest or highest value, if it stands far from all the others and is not the ink itself."""
    for value in (float(values.min()), float(values.max())) if values.size else ():
        others = values != value
        low = float(values.min(where=others, initial=np.inf))
        high = float(values.max(where=others, initial=-np.inf))
        if not low < high or max(low - value, value - high) < (high - low) / 2:
            continue
        if -value > 2 * max(abs(low), abs(high)):  # such as -9999, where the data lie near zero
            return value, True
        if _is_border(sample == value):
            return value, False
    return None


def _is_border(mask: np.ndarray) -> bool:
    """Whether the pixels make up whole rows or columns, a frame or corners."""
    count = np.count_nonzero(mask)
    if count > mask.size / 2:  # it is the paper
        return False
    reached = np.zeros_like(mask)
    for axis in (0, 1):
        reached |= np.logical_and.accumulate(mask, axis)
        reached |= np.flip(np.logical_and.accumulate(np.flip(mask, axis), axis), axis)
    return bool(np.count_nonzero(reached) >= _BORDER_SHARE * count)
