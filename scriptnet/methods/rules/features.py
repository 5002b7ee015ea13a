"""The four visual features of Padma and Vijaya's rules, for a word or a line.

A block is what lies between two blank columns. Lengths are in x-heights, areas in square
x-heights, and the rest are shares of the blocks, the width or the ink.
"""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.methods.measures.finding import Feature, Finding, measure_all, names
from scriptnet.methods.measures.runs import horizontal_runs, row_runs, spans, vertical_runs, within
from scriptnet.methods.measures.strokes import headline, stems
from scriptnet.methods.measures.zones import Zones


def blocks(zones: Zones) -> Ints:
    """A row of left, top, right and bottom for each block. Stops, commas and quotes are discarded."""
    inked = zones.top_profile >= 0
    lefts, rights = spans(inked)
    tops = np.minimum.reduceat(np.where(inked, zones.top_profile, len(zones.ink)), lefts)
    bottoms = np.maximum.reduceat(zones.bottom_profile, lefts) + 1
    heights = bottoms - tops
    return np.stack([lefts, tops, rights, bottoms], 1)[heights >= min(0.6 * zones.x_height, heights.max())]


def horizontal_lines(zones: Zones) -> Finding:
    """Runs over 3/4 of the x-height ("long") and over half of it, by where they lie."""
    reach = zones.part(0.2)
    mean = slice(max(0, zones.top_max_row - 1), zones.top_max_row + reach + 1)
    base = slice(max(0, zones.base_line - reach), zones.base_line + 2)
    long, half = (horizontal_runs(zones.ink, zones.part(share)) for share in (0.75, 0.5))
    _, starts, ends = row_runs(zones.ink[mean])
    # The top of a bold bowl is a long run too, but only a line has a flat edge on its inner side.
    padded = np.pad(zones.ink, ((2, 2), (0, 0)))
    flat_under = horizontal_runs(zones.ink & ~padded[4:], zones.part(0.45))
    flat_over = horizontal_runs(zones.ink & ~padded[:-4], zones.part(0.45))
    values = (
        _share_of_blocks(zones, long[mean]),
        zones.cover(headline(zones)),
        (ends - starts).max(initial=0) / zones.x_height,
        *(zones.cover(lines[rows]) for rows in (mean, base) for lines in (long, half)),
        zones.cover(half[: mean.start]),
        zones.cover(half[mean.stop : base.start]),
        zones.cover(half[base.stop :]),
        *(zones.cover(edges[rows]) for rows in (mean, base) for edges in (flat_over, flat_under)),
        zones.cover(flat_over[: mean.start]),
    )
    return Finding(values, long)


def vertical_lines(zones: Zones) -> Finding:
    """Runs about as long as the x-height ("long"), half as long, and longer; and how straight they are."""
    long, half, tall = (vertical_runs(zones.ink, zones.part(share)) for share in (0.9, 0.5, 1.2))
    ink = max(1, int(np.count_nonzero(zones.ink[zones.middle_zone])))
    values = (
        _share_of_blocks(zones, long[zones.middle_zone]),
        _share_of_blocks(zones, tall),
        *(len(spans(lines[zones.middle_zone].any(0))[0]) / zones.length for lines in (long, half)),
        *(np.count_nonzero(lines[zones.middle_zone]) / ink for lines in (long, half)),
        *stems(zones).values[:2],
    )
    return Finding(values, within(long, zones.middle_zone))


def block_sizes(zones: Zones) -> Finding:
    """How the blocks differ in shape (width over height), and which zones they reach."""
    boxes = blocks(zones)
    lefts, tops, rights, bottoms = boxes.T
    widths, heights = rights - lefts, bottoms - tops
    shapes = widths / heights
    usual = np.median(shapes)
    unequal = np.abs(shapes - usual) > 0.25 * usual
    slack = zones.part(0.15)
    values = (
        unequal.mean(),
        usual,
        shapes.max(),
        shapes.min(),
        widths[widths > 2 * zones.x_height].sum() / widths.sum(),
        np.median(widths) / zones.x_height,
        widths.std() / widths.mean(),
        heights.min() / heights.max(),
        (tops < zones.top_max_row - slack).mean(),
        (bottoms - 1 > zones.base_line + slack).mean(),
        (zones.top_max_row - tops.min()) / zones.x_height,
        (bottoms.max() - 1 - zones.base_line) / zones.x_height,
        zones.cover(zones.ink[: max(0, zones.top_max_row - slack)]),
        zones.ink[zones.middle_zone].sum() / zones.x_height / widths.sum(),
        len(boxes),
    )
    marks = np.zeros_like(zones.ink)
    for left, top, right, bottom in boxes[unequal]:
        marks[top:bottom, left:right] = zones.ink[top:bottom, left:right]
    return Finding(values, marks)


def block_components(zones: Zones) -> Finding:
    """Blocks with several components, and the components that lie outside the middle zone."""
    lefts, _, rights, _ = blocks(zones).T
    _, labels, stats, centres = cv2.connectedComponentsWithStats(zones.ink)
    owner = np.searchsorted(lefts, stats[:, cv2.CC_STAT_LEFT], side="right") - 1
    areas = stats[:, cv2.CC_STAT_AREA] / zones.x_height**2
    counted = (owner >= 0) & (stats[:, cv2.CC_STAT_LEFT] < rights[owner]) & (areas >= 0.01)
    counted[0] = False
    counts = np.bincount(owner[counted], minlength=len(lefts))
    above = counted & (centres[:, 1] < zones.top_max_row)
    below = counted & (centres[:, 1] > zones.base_line)
    values = (
        (counts > 1).mean(),
        counted.sum() / zones.length,
        above.sum() / len(lefts),
        below.sum() / len(lefts),
        areas[above].max(initial=0),
        areas[below].max(initial=0),
    )
    return Finding(values, (counted & (counts[owner] > 1))[labels])


def _share_of_blocks(zones: Zones, marks: Mask) -> float:
    lefts, _, rights, _ = blocks(zones).T
    marked = np.concatenate([[0], marks.any(0).cumsum()])
    return float((marked[rights] > marked[lefts]).mean())


_HORIZONTAL = (
    *("blocks_with_horizontal_line", "headline_cover", "longest_on_mean_line"),
    *("long_on_mean_line", "half_on_mean_line", "long_on_base_line", "half_on_base_line"),
    *("half_in_upper_zone", "half_in_middle_zone", "half_in_lower_zone"),
    *("flat_top_on_mean_line", "flat_underside_on_mean_line"),
    *("flat_top_on_base_line", "flat_underside_on_base_line", "flat_top_in_upper_zone"),
)
_VERTICAL = (
    *("blocks_with_vertical_line", "blocks_with_tall_line", "long_verticals", "half_verticals"),
    *("ink_in_long_verticals", "ink_in_half_verticals", "straight_verticals", "vertical_straightness"),
)
_SIZES = (
    *("unequal_blocks", "usual_block_shape", "widest_block_shape", "narrowest_block_shape"),
    *("width_in_wide_blocks", "usual_block_width", "block_width_spread", "block_height_evenness"),
    *("blocks_in_upper_zone", "blocks_in_lower_zone", "upper_zone_height", "lower_zone_height"),
    *("upper_zone_cover", "block_fill", "blocks"),
)
_COMPONENTS = (
    *("blocks_with_several_components", "components", "components_above", "components_below"),
    *("largest_component_above", "largest_component_below"),
)
FEATURES = (
    Feature("F1 horizontal lines", _HORIZONTAL, horizontal_lines),
    Feature("F2 vertical lines", _VERTICAL, vertical_lines),
    Feature("F3 blocks of unequal size", _SIZES, block_sizes),
    Feature("F4 blocks with several components", _COMPONENTS, block_components),
)
NAMES = names(FEATURES)


def vector(crop: Grey) -> Floats:
    return measure_all(FEATURES, crop)
