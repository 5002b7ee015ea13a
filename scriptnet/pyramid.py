"""A grey page with its halvings, each made once."""

import cv2

from scriptnet.arrays import Grey


def halvings(factor: float) -> int:
    """The greatest power of two that is no more than `factor`."""
    return 1 << max(int(factor).bit_length() - 1, 0)


def shrink(grey: Grey, factor: float) -> Grey:
    """A pixel for every `factor` of the picture's, dropping the remainder.

    Halving averages exactly and is fast; what is left over is too little to skip strokes.
    """
    while factor >= 2:
        height, width = max(grey.shape[0] // 2, 1), max(grey.shape[1] // 2, 1)
        grey = cv2.resize(grey[: height * 2, : width * 2], (width, height), interpolation=cv2.INTER_AREA)
        factor /= 2
    if 1 < factor <= min(grey.shape):
        height, width = (int(side / factor) for side in grey.shape)
        grey = cv2.resize(grey, None, fx=1 / factor, fy=1 / factor)[:height, :width].copy()
    return grey


class Pyramid:
    def __init__(self, grey: Grey) -> None:
        self.grey = grey
        self._levels = {1: grey}

    def at(self, factor: int) -> Grey:
        """The page reduced by a power of two."""
        if factor not in self._levels:
            self._levels[factor] = shrink(self.at(factor // 2), 2)
        return self._levels[factor]
