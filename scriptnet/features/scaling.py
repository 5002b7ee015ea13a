"""Brings handwriting of any size and resolution to one size."""

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask
from scriptnet.segmentation import binarise_crop

# A rule or a speck has next to no height, and must not be blown up without bound.
_MOST_ENLARGED = 4.0
_WIDEST = 4096


def trim(ink: Mask) -> Mask:
    """The mask without its blank margin; empty if it has no ink."""
    left, top, width, height = cv2.boundingRect(ink.astype(np.uint8))
    return ink[top : top + height, left : left + width] > 0


def text_height(ink: Mask) -> float:
    """The height of an even band of ink that spreads as far as this does about its own middle.

    The middle is followed along the line, so a sloping or wavy line is no taller than a level one.
    """
    weights = (ink > 0).astype(np.float32)
    rows = np.arange(len(weights), dtype=np.float32)
    mass, moment, square = (rows**power @ weights for power in range(3))
    if not mass.any():
        return 0.0
    window = (2 * len(weights) + 1, 1)
    middle = cv2.blur(moment[None], window)[0] / np.maximum(cv2.blur(mass[None], window)[0], 1e-6)
    variance = float((square - 2 * middle * moment + middle**2 * mass).sum() / mass.sum())
    return float(np.sqrt(12 * max(variance, 0.0) + 1))


def resized(ink: Mask, height: float) -> Grey:
    """The share of each pixel that is ink, 0 to 255, once the text is `height` pixels tall."""
    scale = min(height / text_height(ink), _MOST_ENLARGED, _WIDEST / max(ink.shape))
    size = max(1, round(ink.shape[1] * scale)), max(1, round(ink.shape[0] * scale))
    smoothing = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    return cv2.resize((ink > 0).astype(np.uint8) * 255, size, interpolation=smoothing)


def ink_of(crop: Grey) -> Mask:
    """A crop's ink without the margin."""
    return trim(binarise_crop(crop)) if crop.size else np.zeros((0, 0), bool)
