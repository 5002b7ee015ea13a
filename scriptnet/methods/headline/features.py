"""Sarje and Ratnaparkhe's two features of a line: Devanagari's headline and Telugu's ticks."""

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.measures.finding import Feature, Finding, measure_all, names
from scriptnet.methods.measures.runs import vertical_runs
from scriptnet.methods.measures.strokes import headline
from scriptnet.methods.measures.zones import Zones


def headlines(zones: Zones) -> Finding:
    marks = headline(zones)
    return Finding((zones.cover(marks),), marks)


def ticks(zones: Zones) -> Finding:
    """Dips in the top profile with a short left arm and a longer right one, for each x-height of width."""
    left, right = zones.part(0.2), zones.part(0.4)
    columns = np.arange(len(zones.top_profile))
    # The notch of an n or an m is a dip too, but one of its arms is the top of a stem.
    on_stem = vertical_runs(zones.ink, zones.part(0.9))[zones.top_profile, columns] > 0
    profile = np.where(on_stem, -1, zones.top_profile)
    windows = profile[columns[: -left - right, None] + np.arange(left + right + 1)]
    tips = windows[:, left]
    found = np.flatnonzero(
        (windows.min(1) >= 0)
        & (tips == windows.max(1))
        & (tips <= zones.top_max_row + 0.15 * zones.x_height)
        & (tips - np.maximum(windows[:, 0], windows[:, -1]) >= 0.04 * zones.x_height)
        & (np.abs(np.diff(windows)).max(1) <= 0.25 * zones.x_height)
    )
    marks = np.zeros_like(zones.ink)
    marks[windows[found], found[:, None] + np.arange(left + right + 1)] = 1
    count = np.count_nonzero(np.diff(found, prepend=-left - 1) > left)
    return Finding((count / zones.length,), marks)


FEATURES = (Feature("headline", ("headline_cover",), headlines), Feature("ticks", ("ticks",), ticks))
NAMES = names(FEATURES)


def vector(crop: Grey) -> Floats:
    return measure_all(FEATURES, crop)
