"""Makes a few writers' words stand for many writers'."""

from collections.abc import Sequence

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.cnn.preparation import HEIGHT, WIDTH_STEP
from scriptnet.training.data.words import Word, Words, as_tensor


class VariedWords(Words):
    """Each time, a word has another width, slant, slope, pen and sharpness, so that none of them tells."""

    def __init__(self, strips: Sequence[Grey], scripts: Sequence[str], seed: int) -> None:
        super().__init__(strips, scripts)
        self._rng = np.random.default_rng(seed)

    def __getitem__(self, index: int) -> Word:
        strip = _with_another_pen(_reshaped(self.strips[index], self._rng), self._rng)
        return as_tensor(cv2.convertScaleAbs(strip, alpha=255 / max(strip.max(), 1))), self.scripts[index]


def _reshaped(strip: Grey, rng: np.random.Generator) -> Grey:
    wider, taller, slant, slope = rng.uniform(-1, 1, 4)
    width = max(round(strip.shape[1] * 1.35**wider / WIDTH_STEP), 1) * WIDTH_STEP
    linear = np.array([[width / strip.shape[1], 0.35 * slant], [min(0.15, 8 / width) * slope, 1.16**taller]])
    shift = np.array([width - 1, HEIGHT - 1]) / 2 - linear @ (strip.shape[1] - 1, HEIGHT - 1) / 2
    return cv2.warpAffine(strip, np.column_stack((linear, shift)), (width, HEIGHT), flags=cv2.INTER_CUBIC)


def _with_another_pen(strip: Grey, rng: np.random.Generator) -> Grey:
    change, amount = (cv2.dilate, rng.random()) if rng.random() < 0.5 else (cv2.erode, 0.7 * rng.random())
    strip = cv2.addWeighted(strip, 1 - amount, change(strip, np.ones((2, 2), np.uint8)), amount, 0)
    return cv2.GaussianBlur(strip, (0, 0), rng.uniform(0.4, 1.2)) if rng.random() < 0.4 else strip
