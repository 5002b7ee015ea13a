"""Cuts a region from its page, at its own scale and polarity, and cleans and binarises it."""

from collections.abc import Callable, Sequence
from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Colour, Floats, Grey
from scriptnet.pyramid import Pyramid, halvings, shrink
from scriptnet.regions.grouping import Region
from scriptnet.segmentation.ink.binarise import CELL, binarise, box
from scriptnet.segmentation.ink.binarised import BinarisedPage, Patch, turn
from scriptnet.segmentation.ink.levels import without_outline
from scriptnet.segmentation.ink.mending import with_dots_joined
from scriptnet.segmentation.ink.overprint import without_overprint
from scriptnet.segmentation.ink.pattern import without_pattern

_HEIGHT, _AMPLE_HEIGHT = 8.5, 14  # pixels; a region is scaled until its letters are so high
_NEARLY = 1.1  # a scale within this ratio of a power of two is taken as that, which blurs nothing
_MAX_ZOOM = 2  # enlarging further shows nothing new
_THICKEST_STROKE = 1.6  # letter heights, with a margin for blur
_SURROUNDINGS = 10  # letter heights; a square this wide around a line shows what is a rule or a picture
_MAX_PIXELS = 16_000_000  # no region is enlarged beyond this


def working_height(regions: Sequence[Region], pixels: int) -> float:
    """The height to give the regions' letters: more than the least, if they then fit in so many pixels."""
    squares = sum(_area(region) / region.height**2 for region in regions)
    return min(max((pixels / squares) ** 0.5, _HEIGHT), _AMPLE_HEIGHT)


def binarise_region(
    source: Pyramid,
    region: Region,
    wanted_height: float,
    rotation: int,
    is_main: bool,
    colour: Callable[[], Colour | None],
) -> BinarisedPage | None:
    """The region's part of the page, dark on light, with patterns and stamps lifted, and dots joined."""
    scale = min(_scale(region, wanted_height), min(source.grey.shape))
    factor, zoom, level = max(scale, 1), max(1 / scale, 1), halvings(scale)
    rows, columns = source.at(level).shape
    left, top, right, bottom = (np.array(region.box) // level).clip(0, (columns, rows) * 2).tolist()
    if min(right - left, bottom - top) < 3 * factor / level:
        return None
    window = np.s_[top * level : bottom * level, left * level : right * level]
    grey, small = source.grey[window], shrink(source.at(level)[top:bottom, left:right], factor / level)
    if (filling := without_outline(grey, region.height)) is not None:
        grey, small = filling, shrink(filling, factor)
    elif region.light:
        grey, small = 255 - grey, 255 - small
    if zoom > 1:
        grey = small = cv2.resize(grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    patch = Patch(grey, factor, rotation, turn(small, rotation), (left * level, top * level), zoom)
    lines = (on_patch(region.cores, region, patch, CELL) > 0).view(np.uint8)
    height = region.height * zoom / factor
    # Most of what lies around a page's headings and captions is its main text, which would only cost time.
    wanted = None if is_main else cv2.dilate(lines, box(*[_SURROUNDINGS * height / CELL] * 2))
    reach = max(round(_THICKEST_STROKE * height / CELL), 3)
    binariser = partial(binarise, lines=lines, reach=reach, wanted=wanted)

    def in_colour() -> Colour | None:
        rgb = None if region.light else colour()
        return None if rgb is None else cv2.resize(rgb[window], grey.shape[::-1])

    page = patch.binarised(binariser)
    overprint = partial(without_overprint, lines=lines, size=1.4 * height, colour=in_colour)
    for retouch in (partial(without_pattern, lines=lines), overprint):
        if (retouched := retouch(page)) is not None:
            page = page.with_grey(retouched).binarised(binariser)
    return with_dots_joined(page, lines)


def _area(region: Region) -> int:
    left, top, right, bottom = region.box
    return (right - left) * (bottom - top)


def _scale(region: Region, height: float) -> float:
    """The page's pixels to one of the small page's."""
    scale = max(region.height / height, 1 / _MAX_ZOOM, min((_area(region) / _MAX_PIXELS) ** 0.5, 1))
    nearest = 2.0 ** round(np.log2(scale))
    return nearest if 1 / _NEARLY < scale / nearest < _NEARLY else scale


def to_raster(region: Region, page: Patch) -> Floats:
    """The affine map from the small page to the cells of the region's rasters."""
    left, top, _, bottom = region.box
    return (page.to_input - np.outer((left, top), (0, 0, 1))) * (len(region.cores) / (bottom - top))


def on_patch(raster: Grey, region: Region, page: Patch, cell: int) -> Grey:
    """One of the region's rasters, with a value for every `cell` pixels of the small page."""
    matrix = to_raster(region, page) @ [[cell, 0, cell / 2], [0, cell, cell / 2], [0, 0, 1]]
    matrix[:, 2] -= 0.5
    size = [-(-side // cell) for side in page.small.shape[::-1]]
    return cv2.warpAffine(raster, matrix, size, flags=cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP)
