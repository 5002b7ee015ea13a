"""Finds the writing of a line that a layout gives only as a baseline."""

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.reading import Scan


def around_baseline(baseline: Floats, scan: Scan) -> Floats:
    """A polygon for the writing that stands on a line or, as Devanagari may, hangs from it."""
    scale = np.array(scan.grey.shape[::-1]) / (scan.width, scan.height)
    line = baseline * scale
    run = line[-1] - line[0]
    length = float(np.hypot(*run))
    if length < 2:
        return baseline
    down = np.array([-run[1], run[0]]) / length * (-1 if run[0] < 0 else 1)
    top, bottom = _band(scan.grey, line, down, round(min(max(length / 2, 40), 500)))
    return np.vstack((line + top * down, line[::-1] + bottom * down)) / scale


def _band(grey: Grey, line: Floats, down: Floats, reach: int) -> tuple[float, float]:
    """How far above and below the line its writing reaches, from the rows that are richest in strokes."""
    along = np.concatenate(([0], np.hypot(*np.diff(line, axis=0).T).cumsum()))
    steps = np.linspace(0, along[-1], int(min(along[-1], 1500)) + 1)
    offsets = np.arange(-reach, reach + 1)
    x, y = (
        (np.interp(steps, along, line[:, axis]) + offsets[:, None] * down[axis]).clip(0, side - 1).astype(int)
        for axis, side in enumerate(grey.shape[::-1])
    )
    strokes = np.abs(np.diff(grey[y, x].astype(np.int16))).mean(axis=1)
    strokes = np.convolve(strokes - strokes.min(), np.ones(3), "same")
    if not strokes.any():
        return 0, 0
    # Heavier writing further off must not set the measure, so the nearest rows that show any are found first.
    inked = np.flatnonzero(strokes > 0.15 * strokes.max())
    first = last = inked[np.abs(offsets[inked] * np.where(offsets[inked] > 0, 2, 1)).argmin()]
    while True:
        before, after = strokes[first - 1] if first else 0, strokes[last + 1] if last < 2 * reach else 0
        if max(before, after) <= 0.4 * strokes[first : last + 1].max():
            margin = 0.6 * (last + 1 - first)
            return offsets[first] - margin, offsets[last] + 1 + margin
        first, last = (first - 1, last) if before > after else (first, last + 1)
