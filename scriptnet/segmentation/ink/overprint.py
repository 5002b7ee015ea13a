"""Lifts the coloured ink of a stamp or a signature off the black writing under it."""

from collections.abc import Callable

import cv2
import numpy as np

from scriptnet.arrays import Colour, Grey
from scriptnet.segmentation.ink.sheet import Sheet
from scriptnet.segmentation.measures import LITTLE, NEARLY_ALL, SOME, TANGLED

_SPRAWL = 3.5  # letter heights; a mark this tall and wide lies across lines
_BLACK, _COLOURED = 0.18, 0.27  # the share of an ink's darkness that its lightest channel loses


def without_overprint(sheet: Sheet, colour: Callable[[], Colour | None]) -> Grey | None:
    """The sheet's full-size page without such ink, or None where it has none."""
    marks, size = sheet.marks, sheet.size
    short = np.minimum(marks.width, marks.height)
    sprawling = (
        (short > _SPRAWL * size) & (marks.runs > TANGLED * marks.height) & (marks.width < 8 * marks.height)
    )
    if sprawling.any():
        # A table's grid sprawls too, but most of its ink is in long runs.
        straight = np.bincount(marks.mark, marks.length * (marks.length > 3 * size), marks.count)
        sprawling &= straight < marks.area / 4
    if (
        not sprawling.any()
        or marks.area[sprawling].sum() > NEARLY_ALL * marks.area.sum()
        or (rgb := colour()) is None
    ):
        return None
    grey = None
    reach = round(size) * np.array([[-1], [-1], [1], [1]])
    for left, top, right, bottom in sheet.in_input(marks.only(sprawling).image_boxes + reach).T[:20]:
        window = np.s_[top:bottom, left:right]
        if (lifted := _lifted(sheet.grey[window], rgb[window])) is not None:
            grey = sheet.grey.copy() if grey is None else grey
            grey[window] = lifted
    return grey


def _lifted(grey: Grey, rgb: Colour) -> Grey | None:
    """None unless both black and coloured ink are here: coloured writing alone must stay."""
    paper = np.quantile(rgb[::4, ::4].reshape(-1, 3), NEARLY_ALL, axis=0).clip(min=1)
    white = max(float(np.quantile(grey[::4, ::4], NEARLY_ALL)), 1)
    dark = 1 - grey.astype(np.float32) / white
    left = 1 - np.maximum.reduce(
        [part / np.float32(tone) for part, tone in zip(cv2.split(rgb), paper, strict=True)]
    )
    lost = 1 - left[dark > SOME] / dark[dark > SOME]
    if not len(lost) or min(np.mean(lost < _BLACK), np.mean(lost > _COLOURED)) < LITTLE:
        return None
    kept = np.minimum(
        dark, (dark - (dark - left) / min(float(np.quantile(lost[lost > _COLOURED], SOME)), 0.5)).clip(min=0)
    )
    return (white * (1 - kept)).clip(0, 255).astype(np.uint8)
