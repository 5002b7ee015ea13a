"""Brings handwriting of any size and resolution to one size."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.segmentation import binarise_crop

# A rule or a speck has next to no height, and must not be blown up without bound.
_MOST_ENLARGED = 4.0
_WIDEST = 4096


def trim(ink: Mask) -> Mask:
    """The mask without its blank margin; empty if it has no ink."""
    left, top, width, height = cv2.boundingRect(ink.astype(np.uint8))
    return ink[top : top + height, left : left + width] > 0


def offsets(ink: Mask) -> Floats:
    """How far each pixel lies below the middle of the ink around it, which follows a wavy line."""
    weights = (ink > 0).astype(np.float32)
    rows = np.arange(len(weights), dtype=np.float32)
    mass, moment = cv2.blur(np.stack([weights.sum(axis=0), rows @ weights]), (3 * len(weights) | 1, 1))
    return rows[:, None] - moment / np.maximum(mass, 1e-6)


def text_height(ink: Mask) -> float:
    """The height of an even band of ink that spreads as far as this does about its middle."""
    return float(np.sqrt(12 * np.mean(offsets(ink)[ink > 0] ** 2) + 1))


def resized(ink: Mask, height: float) -> Mask:
    """The ink, without margin, when its text is `height` pixels tall."""
    scale = min(height / text_height(ink), _MOST_ENLARGED, _WIDEST / max(ink.shape))
    size = max(1, round(ink.shape[1] * scale)), max(1, round(ink.shape[0] * scale))
    smoothing = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    cover = cv2.resize((ink > 0).astype(np.uint8) * 255, size, interpolation=smoothing)
    # The threshold is under a half, so that hairlines survive being made smaller.
    return trim(cover >= 0.4 * cover.max())


def ink_of(crop: Grey) -> Mask:
    """A crop's ink without the margin."""
    return trim(binarise_crop(crop)) if crop.size else np.zeros((0, 0), bool)
