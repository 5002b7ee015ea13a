"""A grey page with its halvings, each made once."""

import cv2

from scriptnet.arrays import Grey


def shrink(grey: Grey, factor: int) -> Grey:
    """Average squares of `factor` pixels, dropping the remainder. Halving is much the fastest step."""
    while factor > 1:
        step = 2 if factor % 2 == 0 else factor
        height, width = max(grey.shape[0] // step, 1), max(grey.shape[1] // step, 1)
        grey = cv2.resize(
            grey[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA
        )
        factor //= step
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
