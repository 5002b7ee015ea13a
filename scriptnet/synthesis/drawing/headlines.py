"""The line from which Devanagari, Gurmukhi and Bengali hang, as different writers draw it."""

from random import Random
from typing import Literal

import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.synthesis.fonts.shaping import BODY

# One stroke over the word; a stroke wherever the letters have one; short pieces; none; as the letters came.
Habit = Literal["whole", "by letter", "broken", "missing", "kept"]
_HABITS: tuple[Habit, ...] = ("whole", "by letter", "broken", "missing", "kept")
# Each script has every habit, or a network would tell them by the writer's habit and not by their letters.
# Gurmukhi's is seldom whole, for some of its letters differ only in lacking one.
_ODDS = {"Deva": (4.5, 1.7, 1.3, 1, 1.5), "Guru": (1.2, 4.5, 1.5, 0.5, 2.3), "Beng": (1, 1, 2.5, 3, 2.5)}
SCRIPTS = tuple(_ODDS)


def habit_at(place: float, script: str) -> Habit:
    """`place` runs from 0 to 1."""
    if script not in _ODDS:
        return "kept"
    odds = np.cumsum(_ODDS[script])
    return _HABITS[np.searchsorted(odds, place * odds[-1], "right")]


def find(points: Floats) -> Ints:
    """Whether each point lies on the headline."""
    rows = np.rint(points[:, 1]).astype(int)
    high = rows[rows < -BODY * 0.55]
    if len(high) < 6:
        return np.zeros(len(points), bool)
    level = np.bincount(high - high.min()).argmax() + high.min()
    return np.abs(points[:, 1] - level) < 1.6


def redraw(old: Floats, habit: Habit, mess: float, rng: Random) -> list[Floats]:
    """The strokes that take the place of a headline's `old` points."""
    if habit == "missing" or not len(old):
        return []
    # Drawn last, it often floats above the letters or cuts through their tops.
    columns, level = np.sort(old[:, 0]), old[:, 1].mean() + rng.choice((0, 1)) * rng.gauss(-0.5, 2)
    gaps = np.flatnonzero((np.diff(columns) > 0.3 * BODY) & (habit != "whole")) + 1
    strokes = []
    for number, run in enumerate(np.split(columns, gaps)):
        lead = rng.uniform(0, 0.7 * BODY) if not number and rng.random() < 0.25 else rng.gauss(0, 2)
        x, right = run[0] - lead, run[-1] + rng.gauss(1, 2.5)
        while x < right - 3:
            end = min(right, x + rng.uniform(0.4, 1.8) * BODY) if habit == "broken" else right
            ends = [level + rng.gauss(0, 1.6 * mess) for _ in range(2)]
            strokes.append(np.linspace((x, ends[0]), (end, ends[1]), 2 + int((end - x) / 6)))
            x = end + rng.uniform(0.1, 0.9) * BODY
    return strokes
