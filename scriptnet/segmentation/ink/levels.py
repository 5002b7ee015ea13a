"""Decides which of an image's tones is the ink, and clears the ground around it."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask, quantile
from scriptnet.segmentation.ink.binarise import box

_LIGHT_PAPER = 1.6  # light writing on a light ground is rare, so it must stand out this much more
_ENCLOSED = 0.7  # the share of a filling's edge that touches its outline
_INK = 30  # grey levels below its ground
_GRAIN = 0.25  # of the way from the ground to the threshold is clipped to white
_PAPER = 200  # a lighter ground leaves no room for an outline
_MIN_OUTLINED = 7  # pixels; lower letters have no room for an outline
_MAX_ROWS = 18  # letter heights: outlined letters are those of subtitles and captions, a few lines at most
_THICKEST_FILLING = 0.4  # letter heights
_BUSY = 0.15  # of the margin; if more stands out from the ground, so may anything


def on_white(grey: Grey) -> Grey:
    """The darker of the image's two tones as ink, trimmed, on white. Thick strokes stay whole."""
    threshold, ground = cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    x, y, width, height = cv2.boundingRect(255 - ground)
    paper = cv2.mean(grey, ground)[0]
    if not width or paper <= threshold:
        return grey
    white = paper - _GRAIN * (paper - threshold)
    gain = 255 / max(white - float(grey.min()), 1)
    patch = grey[y : y + height, x : x + width]
    patch = cv2.addWeighted(patch, gain, patch, 0, 255 - gain * white)
    return cv2.copyMakeBorder(patch, 2, 2, 2, 2, cv2.BORDER_CONSTANT, value=255)


def is_negative(grey: Grey) -> bool:
    """Whether the strokes are lighter than what surrounds them."""
    lighter, darker, mean = _standing_out(grey)
    return lighter > darker * (1.0 if mean < 128 else _LIGHT_PAPER)


def _standing_out(grey: Grey) -> tuple[float, float, float]:
    """How much is lighter than its surroundings, how much darker, and the mean tone."""
    step = max(1, round((grey.size / 12_000) ** 0.5))
    sample = np.ascontiguousarray(grey[::step, ::step])
    # Strokes are a minority among their neighbours, so they stand out from a local median.
    around = cv2.medianBlur(sample, 5 if step > 8 else 21)
    # Many faint strokes must outweigh a few holes or highlights.
    lighter, darker = (
        cv2.norm(cv2.subtract(*pair).clip(max=2 * _INK)) for pair in ((sample, around), (around, sample))
    )
    return lighter, darker, cv2.mean(sample)[0]


def without_outline(grey: Grey, height: float) -> Grey | None:
    """The filling of letters within an outline of the other tone, as dark ink; None for any others.

    `grey` holds a few lines of letters of that height, with a margin around them.
    """
    if height < max(_MIN_OUTLINED, len(grey) / _MAX_ROWS) or cv2.mean(grey[::8, ::8])[0] > _PAPER:
        return None
    lighter, darker, _ = _standing_out(grey)
    if min(lighter, darker) < max(lighter, darker) / 2:
        return None
    step = max(1, max(grey.shape) // 160, min(grey.shape) // 30)
    ground = cv2.resize(cv2.medianBlur(np.ascontiguousarray(grey[::step, ::step]), 15), grey.shape[::-1])
    light, dark = (
        cv2.threshold(cv2.subtract(*pair), _INK, 1, cv2.THRESH_BINARY)[1]
        for pair in ((grey, ground), (ground, grey))
    )
    margin = round(height)
    if min(cv2.max(light[rows], dark[rows]).mean() for rows in (np.s_[:margin], np.s_[-margin:])) > _BUSY:
        return None
    # All of a filling's edge touches its outline, but only half of the outline's edge touches the filling.
    edges = [cv2.morphologyEx(tone, cv2.MORPH_GRADIENT, box(3, 3)) for tone in (light, dark)]
    touching = cv2.countNonZero(cv2.min(edges[0], cv2.dilate(edges[1], box(3, 3))))
    lit, shaded = (touching / (cv2.countNonZero(edge) + 1) for edge in edges)
    if max(lit, shaded) < _ENCLOSED or min(lit, shaded) < _ENCLOSED / 3:
        return None
    negative = lit > shaded
    filling, outline = (light, dark) if negative else (dark, light)
    # A camera's sharpening leaves a halo too, but a thin and pale one.
    apart = cv2.absdiff(grey, ground)
    if cv2.mean(apart, filling)[0] < 2 * _INK or 3 * cv2.countNonZero(filling) < cv2.countNonZero(outline):
        return None
    return _filling(grey if negative else 255 - grey, filling, outline, height)


def _filling(grey: Grey, filling: Mask, outline: Mask, height: float) -> Grey:
    """What is light and lies between dark strokes, as ink on white, whatever the tone of the ground."""
    beside = filling & cv2.dilate(outline, box(5, 5))
    light, dark = quantile(grey[beside > 0], 0.8), quantile(grey[outline > 0], 0.2)
    stroke = _THICKEST_FILLING * height
    between = cv2.morphologyEx(
        (grey < (light + 2 * dark) / 3).view(np.uint8), cv2.MORPH_CLOSE, box(stroke, stroke)
    )
    gain = 255 / max((light - dark) / 2, 1)
    return cv2.max(cv2.addWeighted(grey, -gain, grey, 0, gain * light), 255 * (1 - between))
