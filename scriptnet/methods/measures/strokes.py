"""The straight strokes that several methods look for: headlines and stems."""

import numpy as np

from scriptnet.arrays import Mask
from scriptnet.methods.measures.finding import Finding
from scriptnet.methods.measures.runs import horizontal_runs, spans, within
from scriptnet.methods.measures.zones import Zones


def headline(zones: Zones) -> Mask:
    """The ink of lines at top-max-row that are at least two x-heights long.

    Metal type leaves a crack between letters and sets them a little unevenly, so short pieces in
    neighbouring rows are joined across narrow gaps.
    """
    band = slice(max(0, zones.top_max_row - zones.part(0.05)), zones.top_max_row + zones.part(0.1) + 1)
    pieces = horizontal_runs(within(zones.ink, band), zones.part(0.3))
    gaps = horizontal_runs(1 - pieces.max(0, keepdims=True), zones.part(0.15) + 1)
    return pieces & horizontal_runs(1 - gaps, zones.part(2))


def stems(zones: Zones) -> Finding:
    """Stems in the middle zone: how many, and the share of all upright edges that is straight."""
    rows = slice(zones.top_max_row + zones.part(0.15) - 1, zones.base_line - zones.part(0.15) + 2)
    middle = np.pad(zones.ink[rows], ((0, 0), (2, 2))).astype(np.float32)
    # Runs would count the side of a bold bowl as a stem, so look for straight edges as tall as the zone.
    steps = middle[:, 2:] - middle[:, :-2]
    response = steps.mean(0)
    edges = sum(len(spans(sign * response >= 0.8)[0]) for sign in (1, -1))
    straightness = np.square(response).sum() / max(np.abs(steps).mean(0).sum(), 1e-6)
    marks = within(zones.ink, rows) * (np.abs(response[1:-1]) >= 0.8)
    return Finding((edges / 2 / zones.length, straightness, float(np.abs(response).max())), marks)
