"""The six fields that `tesseract IMAGE - --psm 0` prints, for each page."""

from math import log

from scriptnet.results import Page
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN, describe
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import as_stored

# Tesseract uses Unicode's names for scripts.
_NAMES = {"Orya": "Oriya", COMMON: "Common", UNKNOWN: "Unknown", NO_TEXT: "Unknown"}
_SUREST = 0.9999


def score(probability: float | None) -> float:
    """A probability on Tesseract's open scale, where about 15 is sure: its odds in decibels.

    Even odds or worse, and no probability at all, give 0; 0.97 gives 15; the most is 40.
    """
    bounded = min(max(probability or 0, 0.5), _SUREST)
    return 10 * log(bounded / (1 - bounded), 10)


def _page(page: Page, _place: int, _picture: bytes | None) -> str:
    blank = page.script == NO_TEXT
    rotation = 0 if blank else as_stored(page).rotation
    return (
        f"Page number: {page.page - 1}\n"
        f"Orientation in degrees: {-rotation % 360}\n"
        f"Rotate: {rotation}\n"
        f"Orientation confidence: {0 if blank else score(page.rotation_confidence):.2f}\n"
        f"Script: {_NAMES.get(page.script) or describe(page.script).name}\n"
        f"Script confidence: {0 if blank else score(page.confidence):.2f}\n"
    )


FORMAT = Format(suffix=".osd", page=_page)
