"""Segments the regions that the map found, each at its own scale, polarity and skew."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Colour, Floats, Grey, Mask
from scriptnet.pyramid import Pyramid, shrink
from scriptnet.regions.grouping import BY_CORE, Region
from scriptnet.segmentation.ink.binarise import CELL, binarise, box
from scriptnet.segmentation.ink.binarised import BinarisedPage, Patch, turn
from scriptnet.segmentation.ink.clutter import is_rule, is_tick_box, shows_through, solidity
from scriptnet.segmentation.ink.direction import find_skew, within_bounds
from scriptnet.segmentation.ink.levels import without_outline
from scriptnet.segmentation.ink.marks import Marks, letter_size
from scriptnet.segmentation.ink.mending import with_beads_strung, with_dots_blended
from scriptnet.segmentation.ink.overprint import without_overprint
from scriptnet.segmentation.ink.pattern import without_pattern
from scriptnet.segmentation.layout.columns import NO_GUTTERS, gutters_between
from scriptnet.segmentation.proposals import Text, lay_out
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.text import find_text, large_letters, without_combs, without_rules
from scriptnet.segmentation.values import Layout

_MIN_HEIGHT = 7.5  # pixels; a region is halved or doubled until its letters are between this and twice it
_AMPLE_HEIGHT, _CHEAP_PIXELS = 12, 1_000_000  # a region that stays so small is given letters so high
_THICKEST_STROKE = 1.6  # letter heights, with a margin for blur
_SIZE_RANGE = 0.95, 1.55  # the letters' measured height is believed within these ratios to the map's
# With more marks than this for each letter height of length, and a few over, the letters are in pieces.
_MAX_PIECES, _FEW_PIECES = 2.6, 20
_PIECES_SIZE = 1.25  # of the map's height: the usual size of whole letters
_CRACK = 0.28  # letter heights between such pieces, such as a printer's dots
_TALLEST = 3  # letter heights; a taller mark says nothing of the letters' size
_DOT = 0.4  # letter heights
_PICTURE_FILL = 0.15  # of its box; a grid fills less
_WITHIN = 0.7  # of a mark lies in the region, if it is wholly the region's
_STUCK = 0.1  # of a mark that is not must lie on its lines, to be letters in part
_ON_LINE = 127  # the support that makes a place part of a line
_SUPPORTED = 0.35  # the support from which geometry alone takes a word for writing
_BEYOND_DOUBT = 0.85  # and from which it is writing however pale
_LETTER = 0.7, 0.35  # letter heights: the least height and width of one
_WORDY = 1.5  # times as wide as high, unlike a tick box or a bullet
_BLOT = 0.9  # of solidity; a line of nothing else is specks
_MAX_PIXELS = 16_000_000  # no region is enlarged beyond this


def segment_regions(
    source: Pyramid,
    regions: Sequence[Region],
    rotation: int | None,
    steps: Steps,
    colour: Callable[[], Colour | None],
) -> Layout:
    """The lines of regions that run one way, turned by `rotation`. `colour` is for tangled ink alone."""
    if not regions:
        return Layout(rotation or 0, 0.0, ())
    rotation = 90 * regions[0].runs_down if rotation is None else rotation
    layouts = [_segment(source, region, rotation, steps, colour) for region in regions]
    fullest = max(layouts, key=lambda layout: sum(len(line.words) for line in layout.lines))
    lines = tuple(line for layout in layouts for line in layout.lines)
    large = tuple(letter for layout in layouts for letter in layout.large_letters)
    return Layout(rotation, fullest.skew, lines, large_letters=large)


def _segment(
    source: Pyramid, region: Region, rotation: int, steps: Steps, colour: Callable[[], Colour | None]
) -> Layout:
    page = _binarised(source, region, rotation, colour)
    if page is None or not page.marks.count:
        return Layout(rotation, 0.0, ())
    ink, height = page.inked.ink, region.height * page.zoom / page.factor
    support = _on_page(region.support, region, page, CELL // 2)
    trust = _mean(page.marks, support) ** 2 * (page.marks.height < _TALLEST * height)
    size = _bounded(letter_size(page.marks, trust), height)
    skew = within_bounds(find_skew(page.marks, trust, size) if region.unsure_skew else region.skew, ink.shape)
    if in_pieces := np.count_nonzero(trust > _ON_LINE**2) > _MAX_PIECES * region.amount + _FEW_PIECES:
        page = page.with_marks(Marks.of(ink, box(_CRACK * height, _CRACK * height)))
    reach = _on_page(region.reach, region, page, CELL // 2)
    near = page.with_marks(page.marks.only(_is_near(page.marks, reach)))
    if (lifted := without_rules(without_combs(near, height), size, skew)) is not near:
        page = lifted
    if page.cells is not None:  # the map sees the letters of a comb one by one
        combs = page.cells[:: CELL // 2, :: CELL // 2] > 0
        support[combs], reach[combs] = 255, BY_CORE
    marks, clutter = _own(page, reach, support, size)
    marks = marks.levelled(skew)
    unwanted = is_rule(marks, size) | (is_tick_box(marks, height) & (_mean(marks, support) < _ON_LINE))
    clutter, marks = marks.only(unwanted).paint(clutter | (ink ^ page.inked.ink), 255), marks.only(~unwanted)
    if not marks.count:
        return Layout(rotation, 0.0, ())
    size = _bounded(letter_size(marks, marks.height < _TALLEST * height), height)
    size = max(size, _PIECES_SIZE * height) if in_pieces else size
    gutters = _gutters(region, page, marks, height, skew) if page.cells is None else NO_GUTTERS
    text = find_text(page, marks, size, gutters, steps)
    if not text.lines:
        return Layout(rotation, 0.0, ())
    text = replace(text, support=_support(text, support))
    text = text.only(_is_wanted(page, text, size, steps.generous))
    layout = lay_out(page, text, clutter, skew)
    return replace(layout, large_letters=large_letters(page, size))


def _support(text: Text, raster: Grey) -> Floats:
    """The map's probability along each word. One that it skipped within a line takes that of the line."""
    words = text.words
    own = _mean(words, raster) / 255
    of_line = np.bincount(text.line, own * words.runs) / np.bincount(text.line, words.runs)
    return np.where(words.width > _WORDY * words.height, np.maximum(own, of_line[text.line]), own)


def _is_wanted(page: BinarisedPage, text: Text, size: float, generous: bool) -> Mask:
    """If `generous`, a letter that the map missed is kept for a network to judge, but no dot or dash."""
    words = text.words
    lettered = generous & (words.height > _LETTER[0] * size) & (words.width > _LETTER[1] * size)
    wanted = text.legible & (lettered | (text.support > _SUPPORTED))
    wanted &= ~shows_through(page, words, text.support < _BEYOND_DOUBT)
    return wanted & (np.bincount(text.line, wanted & (solidity(words) < _BLOT)) > 0)[text.line]


def _binarised(
    source: Pyramid, region: Region, rotation: int, colour: Callable[[], Colour | None]
) -> BinarisedPage | None:
    """The region's part of the page, dark on light, with dots blended, and patterns and stamps lifted."""
    factor = min(_factor(region), 2 ** int(np.log2(min(source.grey.shape))))
    rows, columns = source.at(factor).shape
    left, top, right, bottom = (np.array(region.box) // factor).clip(0, (columns, rows) * 2).tolist()
    if min(right - left, bottom - top) < 3:
        return None
    window = np.s_[top * factor : bottom * factor, left * factor : right * factor]
    grey, small = source.grey[window], source.at(factor)[top:bottom, left:right]
    zoom = 2 if region.height < _MIN_HEIGHT and 4 * grey.size < _MAX_PIXELS else 1
    if zoom > 1:
        grey = small = cv2.resize(grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    if zoom == 1 and (filling := without_outline(grey, region.height)) is not None:
        grey, small = filling, shrink(filling, factor)
    elif region.light:
        grey, small = 255 - grey, 255 - small
    patch = Patch(grey, factor, rotation, turn(small, rotation), (left * factor, top * factor), zoom)
    lines = (_on_page(region.cores, region, patch, CELL) > 0).view(np.uint8)
    height = region.height * zoom / factor
    binariser = partial(binarise, lines=lines, reach=max(round(_THICKEST_STROKE * height / CELL), 3))

    def in_colour() -> Colour | None:
        rgb = None if region.light else colour()
        return None if rgb is None else cv2.resize(rgb[window], grey.shape[::-1])

    page = patch.binarised(binariser)
    overprint = partial(without_overprint, lines=lines, size=1.4 * height, colour=in_colour)
    for retouch in (with_dots_blended, partial(without_pattern, lines=lines), overprint):
        if (retouched := retouch(page)) is not None:
            page = page.with_grey(retouched).binarised(binariser)
    return with_beads_strung(page)


def _factor(region: Region) -> int:
    left, top, right, bottom = region.box
    factor = 2 ** max(int(np.log2(region.height / _MIN_HEIGHT)), 0)
    cheap = 4 * (right - left) * (bottom - top) < _CHEAP_PIXELS * factor**2
    return factor // 2 if factor > 1 and cheap and region.height < _AMPLE_HEIGHT * factor else factor


def _bounded(size: float, height: float) -> float:
    return min(max(size, _SIZE_RANGE[0] * height), _SIZE_RANGE[1] * height)


def _to_raster(region: Region, page: Patch) -> Floats:
    """The affine map from the small page to the cells of the region's rasters."""
    left, top, _, bottom = region.box
    return (page.to_input - np.outer((left, top), (0, 0, 1))) * (len(region.cores) / (bottom - top))


def _on_page(raster: Grey, region: Region, page: Patch, cell: int) -> Grey:
    """One of the region's rasters, with a value for every `cell` pixels of the small page."""
    matrix = _to_raster(region, page) @ [[cell, 0, cell / 2], [0, cell, cell / 2], [0, 0, 1]]
    matrix[:, 2] -= 0.5
    size = [-(-side // cell) for side in page.small.shape[::-1]]
    return cv2.warpAffine(raster, matrix, size, flags=cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP)


def _under(marks: Marks, raster: Grey) -> Grey:
    """The raster's value at the middle of each run."""
    return raster.take(
        (marks.y >> 1) * raster.shape[1] + ((marks.x + (marks.length.astype(np.intp) >> 1)) >> 1)
    )


def _mean(marks: Marks, raster: Grey) -> Floats:
    return np.bincount(marks.mark, _under(marks, raster), marks.count) / marks.runs


def _is_near(marks: Marks, reach: Grey) -> Mask:
    """Marks that touch the region, but for pictures, which are slow to search for rules and have none."""
    share = np.bincount(marks.mark, _under(marks, reach) > 0, marks.count) / marks.runs
    return share > np.where(marks.area > _PICTURE_FILL * marks.width * marks.height, _STUCK, 0)


def _own(page: BinarisedPage, reach: Grey, support: Grey, size: float) -> tuple[Marks, Mask]:
    """The region's marks, and the rest of the ink. Letters stuck to a picture or a frame are cut from it."""
    marks, ink = page.marks, page.inked.ink
    zone = _under(marks, reach)
    # A dot beyond the end of a line is dirt, or the first of a row of leaders.
    dot = (marks.height < _DOT * size) & (marks.width < size)
    inside = zone >= np.where(dot, BY_CORE, 1)[marks.mark]
    whole = np.bincount(marks.mark, inside, marks.count) > _WITHIN * marks.runs
    on_lines = np.bincount(marks.mark, _under(marks, support) > _ON_LINE, marks.count)
    stuck = ~whole & (on_lines > np.maximum(_STUCK * marks.runs, 4 * CELL))
    rest = marks.only(~whole).paint(np.zeros_like(ink), 255)
    if not stuck.any():
        return marks.only(whole), rest
    lines = cv2.resize(support, None, fx=CELL // 2, fy=CELL // 2, interpolation=cv2.INTER_NEAREST)
    rest[
        (marks.only(stuck).paint(np.zeros_like(ink), 1) & (lines[: len(ink), : ink.shape[1]] > _ON_LINE)) > 0
    ] = 0
    return Marks.of(ink ^ rest), rest


def _gutters(region: Region, page: BinarisedPage, marks: Marks, height: float, skew: float) -> Floats:
    cells = cv2.findNonZero(region.cores).reshape(-1, 2) + 0.5
    back = cv2.invertAffineTransform(_to_raster(region, page))
    c, s = np.cos(np.radians(skew)), np.sin(np.radians(skew))
    level = np.array([[c, -s], [s, c]]) @ back
    u, v = level[:, :2] @ cells.T + level[:, 2:]
    return gutters_between(u, v, marks, height)
