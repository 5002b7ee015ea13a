"""How the scripts of one page are marked, so that they are easy to tell apart."""

from collections import Counter
from functools import cache

import cv2
import numpy as np
from PIL import ImageColor

from scriptnet.results import Page
from scriptnet.scripts import COMMON, MAIN, describe
from scriptnet.writers.geometry import finest

WARNING_COLOUR = "#D7191C"
# No palette keeps eleven colours apart for every eye, so each script on a page also gets its own
# underline: lengths of ink and gap in turn, in units of the line's thickness.
DASHES = (
    (1000, 0),
    (3, 1.2),
    (1, 1),
    (4, 1, 1, 1),
    (1, 3),
    (8, 2),
    (1, 1, 1, 3),
    (3, 4),
    (4, 1, 1, 1, 1, 1),
    (1, 1, 1, 1, 1, 4),
    (3, 1, 3, 4),
    (3, 1, 3, 1, 1, 1),
    (1, 6),
)
SPARE_COLOURS = tuple(describe(code).colour for code in MAIN)
_MIN_DIFFERENCE = 38  # in CIELAB, between colours that differ at a glance even as thin lines


def counts(page: Page) -> Counter[str]:
    """How many words, or failing those lines, each script has. `Zzzz` counts under the script it names."""
    return Counter(part.other or part.script for part in finest(page.lines))


def colours(page: Page) -> dict[str, str]:
    """A colour for each script, commonest first: its own, unless that is too like one already given."""
    scripts = [script for script, _ in counts(page).most_common()] or list(page.shares) or [page.script]
    given: dict[str, str] = {}

    def clearance(colour: str) -> float:
        return min((difference(colour, other) for other in given.values()), default=_MIN_DIFFERENCE)

    for script in scripts:
        own = describe(script).colour
        keeps_own = script == COMMON or clearance(own) >= _MIN_DIFFERENCE  # numerals stay grey
        given[script] = own if keeps_own else max(own, *SPARE_COLOURS, key=clearance)
    return given


def difference(one: str, other: str) -> float:
    return float(np.linalg.norm(_lab(one) - _lab(other)))


@cache
def _lab(colour: str) -> np.ndarray:
    return cv2.cvtColor(np.array([[ImageColor.getrgb(colour)]], np.float32) / 255, cv2.COLOR_RGB2Lab)[0, 0]
