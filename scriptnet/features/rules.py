"""The four visual features of Padma and Vijaya's rules, for a word or a line.

A block is what lies between two blank columns. Lengths are in x-heights; the rest are shares.
"""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.features.finding import Feature, Finding, measure_all, names
from scriptnet.features.runs import horizontal_runs, row_runs, spans, vertical_runs, within
from scriptnet.features.zones import Zones


def blocks(zones: Zones) -> tuple[Ints, Ints, Ints, Ints]:
    """Left, top, right and bottom of each block. Stops, commas and quotes are discarded."""
    lefts, rights = spans(zones.top_profile >= 0)
    tops = np.minimum.reduceat(np.where(zones.top_profile >= 0, zones.top_profile, len(zones.ink)), lefts)
    bottoms = np.maximum.reduceat(zones.bottom_profile, lefts) + 1
    heights = bottoms - tops
    kept = heights >= min(0.6 * zones.x_height, heights.max())
    return lefts[kept], tops[kept], rights[kept], bottoms[kept]


def horizontal_lines(zones: Zones) -> Finding:
    """Runs longer than 3/4 of the x-height: on the mean line, on the base line, and between them."""
    reach = zones.part(0.2)
    mean_line = slice(max(0, zones.top_max_row - 1), zones.top_max_row + reach + 1)
    base_line = slice(max(0, zones.base_line - reach), zones.base_line + 2)
    lines = horizontal_runs(zones.ink, zones.part(0.75))
    short = horizontal_runs(zones.ink, zones.part(0.5))
    _, starts, ends = row_runs(zones.ink[mean_line])
    values = (
        _share_of_blocks(zones, lines[mean_line]),
        _cover(zones, lines[mean_line]),
        _cover(zones, short[mean_line]),
        (ends - starts)[ends - starts > 2 * zones.x_height].sum() / max(1, (ends - starts).sum()),
        (ends - starts).max(initial=0) / zones.x_height,
        _cover(zones, lines[base_line]),
        _cover(zones, short[base_line]),
        _cover(zones, short[mean_line.stop : base_line.start]),
        _cover(zones, short[: mean_line.start]),
        _cover(zones, short[base_line.stop :]),
    )
    return Finding(values, lines)


def vertical_lines(zones: Zones) -> Finding:
    """Runs about as long as the x-height that cross the middle zone, and those half as long."""
    lines = within(vertical_runs(zones.ink, zones.part(0.9)), zones.middle_zone)
    short = within(vertical_runs(zones.ink, zones.part(0.5)), zones.middle_zone)
    middle = max(1, np.count_nonzero(zones.ink[zones.middle_zone]))
    tall = vertical_runs(zones.ink, zones.part(1.2))
    values = (
        _share_of_blocks(zones, lines),
        len(spans(lines.any(0))[0]) / zones.length,
        np.count_nonzero(lines) / middle,
        np.count_nonzero(short) / middle,
        len(spans(short.any(0))[0]) / zones.length,
        _share_of_blocks(zones, tall),
    )
    return Finding(values, lines)


def block_sizes(zones: Zones) -> Finding:
    """How the blocks differ in shape and height, and which zones they reach."""
    lefts, tops, rights, bottoms = blocks(zones)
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
        len(lefts),
    )
    marks = np.zeros_like(zones.ink)
    for left, top, right, bottom in zip(
        lefts[unequal], tops[unequal], rights[unequal], bottoms[unequal], strict=True
    ):
        marks[top:bottom, left:right] = zones.ink[top:bottom, left:right]
    return Finding(values, marks)


def block_components(zones: Zones) -> Finding:
    """Blocks with several components, and where the lesser components lie."""
    lefts, _, rights, _ = blocks(zones)
    _, labels, stats, centres = cv2.connectedComponentsWithStats(zones.ink)
    owner = np.searchsorted(lefts, stats[:, cv2.CC_STAT_LEFT], side="right") - 1
    areas = stats[:, cv2.CC_STAT_AREA] / zones.x_height**2
    real = (owner >= 0) & (stats[:, cv2.CC_STAT_LEFT] < rights[owner]) & (areas >= 0.01)
    real[0] = False
    counts = np.bincount(owner[real], minlength=len(lefts))
    above = real & (centres[:, 1] < zones.top_max_row)
    below = real & (centres[:, 1] > zones.base_line)
    values = (
        (counts > 1).mean(),
        real.sum() / zones.length,
        above.sum() / len(lefts),
        below.sum() / len(lefts),
        areas[above].max(initial=0),
        areas[below].max(initial=0),
    )
    return Finding(values, (real & (counts[owner] > 1))[labels])


def _share_of_blocks(zones: Zones, marks: Mask) -> float:
    lefts, _, rights, _ = blocks(zones)
    marked = np.concatenate([[0], marks.any(0).cumsum()])
    return float((marked[rights] > marked[lefts]).mean())


def _cover(zones: Zones, marks: Mask) -> float:
    return np.count_nonzero(marks.any(0)) / zones.x_height / zones.length


FEATURES = (
    Feature("F1 horizontal lines", tuple(f"h{i}" for i in range(10)), horizontal_lines),
    Feature("F2 vertical lines", tuple(f"v{i}" for i in range(6)), vertical_lines),
    Feature("F3 blocks of unequal size", tuple(f"b{i}" for i in range(13)), block_sizes),
    Feature("F4 blocks with several components", tuple(f"c{i}" for i in range(6)), block_components),
)
NAMES = names(FEATURES)


def vector(crop: Grey) -> Floats:
    return measure_all(FEATURES, crop)
