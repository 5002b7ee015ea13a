"""From drawn ink to the crop that a classifier is handed: paper, wear, and a scanner or a camera."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.reading.tones import clearest
from scriptnet.segmentation.ink.levels import on_white
from scriptnet.synthesis.drawing import devices, optics, stationery
from scriptnet.synthesis.drawing.pen import ZOOM
from scriptnet.synthesis.drawing.photo import photograph
from scriptnet.synthesis.drawing.wear import Wear
from scriptnet.synthesis.fonts.shaping import BODY, Ink

# A hand is seen small nearly as often as print, or blur would pass for a sign of print.
_SMALL_PRINT, _SMALL_HAND = 0.33, 0.27


def on_paper(ink: Ink, hand: bool, rng: Random) -> Grey:
    """The mask, with what the paper, a second pen or a coarse printer adds. Nothing moves."""
    mask, kind = ink.mask, rng.random()
    if hand and rng.random() < 0.08:
        mask = stationery.pencilled(mask, rng)
    if kind < 0.06:
        return devices.crossed(mask, ink.baseline, rng)
    if kind < (0.26 if hand else 0.08):
        return stationery.ruled(mask, ink.baseline, BODY * (ZOOM if hand else 1), rng)
    if not hand and kind > 0.95 and min(mask.shape) > 8:
        return rng.choice((devices.in_dots, devices.in_dots, devices.dithered))(mask, rng)
    return mask


def scanned(mask: Grey, hand: bool, wear: Wear, rng: Random, small: bool = False) -> Grey:
    """Dark on white. Unless `small` asks for it, only some come out at a low resolution."""
    if small or rng.random() < (_SMALL_HAND if hand else _SMALL_PRINT):
        # So few pixels cannot carry heavy wear as well.
        image = wear.apply(mask, rng.uniform(0.02, 0.4), hand) if rng.random() < 0.35 else 255 - mask
        if hand:
            image = optics.reduced(image, rng.triangular(6.5, 20, 9) / (BODY * ZOOM), rng)
        elif rng.random() < 0.12:
            image = optics.faxed(image, rng.uniform(7, 15) / BODY, rng)
        else:
            image = optics.reduced(image, rng.triangular(4.5, 13, 7) / BODY, rng)
    else:
        image = wear.apply(mask, min(1, rng.uniform(0.02, 1.05) * rng.random() ** (0.3 + hand)), hand)
        if rng.random() < 0.2:
            scale = rng.uniform(0.35, 0.8)
            size = [max(3, round(side * scale)) for side in image.shape[::-1]]
            image = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
    # Segmentation takes the paper's tone and grain away.
    tones = np.sort(image[::2, ::2], axis=None, kind="stable")
    return cv2.convertScaleAbs(image, alpha=262 / max(int(tones[len(tones) * 7 // 10]), 1))


def trimmed(image: Grey) -> Grey:
    """Boxed tightly about the ink that a threshold finds, with all that lies far from it wiped."""
    ink = cv2.threshold(image, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    near = cv2.dilate(ink, np.ones((3 + 2 * (len(image) > 30),) * 2, np.uint8))
    x, y, width, height = cv2.boundingRect(near)
    return cv2.max(image, 255 - near)[y : y + height, x : x + width] if width else image


def photographed(mask: Grey, rng: Random, inverted: bool = False) -> Grey:
    """On a sign. `inverted` takes the ground for the ink, as a region of the wrong polarity does."""
    picture, letters = photograph(mask, rng)
    grey = clearest(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), lambda: cv2.split(picture))
    light = cv2.mean(grey, letters)[0] > cv2.mean(grey)[0]
    return on_white(255 - grey if light != inverted else grey)
