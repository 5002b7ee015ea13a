"""The seven features of Padma and Vijaya's binary tree.

Lengths are in x-heights, areas in square x-heights, and counts are for each x-height of width.
A feature is present when its first measure is above zero.
"""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.methods.measures.finding import Feature, Finding, measure_all, names
from scriptnet.methods.measures.runs import horizontal_runs, row_runs, spans, within
from scriptnet.methods.measures.strokes import headline, stems
from scriptnet.methods.measures.zones import Zones

_LEAST_COMPONENT = 8  # pixels; the paper's figure


def bottom_components(zones: Zones) -> Finding:
    """Kannada's subscript consonants: the largest that hangs free, and the widest piece of any kind."""
    _, labels, stats, centres = cv2.connectedComponentsWithStats(zones.ink)
    free = (centres[:, 1] > zones.base_line) & (stats[:, cv2.CC_STAT_AREA] > _LEAST_COMPONENT)
    free[0] = False
    # Round letters overshoot the base line a little.
    below = within(zones.ink, slice(zones.base_line + zones.part(0.15) + 1, None))
    starts, ends = spans(below.any(0))
    area = stats[free, cv2.CC_STAT_AREA].max(initial=0) / zones.x_height**2
    width = (ends - starts).max(initial=0) / zones.x_height
    return Finding((area, width), below | free[np.asarray(labels)])


def bottom_max_row(zones: Zones) -> Finding:
    """How far it lies above the base line, and the share of the bottom profile close to top-max-row."""
    rise = (zones.base_line - zones.bottom_max_row) / zones.x_height
    offsets = zones.bottom_profile - zones.top_max_row
    high = np.flatnonzero((zones.bottom_profile >= 0) & (offsets >= 0) & (offsets <= zones.part(0.25)))
    marks = np.zeros_like(zones.ink)
    marks[zones.bottom_profile[high], high] = 1
    return Finding((rise, zones.cover(marks)), marks)


def top_horizontal_lines(zones: Zones) -> Finding:
    """Runs at top-max-row over 3/4 of the x-height, those over twice it, and the fullest row there."""
    band = within(zones.ink, slice(max(0, zones.top_max_row - 1), zones.top_max_row + zones.part(0.2) + 1))
    lines = horizontal_runs(band, zones.part(0.75))
    _, starts, ends = row_runs(band)
    longest = (ends - starts).max(initial=0)
    joined = headline(zones)
    fullest = band.sum(1).max() / zones.ink.shape[1]
    return Finding(
        (zones.cover(lines), longest / zones.x_height, zones.cover(joined), fullest), lines | joined
    )


def top_holes(zones: Zones) -> Finding:
    """Holes whose centre is in the top pipe, and the tallest hole anywhere."""
    paper = np.pad(1 - zones.ink, 1, constant_values=1)
    _, labels, stats, centres = cv2.connectedComponentsWithStats(paper, connectivity=4)
    holes = stats[:, cv2.CC_STAT_AREA] >= 3
    holes[:2] = False  # the ink, and the paper around the word
    top = holes & (centres[:, 1] - 1 < zones.top_pipe.stop)
    tallest = stats[holes, cv2.CC_STAT_HEIGHT].max(initial=0) / zones.x_height
    return Finding((top.sum() / zones.length, tallest), top[labels[1:-1, 1:-1]])


def top_downward_curves(zones: Zones) -> Finding:
    """Arches in the top pipe: how many, and how far they reach down on average."""
    return _curves(zones, zones.ink, zones.top_pipe)


def bottom_upward_curves(zones: Zones) -> Finding:
    """Bowls in the bottom pipe: how many, and how far they reach up on average."""
    height, pipe = len(zones.ink), zones.bottom_pipe
    flipped = _curves(zones, zones.ink[::-1], slice(max(0, height - pipe.stop), height - pipe.start))
    return Finding(flipped.values, flipped.marks[::-1])


def _curves(zones: Zones, ink: Mask, pipe: slice) -> Finding:
    """Gaps between two runs that one run of the row above spans."""
    rows, starts, ends = row_runs(ink)
    is_gap = (rows[1:] == rows[:-1]) & (rows[1:] > pipe.start) & (rows[1:] < pipe.stop)
    rows, lefts, rights = rows[1:][is_gap], ends[:-1][is_gap], starts[1:][is_gap]
    sums = cv2.integral(np.ascontiguousarray(ink))
    above = sums[rows, rights] - sums[rows, lefts] - sums[rows - 1, rights] + sums[rows - 1, lefts]
    roofed = above == rights - lefts
    marks, depths = np.zeros_like(ink), []
    for row, column in zip(rows[roofed], (lefts + rights)[roofed] // 2, strict=True):
        under = ink[row : row + zones.x_height, column]
        # A notch in a rough edge is no curve.
        if (depth := int(under.argmax()) or len(under)) >= zones.part(0.1):
            depths.append(depth / zones.x_height)
            marks[row : row + depth, column] = 1
    return Finding((len(depths) / zones.length, sum(depths) / max(1, len(depths))), marks)


FEATURES = (
    Feature("F1 bottom components", ("bottom_component_area", "bottom_component_width"), bottom_components),
    Feature("F2 bottom-max-row", ("bottom_max_row_rise", "bottom_profile_at_top"), bottom_max_row),
    Feature(
        "F3 top horizontal lines",
        ("top_line_cover", "top_line_length", "headline_cover", "top_row_fill"),
        top_horizontal_lines,
    ),
    Feature("F4 vertical lines", ("vertical_lines", "vertical_straightness", "strongest_vertical"), stems),
    Feature("F5 top holes", ("top_holes", "tallest_hole"), top_holes),
    Feature("F6 top downward curves", ("downward_curves", "downward_curve_depth"), top_downward_curves),
    Feature("F7 bottom upward curves", ("upward_curves", "upward_curve_depth"), bottom_upward_curves),
)
NAMES = names(FEATURES)


def vector(crop: Grey) -> Floats:
    return measure_all(FEATURES, crop)
