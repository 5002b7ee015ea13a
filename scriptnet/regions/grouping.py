"""Groups the cores of lines into regions: areas of text of one height, polarity and direction."""

from itertools import permutations

import cv2
import numpy as np

from scriptnet.arrays import Grey, Mask, weighted_quantile
from scriptnet.records import record
from scriptnet.regions.clusters import LONG, clusters, turned
from scriptnet.regions.cores import Cores
from scriptnet.results import Box

_CELLS = 3  # of a region's rasters, to a letter's height
# How far a region reaches from its cores, in those cells: across the lines, for subscripts and signs, and
# along them, for a few letters that the map missed.
_REACH, _SIGNS, _SUPPORT, _BAND = (4, 9), (4, 1), (2, 1), (1, 1)
BY_CORE = 2
_HOLE = 11  # cells
_MARGIN = 10  # cells of paper around the outermost cores
_FAINT, _MIN_FAINT_AMOUNT = 0.7, 3  # a region with no core above the first needs so much text
_CLAIM = 0.6  # the probability from which a core keeps other regions off its letters
_OWN_TURN = 25  # letter heights of text
_MUCH_SMALLER = 1.8  # a ratio of letter heights
_MAX_REGIONS = 200


@record
class Region:
    """`box` may overhang the page. The rasters cover it, with cells of a third of a letter's height."""

    box: Box
    height: float  # of the letters
    light: bool  # whether they are light on dark
    runs_down: bool  # whether the lines are nearer to upright than to level
    skew: float  # the clockwise turn, in degrees, that makes them exactly one or the other
    unsure_skew: bool  # whether the cores are too short to show it
    amount: float  # of text, in letter heights of length
    cores: Grey  # the probability of a core, up to 255
    support: Grey  # the same, spread over the letters
    reach: Grey  # 0 where ink is not this region's; BY_CORE right over or under a core, and elsewhere 1


def find_regions(cores: Cores) -> list[Region]:
    """The one with most text first."""
    parts = clusters(cores)
    parts = [part for part in parts if part.strength.max() > _FAINT or part.amount.sum() > _MIN_FAINT_AMOUNT]
    regions = [_region(part) for part in sorted(parts, key=lambda part: -part.amount.sum())[:_MAX_REGIONS]]
    if len(regions) > 1:
        _keep_apart(regions)
    return regions


def by_direction(regions: list[Region]) -> list[list[Region]]:
    """First all that run the way of most of the text, and then the others."""
    down = sum(region.amount if region.runs_down else -region.amount for region in regions) > 0
    parts: list[list[Region]] = [[region for region in regions if region.runs_down == down]]
    for region in (region for region in regions if region.runs_down != down):
        # A few words cannot show which way up they are, so they follow the most text that lies as they do.
        if len(parts) > 1 and region.amount < _OWN_TURN:
            parts[1].append(region)
        else:
            parts.append([region])
    return parts


def _region(cores: Cores) -> Region:
    amount = cores.amount
    height = weighted_quantile(cores.height, amount)
    # Long lines show their angle best.
    longest = cores.angle[amount.argmax()]
    angle = float(turned(longest + weighted_quantile(turned(cores.angle - longest), amount**2)))
    runs_down = abs(angle) > 45
    cell = height / _CELLS
    left, top = (int(values.min() - _MARGIN * cell) for values in (cores.x, cores.y))
    columns, rows = ((cores.x - left) / cell).astype(np.intp), ((cores.y - top) / cell).astype(np.intp)
    canvas = np.zeros((rows.max() + _MARGIN + 1, columns.max() + _MARGIN + 1), np.uint8)
    canvas.ravel()[rows * canvas.shape[1] + columns] = (255 * cores.probability).astype(np.uint8)
    canvas = cv2.morphologyEx(canvas, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    return Region(
        (left, top, left + round(canvas.shape[1] * cell), top + round(len(canvas) * cell)),
        height,
        bool(cores.light[amount.argmax()]),
        runs_down,
        45 - (angle + 45) % 90,
        weighted_quantile(amount, amount) < LONG,
        float(amount.sum()),
        canvas,
        _spread(canvas, _SUPPORT, runs_down),
        _filled(np.minimum(_spread(canvas, _REACH, runs_down), 1))
        + np.minimum(_spread(canvas, _SIGNS, runs_down), 1),
    )


def _spread(canvas: Grey, cells: tuple[int, int], runs_down: bool) -> Grey:
    across, along = (2 * count + 1 for count in cells)
    return cv2.dilate(canvas, np.ones((along, across) if runs_down else (across, along), np.uint8))


def _filled(reach: Mask) -> Mask:
    """With its holes and bays, in which the map may have missed a word."""
    padded = cv2.copyMakeBorder(reach, _HOLE, _HOLE, _HOLE, _HOLE, cv2.BORDER_CONSTANT)
    closed = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((_HOLE, _HOLE), np.uint8))
    return closed[_HOLE:-_HOLE, _HOLE:-_HOLE]


def _keep_apart(regions: list[Region]) -> None:
    """Takes each region's letters out of the others' reach."""
    bands = [_spread(region.cores, _BAND, region.runs_down) for region in regions]
    for (own, band), (other, other_band) in permutations(zip(regions, bands, strict=True), 2):
        left, top = max(own.box[0], other.box[0]), max(own.box[1], other.box[1])
        right, bottom = min(own.box[2], other.box[2]), min(own.box[3], other.box[3])
        if left >= right or top >= bottom:
            continue
        shared = left, top, right, bottom
        # The letters of a much smaller line are never a large one's, however sure the map is of that.
        smaller = _MUCH_SMALLER * other.height < own.height and other.amount > LONG
        reach = _window(own.reach, own.box, shared)
        theirs = _window(other.support if smaller else other_band, other.box, shared)
        if reach.size and theirs.size:
            if smaller:  # one of the large region's cells may be several small lines high
                theirs = cv2.dilate(theirs, np.ones((round(own.height / other.height),) * 2, np.uint8))
            theirs = cv2.resize(theirs, reach.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
            ours = theirs <= round(255 * _CLAIM)
            reach *= ours if smaller else ours | (theirs <= _window(band, own.box, shared))


def _window(raster: Grey, box: Box, part: Box) -> Grey:
    """The cells of a raster over `box` that cover a part of it."""
    scale = len(raster) / (box[3] - box[1])
    rows = slice(round((part[1] - box[1]) * scale), round((part[3] - box[1]) * scale))
    return raster[rows, round((part[0] - box[0]) * scale) : round((part[2] - box[0]) * scale)]
