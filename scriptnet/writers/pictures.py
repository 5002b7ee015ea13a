"""Scans as their files show them, at a size that is fit to look at."""

from io import BytesIO

from PIL import Image

from scriptnet.reading import Scan
from scriptnet.results import Page
from scriptnet.writers.geometry import finest

_MIN_SIDE, _MAX_SIDE = 1800, 6000  # between these, the longer side is what the small print needs
_SHARP_HEIGHT = 24  # pixels of a word's height at which its script is plain to see
_SMALL_SHARE = 0.05  # of the words; the few smaller ones are mostly punctuation


def shown(scan: Scan, side: int) -> Image.Image:
    """The scan in its own tones and colours, with no side longer than `side`."""
    colour = scan.colour()
    image = Image.fromarray(scan.grey if colour is None else colour)
    image.thumbnail((side, side), Image.Resampling.LANCZOS)
    return image


def embedded(page: Page, scan: Scan) -> bytes:
    """The JPEG or PNG that the viewer holds. It is reduced only as far as the page's small print allows."""
    buffer = BytesIO()
    if _is_bilevel(scan):  # exact at full size, and still the smaller file
        Image.fromarray(scan.grey > 0).save(buffer, "PNG")
    else:
        # Colour at full resolution, or small red print would blur.
        shown(scan, _side_needed(page)).save(buffer, "JPEG", quality=70, subsampling=0, optimize=True)
    return buffer.getvalue()


def _is_bilevel(scan: Scan) -> bool:
    levels = Image.fromarray(scan.grey).histogram()
    return max(scan.grey.shape) <= _MAX_SIDE and not any(levels[1:-1]) and scan.colour() is None


def _side_needed(page: Page) -> int:
    boxes = [part.box for part in finest(page.lines)]
    heights = sorted(max(1, min(right - left, bottom - top)) for left, top, right, bottom in boxes)
    if not heights:
        return _MIN_SIDE
    side = max(page.width, page.height) * _SHARP_HEIGHT / heights[int(_SMALL_SHARE * len(heights))]
    return min(max(round(side), _MIN_SIDE), _MAX_SIDE)
