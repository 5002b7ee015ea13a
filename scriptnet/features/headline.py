"""Sarje and Ratnaparkhe's two features of a line: Devanagari's headline and Telugu's ticks."""

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.features.finding import Feature, Finding, measure_all, names
from scriptnet.features.runs import horizontal_runs, spans, within
from scriptnet.features.zones import Zones

HL = 1.2
ARM = 0.15
RISE = 0.5
LOW = 0.35


def headlines(zones: Zones) -> Finding:
    """The share of the inked width that lies under a long run in the top pipe."""
    lines = within(horizontal_runs(zones.ink, zones.part(HL)), zones.top_pipe)
    return Finding((np.count_nonzero(lines.any(0)) / zones.x_height / zones.length,), lines)


def ticks(zones: Zones) -> Finding:
    """Places where the top profile runs diagonally down and then up again, for each x-height of width."""
    arm = max(2, zones.part(ARM))
    marks = np.zeros_like(zones.ink)
    if len(zones.top_profile) <= 2 * arm:
        return Finding((0.0,), marks)
    windows = np.lib.stride_tricks.sliding_window_view(zones.top_profile, 2 * arm + 1)
    steps = np.diff(windows)
    tip = windows[:, arm]
    found = (
        (windows.min(1) >= 0)
        & (tip <= zones.top_max_row + zones.part(LOW))
        & (steps[:, :arm] >= 0).all(1)
        & (steps[:, arm:] <= 0).all(1)
        & (np.abs(steps).max(1) <= arm)
        & (tip - np.maximum(windows[:, 0], windows[:, -1]) >= RISE * arm)
    )
    starts, ends = spans(found)
    for start, end in zip(starts, ends, strict=True):
        columns = np.arange(start, end + 2 * arm)
        marks[zones.top_profile[columns], columns] = 1
    return Finding((len(starts) / zones.length,), marks)


FEATURES = (Feature("headline", ("headline_cover",), headlines), Feature("ticks", ("ticks",), ticks))
NAMES = names(FEATURES)


def vector(crop: Grey) -> Floats:
    return measure_all(FEATURES, crop)
