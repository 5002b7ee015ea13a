"""Turn and stretch a decoded image as its metadata says, where the pixels do not contradict it."""

import math
from typing import Any

import numpy as np
from PIL import Image

from scriptnet.arrays import Grey
from scriptnet.reading.limits import WORKING_PIXELS

Resolution = tuple[float, float]  # across and down, in any one unit

_ORIENTATION, _X_RESOLUTION, _Y_RESOLUTION = 274, 282, 283
_FAX_DPI = 204


def orientation_of(image: Image.Image) -> int:
    """The EXIF orientation, 1 to 8. Pillow turns a TIFF as it loads it, and says 1 from then on."""
    # Asking only where there is metadata spares most runs the import of Pillow's TIFF parser.
    keys = " ".join(map(str, image.info)).lower()
    if image.format != "TIFF" and "exif" not in keys and "xmp" not in keys:
        return 1
    try:
        value = image.getexif().get(_ORIENTATION)
    except (SyntaxError, ValueError, OSError):  # viewers show a photo whose metadata is broken
        return 1
    return value if isinstance(value, int) and 1 <= value <= 8 else 1


def oriented(grey: Grey, orientation: int) -> Grey:
    if orientation > 4:
        grey = grey.swapaxes(0, 1)
    down = -1 if orientation in (3, 4, 7, 8) else 1
    across = -1 if orientation in (2, 3, 6, 7) else 1
    return np.ascontiguousarray(grey[::down, ::across])


def unequal_resolution(image: Any) -> Resolution | None:
    tags = getattr(image, "tag_v2", {})
    stated = image.info.get("dpi") or (tags.get(_X_RESOLUTION), tags.get(_Y_RESOLUTION))
    return unequal(stated) and unequal(stated, orientation_of(image))


def unequal(stated: Any, orientation: int = 1) -> Resolution | None:
    """As a viewer shows the image; None for square pixels, or figures that no fax or scanner has."""
    try:
        across, down = map(float, stated)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    if not (min(across, down) >= 30 and 1.15 < max(across, down) / min(across, down) < 4.3):
        return None
    return (down, across) if orientation > 4 else (across, down)


def resampled(grey: Grey, resolution: Resolution | None = None) -> Grey:
    """With square pixels, and within the working size."""
    aspect = resolution[0] / resolution[1] if resolution and _is_true(resolution, grey) else 1
    height, width = grey.shape[0] * max(aspect, 1), grey.shape[1] / min(aspect, 1)
    shrink = shrinking(width * height)
    if aspect == 1 and shrink == 1:
        return np.ascontiguousarray(grey)
    size = (max(1, round(width / shrink)), max(1, round(height / shrink)))
    how = Image.Resampling.BILINEAR if shrink == 1 else Image.Resampling.BOX
    return np.asarray(Image.fromarray(grey).resize(size, how))


def shrinking(pixels: float) -> int:
    return math.ceil(math.sqrt(pixels / WORKING_PIXELS))


def _is_true(resolution: Resolution, grey: Grey) -> bool:
    """Text in any script has about as many upright edges as level ones, unless it has been squashed."""
    if any(round(dpi) == _FAX_DPI for dpi in resolution):
        return True
    ink = grey < (int(grey.min()) + int(grey.max())) / 2
    upright, level = np.count_nonzero(ink[:, 1:] != ink[:, :-1]), np.count_nonzero(ink[1:] != ink[:-1])
    balance = math.log((upright + 1) / (level + 1))
    return abs(balance + math.log(resolution[0] / resolution[1])) < abs(balance) + 0.1
