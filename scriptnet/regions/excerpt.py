"""Cuts a few bands from a large page, which are often enough to name its script."""

import cv2
import numpy as np

from scriptnet.arrays import Grey

_BANDS, _SHARE = 3, 0.2  # how many, and how much of the page they cover together
_PIXELS = 1_500_000, 24_000_000  # a smaller page is cheap to read whole, and a larger one is seldom plain
_MIN_ROWS = 1000


def excerpt(grey: Grey) -> Grey | None:
    """The bands, one under another; None for a page that is better read whole."""
    if not _PIXELS[0] < grey.size < _PIXELS[1] or len(grey) < _MIN_ROWS:
        return None
    # Each band starts and ends on the lightest row nearby, so that few lines are cut.
    height = len(grey)
    reach, middles = height // 70, (np.arange(_BANDS) + 1) * height / (_BANDS + 1)
    edges = (middles[:, None] + np.array((-0.5, 0.5)) * _SHARE * height / _BANDS).astype(int).ravel() - reach
    edges += [cv2.reduce(grey[edge : edge + 2 * reach], 1, cv2.REDUCE_AVG).argmax() for edge in edges]
    return np.vstack([grey[top:bottom] for top, bottom in edges.reshape(-1, 2)])
