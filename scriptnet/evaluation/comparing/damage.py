"""Measured harm to a crop, to show how each method's accuracy falls."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.protocol import Unit
from scriptnet.segmentation import segment


@dataclass(frozen=True)
class Damage:
    """The first of `amounts` leaves a crop as it is."""

    measure: str
    amounts: tuple[float, ...]
    apply: Callable[[Grey, float], Grey]


def _noise(grey: Grey, deviation: float) -> Grey:
    chance = np.random.default_rng(zlib.crc32(grey.tobytes()))
    return (grey + chance.normal(0, deviation, grey.shape)).clip(0, 255).astype(np.uint8)


def _blur(grey: Grey, percent: float) -> Grey:
    return cv2.GaussianBlur(_framed(grey), (0, 0), max(0.1, len(grey) * percent / 100))


def _slant(grey: Grey, degrees: float) -> Grey:
    shear = float(np.tan(np.radians(degrees)))
    rows, columns = grey.shape
    matrix = np.array([[1, -shear, shear * rows], [0, 1, 0]])
    return cv2.warpAffine(grey, matrix, (columns + round(shear * rows), rows), borderValue=255)


def _shrink(grey: Grey, percent: float) -> Grey:
    rows, columns = (max(1, round(side * percent / 100)) for side in grey.shape)
    return cv2.resize(grey, (columns, rows), interpolation=cv2.INTER_AREA)


def _framed(grey: Grey) -> Grey:
    return np.pad(grey, len(grey) // 8 + 1, constant_values=255)


DAMAGES = {
    "noise": Damage("noise, grey levels", (0, 25, 50, 80), lambda grey, by: _noise(_framed(grey), by)),
    "blur": Damage("blur, % of height", (0, 2, 4, 6), _blur),
    "slant": Damage("slant, degrees", (0, 10, 20, 30), _slant),
    "resolution": Damage("resolution, %", (100, 70, 50, 30), _shrink),
}


def harm(grey: Grey, unit: Unit, damage: Damage, amount: float) -> Grey:
    """The crop that segmentation cuts from the harmed image, or that image if it finds no ink."""
    if amount == damage.amounts[0]:
        return grey
    harmed = damage.apply(grey, amount)
    for line in segment(harmed, unit, rotation=0).lines:
        return (line.words[0] if unit == "word" else line).crop()
    return harmed
