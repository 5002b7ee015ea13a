"""Cuts drawn words out as segmentation does, with its mistakes. Masks are 255 on ink."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.scripts import COMMON
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import BODY, Ink
from scriptnet.synthesis.pages.sheets import ink_box, paste
from scriptnet.training.data.tokens import draw_token


def cut_word(scribe: Scribe, label: str) -> Ink:
    """A word in its box, which may cut its letters or take in parts of its neighbours."""
    rng, hand = scribe.rng, scribe.style == "hand"
    ink = draw_token(scribe, label)
    if rng.random() < (0.1 if hand else 0.02):
        ink = _tilted(ink, rng.gauss(3 if hand else 0, 8))
    left, top, right, bottom = ink_box(ink.mask)
    if label != COMMON and right - left > 4 * BODY and rng.random() < 0.1:
        left += rng.randint(0, right - left - 2 * BODY)
        right = rng.randint(left + 2 * BODY, right)
    loose = rng.random() < (0.14 if hand else 0.07)
    above, below = (rng.randint(2, 16) if loose else rng.randint(0, 4) for _ in range(2))
    if bottom - top > BODY and rng.random() < 0.06:
        cut = -rng.randint(1, (bottom - top) // 3)
        above, below = (cut, below) if rng.random() < 0.5 else (above, cut)
    side = rng.randint(1, 16 if loose else 4)
    mask = np.zeros((bottom - top + above + below, right - left + 2 * side), np.uint8)
    paste(mask, ink.mask, side - left, above - top)
    if loose:
        _add_neighbour(
            mask, ink.mask[:, ::-1] if hand and rng.random() < 0.6 else scribe.word(label).ink.mask, rng
        )
    return Ink(mask, ink.baseline - top + above)


def _tilted(ink: Ink, degrees: float) -> Ink:
    room = round(abs(np.sin(np.radians(degrees))) * ink.mask.shape[1] / 2)
    mask = np.pad(ink.mask, ((room, room), (8, 8)))
    matrix = cv2.getRotationMatrix2D((mask.shape[1] / 2, mask.shape[0] / 2), degrees, 1)
    return Ink(cv2.warpAffine(mask, matrix, mask.shape[::-1]), ink.baseline + room)


def _add_neighbour(mask: Grey, other: Grey, rng: Random) -> None:
    """The edge of another word, on any side."""
    left, top, right, bottom = ink_box(other)
    reach, along = rng.randint(2, 14), rng.randint(-BODY, BODY)
    above, below = (along, reach - bottom), (along, len(mask) - reach - top)
    before, after = (reach // 2 - right, -top), (mask.shape[1] - reach // 2 - left, -top)
    paste(mask, other, *rng.choice((above, above, below, below, before, after)))


def cut_lines(scribe: Scribe, label: str, count: int, width: int) -> Grey:
    """A slice down through some lines."""
    rng = scribe.rng
    leading = round(BODY * rng.uniform(1.8, 3.2))
    mask = np.zeros((leading * count + BODY, width), np.uint8)
    for row in range(count):
        ink = scribe.word(label).ink
        spare = max(0, ink.mask.shape[1] - width)
        paste(mask, ink.mask, -rng.randint(0, spare), leading * row + 2 * BODY - ink.baseline)
    left, top, right, bottom = ink_box(mask)
    return np.pad(mask[top:bottom, left:right], 3)


def cut_sliver(scribe: Scribe, label: str) -> Grey:
    """Only the tops or the feet of a word's letters."""
    rng, mask = scribe.rng, scribe.word(label).ink.mask
    _, top, _, bottom = ink_box(mask)
    rows = rng.randint(3, BODY // 4)
    return np.pad(mask[top : top + rows] if rng.random() < 0.5 else mask[max(bottom - rows, 0) : bottom], 3)
