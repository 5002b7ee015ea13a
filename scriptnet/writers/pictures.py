"""Scans at a size that is fit to look at."""

from io import BytesIO

from PIL import Image, ImageStat

from scriptnet.arrays import Grey

# Book type stays legible at this size, and a page costs the viewer some 300 kB.
_THUMBNAIL_SIDE = 1800
_PAPER = 250


def shrunk(grey: Grey, side: int) -> Image.Image:
    """The scan with no side longer than `side`, and grey paper lightened so that tints show true."""
    image = Image.fromarray(grey)
    image.thumbnail((side, side), Image.Resampling.LANCZOS)
    paper = ImageStat.Stat(image).median[0]
    gain = _PAPER / paper if 128 <= paper < _PAPER else 1
    return image.point([min(255, round(level * gain)) for level in range(256)])


def thumbnail(grey: Grey) -> bytes:
    """The JPEG that the HTML viewer embeds."""
    buffer = BytesIO()
    shrunk(grey, _THUMBNAIL_SIDE).save(buffer, "JPEG", quality=65, optimize=True)
    return buffer.getvalue()
