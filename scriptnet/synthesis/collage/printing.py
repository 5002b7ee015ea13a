"""Lays a block's ink on its ground: the shade, an outline, and what the printer does to the letters."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.collage.paper import blend, screened
from scriptnet.synthesis.pages.figures import clouds


def print_on(window: Grey, ink: Grey, body: float, min_contrast: float, rng: Random) -> bool:
    """In a shade that can be read. Returns whether the letters are lighter than what surrounds them."""
    mean, spread = (float(n.item()) for n in cv2.meanStdDev(window[::4, ::4]))
    if body > 9 and rng.random() < (0.55 if spread > 14 else 0.06):
        return _outlined(window, ink, body, mean, rng)
    light = mean < rng.uniform(85, 190)
    room = 255 - mean if light else mean
    least = min(room, min_contrast + 2.5 * spread + 160 / body)
    contrast = rng.uniform(least, room) if rng.random() < 0.3 else max(least, room * rng.uniform(0.8, 1))
    if spread < 10 and body > 24 and rng.random() < 0.03:  # hollow letters
        ink = cv2.subtract(_thickened(ink, body * rng.uniform(0.04, 0.1)), ink)
    elif spread > 20:
        window[:] = cv2.convertScaleAbs(window, alpha=0.7, beta=0 if light else 76)
    blend(window, _worn(ink, body, rng), mean + contrast if light else mean - contrast)
    return light


def _outlined(window: Grey, ink: Grey, body: float, ground: float, rng: Random) -> bool:
    """With an outline or a shadow, letters can be read on a ground of any shade, as subtitles are."""
    light, reach = ground < rng.uniform(110, 260), body * rng.uniform(0.05, 0.2)
    behind = _thickened(ink, reach)
    if rng.random() < 0.2 and abs(ground - 255 * light) > 90:
        behind = np.roll(ink, (round(reach),) * 2, (0, 1))
    dark, bright = rng.uniform(0, 50), rng.uniform(205, 255)
    blend(window, behind, dark if light else bright)
    blend(window, ink, bright if light else dark)
    return light


def _thickened(ink: Grey, reach: float) -> Grey:
    return cv2.dilate(ink, np.ones((2 * max(1, round(reach)) + 1,) * 2, np.uint8))


def _worn(ink: Grey, body: float, rng: Random) -> Grey:
    kind = rng.random()
    if kind < 0.1:  # spread
        return cv2.convertScaleAbs(cv2.blur(ink, (2, 2)), alpha=rng.uniform(1.3, 2.2))
    if kind < 0.2:  # unevenly inked
        inking = clouds(ink.shape, rng.choice((4, 12, 60)), rng) * rng.uniform(20, 50) + 215
        return cv2.multiply(ink, inking.clip(70, 255).astype(np.uint8), scale=1 / 255)
    if kind < 0.25 and body > 9:  # a printer's pins
        pitch = max(2, round(body / rng.uniform(4, 7)))
        dots = ink.copy()
        for gap in range(rng.randint(1, pitch // 2)):
            dots[gap::pitch] = dots[:, gap::pitch] = 0
        return dots
    if kind < 0.3 and body > 12:
        return screened(cv2.convertScaleAbs(ink, alpha=rng.uniform(0.65, 1)), rng, body)
    if kind < 0.36 and body > 7:  # a black-and-white scan, in which thin strokes break
        levels = 140 + 30 * clouds(ink.shape, 2, rng) + 20 * clouds(ink.shape, 50, rng)
        return (ink > levels.clip(30, 230)) * np.uint8(255)
    if kind < 0.48 and body > 22:  # a fine pen
        return cv2.addWeighted(cv2.erode(ink, np.ones((round(body / 16) + 1,) * 2)), 0.6, ink, 0.4, 0)
    return ink
