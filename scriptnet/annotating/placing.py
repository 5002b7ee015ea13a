"""Moves a layout's places from its own units onto the image as a viewer shows it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log

import cv2
import numpy as np
from PIL import Image

from scriptnet.annotating.parts import LayoutPage
from scriptnet.arrays import Floats
from scriptnet.errors import InputError
from scriptnet.reading import Scan

_SAME_SHAPE = 0.04  # the logarithm of one aspect ratio over another
_SURVEY_SIDE = 1000


@dataclass(frozen=True)
class Placing:
    extent: tuple[float, float]  # of the whole image, in the layout's units
    orientation: int  # EXIF's, from the layout's pixels to the viewer's
    size: tuple[int, int]

    def __call__(self, points: Floats) -> Floats:
        shares = (points / self.extent)[:, :: -1 if self.orientation > 4 else 1]
        mirrored = self.orientation in (2, 3, 6, 7), self.orientation in (3, 4, 7, 8)
        return np.where(mirrored, 1 - shares, shares) * self.size

    def distortion(self, width: float, height: float) -> float:
        across, down = self.extent[:: -1 if self.orientation > 4 else 1]
        return abs(log(across * height / (down * width)))


def place(page: LayoutPage, scan: Scan, warn: Callable[[str], object]) -> Placing:
    """Layouts describe the stored pixels, but some tools apply the EXIF orientation first."""
    stored, shown = (_placing(page, scan, turn) for turn in (scan.exif_orientation, 1))

    def distortion(placing: Placing) -> float:
        return min(placing.distortion(*placing.size), placing.distortion(*scan.grey.shape[::-1]))

    best = min(stored, shown, key=distortion)
    if distortion(best) > _SAME_SHAPE:
        sizes = "describes a page of {:g} x {:g}".format(*best.extent)
        sizes += f", and {scan.source} has {scan.width} x {scan.height} pixels"
        if best.distortion(scan.height, scan.width) < _SAME_SHAPE:
            raise InputError(f"{sizes}: one of them is turned", "mismatch")
        warn(f"{sizes}; the layout was stretched to fit, so check that this is its image")
    elif stored != shown and max(map(distortion, (stored, shown))) <= _SAME_SHAPE:
        return shown if _busyness(page, scan, shown) > 1.1 * _busyness(page, scan, stored) else stored
    return best


def _placing(page: LayoutPage, scan: Scan, orientation: int) -> Placing:
    size = scan.width, scan.height
    width, height = size[:: -1 if orientation > 4 else 1]
    if page.size or not page.units_an_inch:
        return Placing(page.size or (width, height), orientation, size)
    dpi = _resolution(scan)
    if dpi is None:
        raise InputError(f"is not in pixels and gives no page size, and {scan.source} states no resolution")
    return Placing(
        (width * page.units_an_inch / dpi[0], height * page.units_an_inch / dpi[1]), orientation, size
    )


def _resolution(scan: Scan) -> tuple[float, float] | None:
    """Across and down, as the image's file states it."""
    if scan.dpi:
        return scan.dpi, scan.dpi
    try:
        with Image.open(scan.source) as image:
            image.seek(scan.number - 1)
            across, down = map(float, image.info.get("dpi", (0, 0)))
    except (OSError, ValueError, EOFError, Image.DecompressionBombError):
        return None
    return (across, down) if min(across, down) > 1 else None


def _busyness(page: LayoutPage, scan: Scan, placing: Placing) -> float:
    """How many edges lie within the smallest parts."""
    scale = min(_SURVEY_SIDE / max(placing.size), 1)
    size = [max(round(side * scale), 1) for side in placing.size]
    small = cv2.resize(scan.grey, size, interpolation=cv2.INTER_AREA)
    covered = np.zeros_like(small)
    for part in page.part.walk():
        if part.outline is not None and not part.children:
            cv2.fillPoly(covered, [(placing(part.outline) * scale).clip(-1e4, 1e4).astype(np.int32)], (1,))
    return cv2.mean(cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)), covered)[0]
