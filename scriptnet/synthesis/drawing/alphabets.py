"""Letters as hands write them, which take the place of a font's skeletons.

The font still spells and spaces the word, and gives every glyph that has no form here.
`letters/<script>.txt` has a line for each form: the letter or sign, then the points that the pen passes.

- x runs from 0 to 10 across the font's own glyph, and y from 0 at the top of the file's first letter to 10
  at its foot. `!` is a corner, and `|` lifts the pen.
- Signs are attached at a letter's top right, or at `*x,y`, or at `@x,y` if it has a `head` when it has no
  sign. It has a `stub` there when the font sets the sign as a glyph apart.
- A line that ends in a bare `@` is such an attached sign, measured from that point in steps of y.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from random import Random

import numpy as np
from scipy.interpolate import CubicSpline

from scriptnet.arrays import Floats
from scriptnet.synthesis.drawing.fluency import evenly
from scriptnet.synthesis.fonts.shaping import Face, Glyph
from scriptnet.synthesis.fonts.skeletons import Strokes

_GRID = 10
_STRAY = 0.3  # of a step of the grid, by which a pen misses each point
_BETWEEN = 5  # points of the curve from one of the file's points to the next
_HEAD, _STUB = "head", "stub"
_LINE = re.compile(r"(\S+) ([^@*]+)(?:([@*])(\S*))?")


@dataclass(frozen=True)
class Form:
    strokes: list[tuple[Floats, Floats]]  # the points of each, and the matrix from them to its curve
    joint: Floats
    headed: bool

    def written(self, noise: np.random.Generator) -> list[Floats]:
        return [curve @ (points + noise.normal(0, _STRAY, points.shape)) for points, curve in self.strokes]


@dataclass(frozen=True)
class Spelling:
    """What a glyph holds, and where the grid lies against its origin."""

    letter: str
    sign: str
    corner: Floats
    step: Floats


class Alphabet:
    """The forms of one script, fitted to one face."""

    def __init__(self, face: Face, script: str) -> None:
        self._face = face
        self._letters, self._signs = _read(script)
        self._spellings: dict[Glyph, Spelling] = {}
        plain = next(iter(self._letters), "")
        if not plain or len(first := self._glyphs(plain)) != 1:
            return
        self._rows = first[0].strokes.points[:, 1].min(), first[0].strokes.points[:, 1].max()
        for text in self._letters:
            if text[0].isalpha():
                self._add_letter(text)
                continue
            # A sign's glyph may differ at the start of a word.
            for glyphs in (self._glyphs(plain + text), self._glyphs(2 * plain + text)[1:]):
                if len(glyphs) == 2 and len(apart := [g for g in glyphs if g not in self._spellings]) == 1:
                    self._add(apart[0], text, "", apart[0])

    def _add_letter(self, text: str) -> None:
        if len(bare := self._glyphs(text)) != 1:
            return
        self._add(bare[0], text, _HEAD, bare[0])
        for sign in self._signs:
            if len(sign) == len(text) == 1 and (glyphs := self._glyphs(text + sign)):
                self._add(glyphs[0], text, sign if len(glyphs) == 1 else _STUB, bare[0])

    def _add(self, glyph: Glyph, letter: str, sign: str, measured: Glyph) -> None:
        columns, (top, foot) = measured.strokes.points[:, 0], self._rows
        step = np.array((np.ptp(columns), foot - top)) / _GRID
        self._spellings.setdefault(glyph, Spelling(letter, sign, np.array((columns.min(), top)), step))

    def _glyphs(self, text: str) -> list[Glyph]:
        shaped = self._face.shape(text)
        return [placed.glyph for placed in shaped[0]] if shaped else []

    def strokes(self, glyph: Glyph, writer: int, share: float, rng: Random) -> Strokes | None:
        """A `writer` keeps to one form of each letter, and takes this `share` of the letters from here."""
        if not (spelling := self._spellings.get(glyph)):
            return None
        habit = Random(f"{writer}{spelling.letter}")
        if habit.random() >= share:
            return None
        form = habit.choice(self._letters[spelling.letter])
        noise = np.random.default_rng(rng.getrandbits(64))
        lines = [line * spelling.step for line in form.written(noise)]
        if spelling.sign in self._signs and (form.headed or spelling.sign != _HEAD):
            sign = Random(f"{writer}{spelling.sign}").choice(self._signs[spelling.sign])
            lines += [line * spelling.step[1] + form.joint * spelling.step for line in sign.written(noise)]
        lines = [evenly(line + spelling.corner) for line in lines]
        return Strokes(np.concatenate(lines), np.array([len(line) for line in lines]))


@lru_cache(512)
def alphabet_of(face: Face, script: str) -> Alphabet:
    return Alphabet(face, script)


@cache
def _read(script: str) -> tuple[dict[str, list[Form]], dict[str, list[Form]]]:
    """The forms of the letters, and of the attached signs."""
    path = Path(__file__).with_name("letters") / f"{script}.txt"
    letters: dict[str, list[Form]] = defaultdict(list)
    signs: dict[str, list[Form]] = defaultdict(list)
    for line in path.read_text("utf-8").splitlines() if path.exists() else ():
        text, strokes, mark, joint = _LINE.findall(line)[0]
        place = np.array((joint or f"{_GRID},0").split(","), float)
        form = Form([_stroke(stroke) for stroke in strokes.split("|")], place, mark == "@")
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
