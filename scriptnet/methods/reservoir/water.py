"""Water reservoirs, loops, the joining of components and the busy zone.

After Roy and Pal, "Word-wise Hand-written Script Separation for Indian Postal automation".
"""

from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Ints, Mask

# Reservoirs taller than this many times the mean stay empty when the busy zone is sought.
_FILLED_UP_TO = 1.25


@dataclass(frozen=True)
class Reservoirs:
    """The water poured from one side. `heights`, `areas` and `bases` have an entry for each pool."""

    pools: Ints  # 0 where dry, else the pool's number from 1
    heights: Ints
    areas: Ints
    bases: Ints  # the row of the deepest point

    @property
    def water(self) -> Mask:
        return self.pools > 0


def join(ink: Mask, stroke: int) -> Mask:
    """Bridge the shortest gaps with strokes until the word is one component."""
    joined = (ink > 0).astype(np.uint8)
    count, components = cv2.connectedComponents(joined)
    if count <= 2:
        return joined > 0
    # Growing every component at once, two of them first meet where their nearest pixels differ.
    _, labels = cv2.distanceTransformWithLabels(1 - joined, cv2.DIST_L2, 5, labelType=cv2.DIST_LABEL_PIXEL)
    nearest: Ints = labels
    rows, columns = np.nonzero(joined)
    points = np.zeros((int(nearest.max()) + 1, 2), np.int64)
    points[nearest[rows, columns]] = np.column_stack([columns, rows])
    owner = components[points[:, 1], points[:, 0]]
    cells = owner[nearest]
    across, down = cells[:, :-1] != cells[:, 1:], cells[:-1] != cells[1:]
    starts = np.concatenate([nearest[:, :-1][across], nearest[:-1][down]])
    ends = np.concatenate([nearest[:, 1:][across], nearest[1:][down]])
    order = np.argsort(((points[starts] - points[ends]) ** 2).sum(axis=1), kind="stable")
    _, shortest = np.unique(owner[starts[order]].astype(np.int64) * count + owner[ends[order]], True)
    group = np.arange(count)
    for bridge in order[np.sort(shortest)]:
        start, end = starts[bridge], ends[bridge]
        if (first := group[owner[start]]) != (second := group[owner[end]]):
            group[group == second] = first
            cv2.line(joined, points[start].tolist(), points[end].tolist(), 1, max(1, stroke))
    return joined > 0


def loops(ink: Mask) -> Mask:
    """The paper that ink encloses."""
    canvas = cv2.copyMakeBorder((ink > 0).astype(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    cv2.floodFill(canvas, None, (0, 0), 1)
    return canvas[1:-1, 1:-1] == 0


def pour(ink: Mask, from_top: bool = True, shallowest: int = 1) -> Reservoirs:
    """The pools, at least `shallowest` rows deep, that stay when water is poured on the shape."""
    solid = (ink > 0) | loops(ink)
    water = _standing_water(solid) if from_top else _standing_water(solid[::-1])[::-1]
    _, pools, stats, _ = cv2.connectedComponentsWithStats(water.astype(np.uint8), connectivity=4)
    deep = stats[:, cv2.CC_STAT_HEIGHT] >= shallowest
    deep[0] = False
    _, tops, _, heights, areas = stats[deep].T
    numbers = np.cumsum(deep) * deep
    return Reservoirs(numbers[np.asarray(pools)], heights, areas, tops + heights - 1 if from_top else tops)


def _standing_water(solid: Mask) -> Mask:
    """Paper from which no path that runs only sideways and down leaves the picture."""
    paper = np.ones((solid.shape[0] + 1, solid.shape[1] + 2), bool)
    paper[:-1, 1:-1] = ~solid
    begins = paper.copy()
    begins[:, 1:] &= ~paper[:, :-1]
    runs = np.cumsum(begins).reshape(paper.shape) * paper
    drains = np.zeros(runs[-1, 0] + 1, bool)
    drains[-1] = True
    for row in range(len(runs) - 2, -1, -1):
        drains[runs[row][drains[runs[row + 1]]]] = True
        drains[0] = False  # run 0 stands for ink
    return (paper & ~drains[runs])[:-1, 1:-1]


def busy_zone(ink: Mask, top: Reservoirs, bottom: Reservoirs) -> tuple[int, int]:
    """The first row, and the row past the last, where the filled word is half its greatest width."""
    filled = (ink > 0) | loops(ink)
    heights = np.concatenate([top.heights, bottom.heights])
    for side in (top, bottom):
        if len(side.heights):
            filled |= np.append(False, side.heights < _FILLED_UP_TO * heights.mean())[side.pools]
    profile = filled.sum(axis=1)
    rows = np.flatnonzero(2 * profile >= profile.max())
    return int(rows[0]), int(rows[-1]) + 1
