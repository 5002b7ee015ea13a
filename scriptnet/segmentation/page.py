"""Segments a page with no map: it is one region, whose polarity, scale and direction are estimated."""

from dataclasses import replace

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.segmentation.ink.binarised import LARGEST, BinarisedPage
from scriptnet.segmentation.ink.clutter import is_picture, is_rule, is_stain
from scriptnet.segmentation.ink.direction import find_skew, runs_down, within_bounds
from scriptnet.segmentation.ink.levels import is_negative
from scriptnet.segmentation.ink.marks import letter_size
from scriptnet.segmentation.ink.mending import mended
from scriptnet.segmentation.layout.columns import NO_GUTTERS, find_gutters
from scriptnet.segmentation.layout.writing import is_writing
from scriptnet.segmentation.proposals import lay_out
from scriptnet.segmentation.single import segment_single
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.text import find_text, large_letters, without_combs, without_rules
from scriptnet.segmentation.values import Layout

_FIRST_PIXELS = 1_500_000  # of the first look, which measures the letters
_TALLEST_CROP = 250  # pixels
_MIN_CROP_SHARE = 0.25  # a tight crop's letters fill this much of its height
_SMALLEST_LETTER = 4  # pixels; nothing lower has a shape
_LEVEL = 5  # degrees of skew, beyond which letters are measured again on the levelled page
_SHAPELY = 0.8  # the support that a word has by its shape alone


def segment_page(grey: Grey, rotation: int | None, steps: Steps) -> Layout:
    grey = 255 - grey if is_negative(grey) else grey
    page = BinarisedPage.fitted(grey, _FIRST_PIXELS, rotation or 0, steps.binarise)
    if rotation is None and page.breadth and runs_down(page.marks, page.trust, page.breadth):
        page = BinarisedPage.at(grey, page.factor, 90, steps.binarise)
    layout = _lay_out(page, steps)
    if not layout.lines and _is_tight_crop(page):
        layout = segment_single(grey, "line", page.rotation, steps)
    return layout if layout.lines else Layout(rotation or 0, 0.0, ())


def _is_tight_crop(page: BinarisedPage) -> bool:
    """Such an image shows too little paper to pass for writing."""
    filled = page.size > _MIN_CROP_SHARE * len(page.small)
    return len(page.grey) <= _TALLEST_CROP and filled and not page.inked.noisy


def _lay_out(page: BinarisedPage, steps: Steps) -> Layout:
    ink, nothing = page.inked.ink, Layout(page.rotation, 0.0, ())
    page = without_combs(page)
    # Real letters have been reduced to far less than this.
    if not 0 < page.size < 8 * LARGEST:
        return nothing
    skew = within_bounds(find_skew(page.marks, page.trust, page.size), ink.shape)
    page, bridge = mended(page, skew)
    page = without_rules(page, page.size, skew, bridge)
    if not page.size:
        return nothing
    marks = page.marks.levelled(skew)
    size = max(letter_size(marks, page.trust) if abs(skew) > _LEVEL else page.size, _SMALLEST_LETTER)
    unwanted = is_rule(marks, size) | is_picture(marks, size)
    clutter = marks.only(unwanted).paint(ink ^ page.inked.ink, 255)
    marks = marks.only(~(unwanted | is_stain(page, size)))
    text = find_text(page, marks, size, find_gutters(marks, size) if marks.count else NO_GUTTERS, steps)
    if not text.lines:
        return nothing
    writing = is_writing(page, text)
    text = replace(text, support=np.where(writing, _SHAPELY, 0))
    layout = lay_out(page, text.only(text.legible if steps.generous else writing), clutter, skew)
    return replace(layout, large_letters=large_letters(page, size))
