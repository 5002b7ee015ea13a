"""Decides which of an image's tones is the ink, and clears the ground around it."""

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.segmentation.ink.binarise import box

_LIGHT_PAPER = 1.6  # light writing on a light ground is rare, so it must stand out this much more
_INK = 30  # grey levels below its ground
_PAPER = 200  # a lighter ground leaves no room for an outline
_LARGEST_FRAME = 2_200_000  # pixels; outlined letters are those of video and screens


def on_white(grey: Grey) -> Grey:
    """The darker of the image's two tones as ink, trimmed, on white. Thick strokes stay whole."""
    threshold, ground = cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    x, y, width, height = cv2.boundingRect(255 - ground)
    paper = cv2.mean(grey, ground)[0]
    if not width or paper <= threshold:
        return grey
    white = paper - 0.25 * (paper - threshold)
    gain = 255 / max(white - float(grey.min()), 1)
    patch = grey[y : y + height, x : x + width]
    patch = cv2.addWeighted(patch, gain, patch, 0, 255 - gain * white)
    return cv2.copyMakeBorder(patch, 2, 2, 2, 2, cv2.BORDER_CONSTANT, value=255)


def is_negative(grey: Grey) -> bool:
    """Whether the strokes are lighter than what surrounds them."""
    lighter, darker, mean = _standing_out(grey)
    return lighter > darker * (1.0 if mean < 128 else _LIGHT_PAPER)


def as_ink(grey: Grey, negative: bool | None) -> tuple[Grey, bool]:
    """The image with dark writing, and whether that took inverting it. None leaves that to its tones."""
    lighter, darker, mean = _standing_out(grey)
    if min(lighter, darker) > max(lighter, darker) / 2 and mean < _PAPER and grey.size < _LARGEST_FRAME:
        filled = _without_outline(grey)
        if filled is not None and negative in (None, filled[1]):
            return filled
    if negative is None:
        negative = lighter > darker * (1.0 if mean < 128 else _LIGHT_PAPER)
    return 255 - grey if negative else grey, negative


def _standing_out(grey: Grey) -> tuple[float, float, float]:
    """How much is lighter than its surroundings, how much darker, and the mean tone."""
    step = max(1, round((grey.size / 12_000) ** 0.5))
    sample = np.ascontiguousarray(grey[::step, ::step])
    # Strokes are a minority among their neighbours, so they stand out from a local median.
    around = cv2.medianBlur(sample, 5 if step > 8 else 21)
    return cv2.norm(cv2.subtract(sample, around)), cv2.norm(cv2.subtract(around, sample)), cv2.mean(sample)[0]


def _without_outline(grey: Grey) -> tuple[Grey, bool] | None:
    """For letters within an outline of the other tone: their filling as ink, and whether it was light."""
    step = max(1, max(grey.shape) // 160)
    ground = cv2.resize(cv2.medianBlur(np.ascontiguousarray(grey[::step, ::step]), 15), grey.shape[::-1])
    light, dark = (
        cv2.threshold(cv2.subtract(*pair), _INK, 1, cv2.THRESH_BINARY)[1]
        for pair in ((grey, ground), (ground, grey))
    )
    calm = cv2.dilate(cv2.morphologyEx(1 - cv2.max(light, dark), cv2.MORPH_OPEN, box(5, 5)), box(3, 3))
    # An outline touches the ground, and what it encloses does not.
    lit, shaded = (
        cv2.countNonZero(cv2.min(tone, calm)) / (cv2.countNonZero(tone) + 1) for tone in (light, dark)
    )
    if min(lit, shaded) > max(lit, shaded) / 3:
        return None
    negative = lit < shaded
    return 255 - cv2.max(grey, ground) if negative else cv2.min(grey, ground), negative
