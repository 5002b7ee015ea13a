"""A page in 8-bit RGB, for the steps that tell ink from paper by hue."""

import numpy as np
from PIL import Image, ImageStat

from scriptnet.arrays import Colour, Grey
from scriptnet.reading import tones

_GREY_MODES = ("1", "L", "LA", "La", "I", "F")


def no_colour() -> None:
    return None


def is_grey(image: Image.Image) -> bool:
    return image.mode.partition(";")[0] in _GREY_MODES


def of_image(image: Image.Image) -> Colour | None:
    """What is transparent shows white, or black where all that is opaque is light."""
    if is_grey(image):
        return None
    if not image.has_transparency_data:
        return np.asarray(image if image.mode == "RGB" else image.convert("RGB"))
    image = image.convert("RGBA")
    alpha = image.getchannel("A")
    faintest, fullest = ImageStat.Stat(alpha).extrema[0]
    if faintest == fullest:
        return np.asarray(image.convert("RGB"))
    darkest, _ = ImageStat.Stat(image.convert("L"), alpha).extrema[0]
    paper = Image.new("RGB", image.size, "black" if darkest > 127 else "white")
    paper.paste(image, mask=alpha)
    return np.asarray(paper)


def matched(colour: Colour | None, grey: Grey) -> Colour | None:
    """At the size of `grey`; None if it has no hue anywhere."""
    # A few rows settle it for most pages.
    if colour is None or not (_has_hue(colour[::32]) or _has_hue(colour)):
        return None
    height, width = grey.shape
    if colour.shape[:2] != grey.shape:
        how = Image.Resampling.BOX if colour.size > 3 * grey.size else Image.Resampling.BILINEAR
        colour = np.asarray(Image.fromarray(colour).resize((width, height), how))
    return np.ascontiguousarray(tones.brighten(colour.reshape(height, -1)).reshape(height, width, 3))


def _has_hue(colour: Colour) -> bool:
    return bool((colour[..., 0] != colour[..., 1]).any() or (colour[..., 1] != colour[..., 2]).any())
