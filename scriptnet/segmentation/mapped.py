"""Segments the regions that the map found, each at its own scale, polarity and skew."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import cv2
import numpy as np

from scriptnet.arrays import Colour, Floats
from scriptnet.pyramid import Pyramid
from scriptnet.regions.grouping import BY_CORE, Region
from scriptnet.segmentation.ink.binarise import CELL, box
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.clutter import is_rule, is_tick_box
from scriptnet.segmentation.ink.direction import find_skew, within_bounds
from scriptnet.segmentation.ink.marks import Marks, letter_size
from scriptnet.segmentation.layout.columns import NO_GUTTERS, gutters_between
from scriptnet.segmentation.patches import binarise_region, on_patch, to_raster, working_height
from scriptnet.segmentation.proposals import lay_out
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.support import (
    ON_LINE,
    is_near,
    is_wanted,
    mean_under,
    on_lines,
    own_marks,
    word_support,
)
from scriptnet.segmentation.text import find_text, large_letters, without_combs, without_rules
from scriptnet.segmentation.values import Layout

_SIZE_RANGE = 0.95, 1.55  # the letters' measured height is believed within these ratios to the map's
# With more marks than this for each letter height of length, and a few over, the letters are in pieces.
_MAX_PIECES, _FEW_PIECES = 2.6, 20
_PIECES_SIZE = 1.25  # of the map's height: the usual size of whole letters
_CRACK = 0.28  # letter heights between such pieces, such as a printer's dots
_TALLEST = 3  # letter heights; a taller mark says nothing of the letters' size


def segment_regions(
    source: Pyramid,
    regions: Sequence[Region],
    rotation: int | None,
    steps: Steps,
    colour: Callable[[], Colour | None],
) -> Layout:
    """The lines of regions that run one way, turned by `rotation`.

    The region with most text comes first. `colour` is for tangled ink alone.
    """
    if not regions:
        return Layout(rotation or 0, 0.0, ())
    rotation = 90 * regions[0].runs_down if rotation is None else rotation
    height = working_height(regions, steps.pixels)
    pages = (
        binarise_region(source, region, height, rotation, region is regions[0], colour) for region in regions
    )
    layouts = [
        _segment(page, region, steps) if page and page.marks.count else Layout(rotation, 0.0, ())
        for page, region in zip(pages, regions, strict=True)
    ]
    fullest = max(layouts, key=lambda layout: sum(len(line.words) for line in layout.lines))
    lines = tuple(line for layout in layouts for line in layout.lines)
    large = tuple(letter for layout in layouts for letter in layout.large_letters)
    return Layout(rotation, fullest.skew, lines, large_letters=large)


def _segment(page: BinarisedPage, region: Region, steps: Steps) -> Layout:
    ink, height = page.inked.ink, region.height * page.zoom / page.factor
    support = on_patch(region.support, region, page, CELL // 2)
    trust = mean_under(page.marks, support) ** 2 * (page.marks.height < _TALLEST * height)
    size = _bounded(letter_size(page.marks, trust), height)
    skew = within_bounds(find_skew(page.marks, trust, size) if region.unsure_skew else region.skew, ink.shape)
    if in_pieces := np.count_nonzero(trust > ON_LINE**2) > _MAX_PIECES * region.amount + _FEW_PIECES:
        page = page.with_marks(Marks.of(ink, box(_CRACK * height, _CRACK * height)))
    reach = on_patch(region.reach, region, page, CELL // 2)
    near = page.with_marks(page.marks.only(is_near(page.marks, reach)))
    lifted = without_combs(near, height)
    written = on_lines(lifted.marks, support) > size  # a letter has at least so many runs
    if (lifted := without_rules(lifted, size, skew, written=written)) is not near:
        page = lifted
    if page.cells is not None:  # the map sees the letters of a comb one by one
        combs = page.cells[:: CELL // 2, :: CELL // 2] > 0
        support[combs], reach[combs] = 255, BY_CORE
    marks, clutter = own_marks(page, reach, support, size)
    marks = marks.levelled(skew)
    unwanted = is_rule(marks, size) | (is_tick_box(marks, height) & (mean_under(marks, support) < ON_LINE))
    clutter, marks = marks.only(unwanted).paint(clutter | (ink ^ page.inked.ink), 255), marks.only(~unwanted)
    if not marks.count:
        return Layout(page.rotation, 0.0, ())
    size = _bounded(letter_size(marks, marks.height < _TALLEST * height), height)
    size = max(size, _PIECES_SIZE * height) if in_pieces else size
    gutters = _gutters(region, page, marks, height, skew) if page.cells is None else NO_GUTTERS
    text = find_text(page, marks, size, gutters, steps)
    if not text.lines:
        return Layout(page.rotation, 0.0, ())
    text = replace(text, support=word_support(text, support))
    text = text.only(is_wanted(page, text, size, steps.generous))
    layout = lay_out(page, text, clutter, skew)
    return replace(layout, large_letters=large_letters(page, size))


def _bounded(size: float, height: float) -> float:
    return min(max(size, _SIZE_RANGE[0] * height), _SIZE_RANGE[1] * height)


def _gutters(region: Region, page: BinarisedPage, marks: Marks, height: float, skew: float) -> Floats:
    cells = cv2.findNonZero(region.cores).reshape(-1, 2) + 0.5
    back = cv2.invertAffineTransform(to_raster(region, page))
    c, s = np.cos(np.radians(skew)), np.sin(np.radians(skew))
    level = np.array([[c, -s], [s, c]]) @ back
    u, v = level[:, :2] @ cells.T + level[:, 2:]
    return gutters_between(u, v, marks, height)
