"""Histograms of uniform local binary patterns.

After Rajput and Ummapure, "Script Identification from Handwritten Document Images Using LBP features".
"""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.methods.measures.scaling import ink_of, offsets, resized, text_height

BINS = 59
BANDS = 3
NAMES = tuple(f"band {band}, pattern {pattern}" for band in range(BANDS) for pattern in range(BINS))
_TEXT_HEIGHT = 20
_HALF_MIDDLE_BAND = 0.2  # in text heights
# Steps down and right to the eight neighbours, anticlockwise from the east; the first is the lowest bit.
_RING = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))


def _uniform_bins() -> Ints:
    """A bin for each of the 58 codes whose ring changes at most twice, and one for all the rest."""
    uniform = np.array([(code ^ (code >> 1 | code << 7 & 255)).bit_count() <= 2 for code in range(256)])
    return np.where(uniform, np.cumsum(uniform) - 1, BINS - 1).astype(np.uint8)


_BIN_OF_CODE = _uniform_bins()


def patterns(image: Grey) -> Ints:
    """Each pixel's bin, from which of its eight neighbours are larger than it."""
    padded = cv2.copyMakeBorder(image, 1, 1, 1, 1, cv2.BORDER_REPLICATE)
    rows, columns = image.shape
    codes = np.zeros(image.shape, np.uint8)
    for bit, (down, right) in enumerate(_RING):
        neighbour = padded[1 + down : 1 + down + rows, 1 + right : 1 + right + columns]
        codes |= (neighbour > image).view(np.uint8) << bit
    return _BIN_OF_CODE[codes]


def length(crop: Grey) -> float:
    """How much text a line holds: its inked columns, in text heights."""
    ink = ink_of(crop)
    return np.count_nonzero(ink.any(axis=0)) / text_height(ink) if ink.size else 0.0


def prepare(crop: Grey) -> Mask:
    """The binary image that is coded: 1 on ink, at one size, with a pixel of paper all round."""
    ink = ink_of(crop)
    return np.pad(resized(ink, _TEXT_HEIGHT) if ink.size else ink, 1).astype(np.uint8)


def vector(crop: Grey) -> Floats:
    """The histograms of the top, middle and bottom bands, as roots of shares; zeros if there is no ink."""
    ink = prepare(crop)
    if not ink.any():
        return np.zeros(len(NAMES))
    places = offsets(ink) / text_height(ink)
    bands = (places > -_HALF_MIDDLE_BAND).astype(np.uint8) + (places > _HALF_MIDDLE_BAND)
    counts = np.bincount((bands * BINS + patterns(ink)).ravel(), minlength=len(NAMES))
    # Bin 0 is flat paper and ink, and would only say how wide the margins and gaps are.
    counts[::BINS] = 0
    return np.sqrt(counts / counts.sum())
