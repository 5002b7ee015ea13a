"""Reads the files under `letters/`, which have a line for each form: its name, then the pen's points.

- A stroke is a smooth curve through points `x,y`, with y downward. `!` is a corner, and `|` lifts the pen.
- `=x` is a headline from x to the letter's right edge.
- Signs are attached at a letter's top right, or at `*x,y`, or at `@x,y` if it has a `head` when it has no
  sign. It has a `stub` there when the font sets the sign as a glyph apart.
- A line that ends in a bare `@` is such an attached sign, measured from that point in steps of y.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
from scipy.interpolate import CubicSpline

from scriptnet.arrays import Floats

GRID = 10  # steps from a plain letter's top to its foot
_BETWEEN = 5  # points of the curve from one of the file's points to the next
_LINE = re.compile(r"(\S+) ([^@*=]+?)(?: \| =(\d+))? ?(?:([@*])(\S*))?")


@dataclass(frozen=True)
class Form:
    strokes: list[tuple[Floats, Floats]]  # the points of each, and the matrix from them to its curve
    headline: int | None  # where it starts
    joint: Floats
    headed: bool

    def written(self, noise: np.random.Generator, writer: int) -> list[Floats]:
        stray = Random(writer).triangular(0.2, 0.75, 0.3)  # of a step, by which this pen misses each point
        lines = [curve @ (points + noise.normal(0, stray, points.shape)) for points, curve in self.strokes]
        # A headline is ruled, so that the pen finds it as it does a font's, and redraws it in its own way.
        return lines if self.headline is None else [*lines, np.array([(self.headline, 0.0), (GRID, 0.0)])]


@cache
def read_forms(name: str) -> tuple[dict[str, list[Form]], dict[str, list[Form]]]:
    """The forms of the letters, and of the attached signs; none where there is no such file."""
    path = Path(__file__).with_name("letters") / f"{name}.txt"
    letters: dict[str, list[Form]] = defaultdict(list)
    signs: dict[str, list[Form]] = defaultdict(list)
    for line in path.read_text("utf-8").splitlines() if path.exists() else ():
        if not (parts := _LINE.fullmatch(line)):
            raise ValueError(f"{path}: cannot read the form '{line}'")
        text, strokes, headline, mark, joint = parts.groups()
        form = Form(
            [_stroke(stroke) for stroke in strokes.split("|")],
            int(headline) if headline else None,
            np.array((joint or f"{GRID},0").split(","), float),
            mark == "@",
        )
        (signs if mark and not joint else letters)[text].append(form)
    return dict(letters), dict(signs)


def _stroke(text: str) -> tuple[Floats, Floats]:
    points = np.array([point.split(",") for point in text.replace("!", " ").split()], float)
    ends = np.cumsum([len(run.split()) for run in text.split("!")])
    curves = []
    for start, end in zip((0, *(ends[:-1] - 1)), ends, strict=True):
        along = np.append(0, np.cumsum(np.hypot(*np.diff(points[start:end], axis=0).T) ** 0.5))
        spline = CubicSpline(along, np.eye(len(points))[start:end], bc_type="natural")
        curves.append(spline(np.linspace(0, along[-1], _BETWEEN * (end - start - 1) + 1)))
    return points, np.concatenate(curves)
