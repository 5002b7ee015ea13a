"""Groups the cores of lines into regions: areas of text of one height, polarity and direction."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask, weighted_quantile
from scriptnet.regions.cores import Cores
from scriptnet.results import Box

_CELLS = 3  # of a region's rasters, to a letter's height
# How far a region reaches from its cores, in those cells: across the lines, for subscripts and signs, and
# along them, for a few letters that the map missed.
_REACH, _SIGNS, _SUPPORT, _BAND = (4, 9), (4, 1), (2, 1), (1, 1)
BY_CORE = 2
_HOLE = 11  # cells
_MARGIN = 10  # cells of paper around the outermost cores
_LIKE_HEIGHT = 1.4  # a ratio; classical segmentation takes such letters in its stride
_LIKE_ANGLE = 12  # degrees, as on a curled page
_LONG = 12  # letter heights; such a core shows its angle to a fraction of a degree
_NEAR = 6  # letter heights within which cores always share a region
_WORTH_PARTING = 2500  # square letter heights of empty page, which cost as much as another region does
# By how many degrees the angle of a core of so many letter heights may be off. A lone letter has none.
_ANGLE_ERROR = (1.6, 1.7, 6, 8), (90, 30, 20, 5)
_KINDRED_HEIGHT = 1.8  # a ratio; a word or two so unlike the lines that they lie among are still theirs
_KINDRED_LENGTH, _SIGN_LENGTH = (
    6,
    2,
)  # in those lines' letter heights: a word or two, and their dots and signs
_FAINT, _MIN_FAINT_AMOUNT = 0.6, 1.5  # a region with no core above the first needs so much text
_OWN_TURN = 25  # letter heights of text
_MIN_KEPT = 0.65  # of its cores
_MAX_REGIONS = 200


@dataclass(frozen=True)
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
    parts = [part for alike in _alike(_with_directions(cores)) for part in _apart(alike)]
    parts = [part for part in parts if part.strength.max() > _FAINT or part.amount.sum() > _MIN_FAINT_AMOUNT]
    alone = not (cores.amount > _LONG).any()
    regions = [
        _region(part, alone) for part in sorted(parts, key=lambda part: -part.amount.sum())[:_MAX_REGIONS]
    ]
    bands = [_spread(region.cores, _BAND, region.runs_down) for region in regions]
    for own, other in permutations(range(len(regions)), 2):
        # The letters of a much smaller line are never a large one's, however sure the map is of that.
        smaller = (
            _KINDRED_HEIGHT * regions[other].height < regions[own].height and regions[other].amount > _LONG
        )
        claim = np.zeros_like(bands[own]) if smaller else bands[own]
        _give_way(
            regions[own], claim, regions[other].box, regions[other].support if smaller else bands[other]
        )
    # A large region that lay mostly on small lines was only those, seen from afar.
    return [region for region in regions if (region.reach[region.cores > 0] > 0).mean() > _MIN_KEPT]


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


def _with_directions(cores: Cores) -> Cores:
    """A lone digit or letter runs the way of the nearest line, and so does a word that nearly does."""
    relative = cores.length / cores.height
    short = relative < min(_LONG, relative.max(initial=0) / 2)
    if not short.any():
        return cores
    places = np.zeros((len(cores), 2))
    places[cores.core] = np.column_stack((cores.x, cores.y))
    # The longest lines stand for the rest, which keeps the pairs few.
    lines = np.argsort(short - cores.amount / cores.amount.max())[: min(100, (~short).sum())]
    distance = np.abs(places[short, None] - places[lines]).sum(axis=2) + cores.height[short, None]
    theirs = cores.angle.copy()
    theirs[short] = cores.angle[lines[(distance / np.sqrt(cores.amount[lines])).argmin(axis=1)]]
    follows = np.abs(_turned(theirs - cores.angle)) <= np.interp(relative, *_ANGLE_ERROR)
    return replace(cores, angle=np.where(follows, theirs, cores.angle))


def _alike(cores: Cores) -> Iterator[Cores]:
    """Again and again, those that are like the usual core among the rest."""
    left, amount, size = np.ones(len(cores), bool), cores.amount, np.log(cores.height)
    while left.any():
        rest = np.flatnonzero(left)
        tried = rest[np.argsort(-amount[rest])[:50], None]
        unlike = np.maximum(
            np.abs(size[tried] - size[rest]) / np.log(_LIKE_HEIGHT),
            np.abs(_turned(cores.angle[tried] - cores.angle[rest])) / _LIKE_ANGLE,
        ) + (cores.light[tried] != cores.light[rest])
        group = np.zeros_like(left)
        group[rest] = unlike[((1 - unlike**2).clip(min=0) @ amount[rest]).argmax()] < 1
        left &= ~group
        strays = _strays(cores, group, left)
        left &= ~strays
        yield cores.only(group | strays)


def _strays(cores: Cores, group: Mask, left: Mask) -> Mask:
    """Those of the cores `left` that lie among the lines of `group`, and are words or signs of theirs."""
    height = weighted_quantile(cores.height[group], cores.amount[group])
    kindred = (np.abs(np.log(cores.height / height)) < np.log(_KINDRED_HEIGHT)) & (
        cores.light == cores.light[group][0]
    )
    kindred &= np.abs(_turned(cores.angle - cores.angle[group][0])) < 45
    strays = left & (cores.length < np.where(kindred, _KINDRED_LENGTH, _SIGN_LENGTH) * height)
    strays &= kindred | (cores.height < height)
    if strays.any():
        own = cores.only(strays)
        lines = cores.only(group)
        amid = (own.x > lines.x.min() - height) & (own.x < lines.x.max() + height)
        amid &= (
            (own.y > lines.y.min() - height) & (own.y < lines.y.max() + height) & kindred[strays][own.core]
        )
        near = amid | (lines.around(own.x, own.y, reach=1) >= 0) if not amid.all() else amid
        strays[strays] = own.share(near) > np.where(kindred[strays], 0.1, 0.9)
    return strays


def _turned(degrees: Floats) -> Floats:
    """From -90 to 90: a line runs both ways."""
    return (degrees + 90) % 180 - 90


def _apart(cores: Cores) -> list[Cores]:
    """Splits a group into its clusters, if that spares much empty page."""
    if len(cores) == 1:
        return [cores]
    cell = _NEAR * float(cores.height.mean())
    columns, rows = (((values - values.min()) / cell).astype(np.intp) for values in (cores.x, cores.y))
    filled = np.zeros((rows.max() + 1, columns.max() + 1), np.uint8)
    filled[rows, columns] = 1
    count, labels, stats, _ = cv2.connectedComponentsWithStats(filled)
    spared = (filled.size - stats[1:, 2] @ stats[1:, 3]) * _NEAR**2
    if count <= 2 or spared < _WORTH_PARTING * (count - 2):
        return [cores]
    cluster = np.zeros(len(cores), np.intp)
    cluster[cores.core] = labels[rows, columns]
    return [cores.only(cluster == number) for number in set(cluster.tolist())]


def _region(cores: Cores, alone: bool) -> Region:
    """`alone` says that the page has no long line, whose angle short ones could have taken."""
    amount = cores.amount
    height = weighted_quantile(cores.height, amount)
    # Long lines show their angle best.
    longest = cores.angle[amount.argmax()]
    angle = float(_turned(longest + weighted_quantile(_turned(cores.angle - longest), amount**2)))
    runs_down = abs(angle) > 45
    cell = height / _CELLS
    left, top = (int(values.min() - _MARGIN * cell) for values in (cores.x, cores.y))
    columns, rows = ((cores.x - left) / cell).astype(np.intp), ((cores.y - top) / cell).astype(np.intp)
    canvas = np.zeros((rows.max() + _MARGIN + 1, columns.max() + _MARGIN + 1), np.uint8)
    canvas[rows, columns] = 255 * cores.probability
    canvas = cv2.morphologyEx(canvas, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    return Region(
        (left, top, left + round(canvas.shape[1] * cell), top + round(len(canvas) * cell)),
        height,
        bool(cores.light[amount.argmax()]),
        runs_down,
        45 - (angle + 45) % 90,
        weighted_quantile(amount, amount) < _LONG and (alone or amount.sum() > _LONG),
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
    padded = np.pad(reach, _HOLE)
    closed = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((_HOLE, _HOLE), np.uint8))
    return closed[_HOLE:-_HOLE, _HOLE:-_HOLE]


def _give_way(region: Region, band: Grey, box: Box, other_band: Grey) -> None:
    """Takes another region's letters out of this one's reach."""
    left, top = max(region.box[0], box[0]), max(region.box[1], box[1])
    right, bottom = min(region.box[2], box[2]), min(region.box[3], box[3])
    if left >= right or top >= bottom:
        return

    def window(raster: Grey, own: Box) -> Grey:
        scale = len(raster) / (own[3] - own[1])
        x0, y0, x1, y1 = (
            round(edge * scale) for edge in np.subtract((left, top, right, bottom), own[:2] * 2)
        )
        return raster[y0:y1, x0:x1]

    reach, theirs = window(region.reach, region.box), window(other_band, box)
    if reach.size and theirs.any():
        theirs = cv2.resize(theirs, reach.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
        reach[theirs > np.maximum(window(band, region.box), round(255 * _FAINT))] = 0
