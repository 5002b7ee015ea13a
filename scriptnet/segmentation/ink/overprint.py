"""Lifts the coloured ink of a stamp or a signature off the black writing under it."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from scriptnet.arrays import Colour, Grey, Mask
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.binarised import BinarisedPage

_SPRAWL = 3.5  # letter heights; a mark this tall and wide lies across lines
_ON_LINES = 0.08  # of such a mark lies on lines of writing; a picture beside them has less
_CROSSINGS = 4  # strokes that a row of such a mark meets; a frame has two
_FADED = 20  # grey levels
_PAPER_QUANTILE = 0.8  # of the tones around a stamp, which is bare paper
_INK = 0.25  # of the paper's brightness, from which a pixel counts as ink
_MIN_SHARE = 0.1  # of that ink must be black, and as much coloured
_PALE_QUANTILE = 0.25  # the coloured ink is measured by its less coloured pixels, so that all of it goes
_BLACK, _COLOURED = 0.18, 0.27  # the share of an ink's darkness that its lightest channel loses


def without_overprint(
    page: BinarisedPage, lines: Mask, size: float, colour: Callable[[], Colour | None]
) -> Grey | None:
    """The full-size patch without such ink, or None where it has none. `lines` marks the map's cells."""
    marks = page.marks
    short = np.minimum(marks.width, marks.height)
    sprawling = (
        (short > _SPRAWL * size) & (marks.runs > _CROSSINGS * marks.height) & (marks.width < 8 * marks.height)
    )
    if sprawling.any():
        # A table's grid sprawls too, but most of its ink is in long runs.
        straight = np.bincount(marks.mark, marks.length * (marks.length > 3 * size), marks.count)
        sprawling &= (straight < marks.area / 4) & (page.under(marks, lines) > _ON_LINES)
    if not sprawling.any() or (rgb := colour()) is None:
        return None
    grey = None
    reach = round(size) * np.array([[-1], [-1], [1], [1]])
    boxes = replace(page, corner=(0, 0), zoom=1).in_input(marks.only(sprawling).image_boxes + reach)
    for left, top, right, bottom in boxes.T[:20]:
        window = np.s_[top:bottom, left:right]
        if (lifted := _lifted(page.grey[window], rgb[window])) is not None:
            grey = page.grey.copy() if grey is None else grey
            grey[window] = lifted
    return grey if grey is not None and _keeps_the_writing(page, grey, lines) else None


def _keeps_the_writing(page: BinarisedPage, grey: Grey, lines: Mask) -> bool:
    """A blue pen on black ruling is coloured ink over black too."""
    before = page.small[CELL // 2 :: CELL, CELL // 2 :: CELL]
    after = page.with_grey(grey).small[CELL // 2 :: CELL, CELL // 2 :: CELL]
    on_lines = lines[: before.shape[0], : before.shape[1]] > 0
    ink = on_lines & (page.inked.ink[CELL // 2 :: CELL, CELL // 2 :: CELL] > 0)
    return bool(2 * np.count_nonzero(cv2.subtract(after, before)[ink] > _FADED) < np.count_nonzero(ink))


def _lifted(grey: Grey, rgb: Colour) -> Grey | None:
    """None unless both black and coloured ink are here: coloured writing alone must stay."""
    paper = np.quantile(rgb[::4, ::4].reshape(-1, 3), _PAPER_QUANTILE, axis=0).clip(min=1)
    white = max(float(np.quantile(grey[::4, ::4], _PAPER_QUANTILE)), 1)
    dark = 1 - grey.astype(np.float32) / white
    left = 1 - np.maximum.reduce(
        [part / np.float32(tone) for part, tone in zip(cv2.split(rgb), paper, strict=True)]
    )
    lost = 1 - left[dark > _INK] / dark[dark > _INK]
    if not len(lost) or min(np.mean(lost < _BLACK), np.mean(lost > _COLOURED)) < _MIN_SHARE:
        return None
    kept = np.minimum(
        dark,
        (dark - (dark - left) / min(float(np.quantile(lost[lost > _COLOURED], _PALE_QUANTILE)), 0.5)).clip(
            min=0
        ),
    )
    return (white * (1 - kept)).clip(0, 255).astype(np.uint8)
