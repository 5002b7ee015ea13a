"""The shapes that hands give to letters and type does not. They belong to a writer, not to a word."""

import re
from dataclasses import dataclass
from random import Random

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.synthesis.drawing.alphabets import Alphabet
from scriptnet.synthesis.fonts.shaping import BODY, Glyph
from scriptnet.synthesis.fonts.skeletons import Strokes

_RA_BELOW = re.compile("((?:[క-హ]్)*[క-హ])్ర")
_ARABIC_JOINT = re.compile("(?<=[بتثجحخسشصضطظعغفقكکمنهي])(?=[ا-ي])")
_TICK_DEPTH = 0.3 * BODY
_DOT = 0.22 * BODY  # no dot's skeleton is larger
_ALONG = np.linspace(0, 1, 7)[:, None]


@dataclass(frozen=True)
class Forms:
    writer: int  # chooses among an alphabet's forms of each letter
    by_heart: float  # the share of letters that come from the alphabet, where the script has one
    haste: float  # how often a short stroke or a stroke's opening curl is left out
    tick: tuple[float, float, float, float] | None  # Telugu's: lead-in, length, angle and bend
    ra_before: bool  # Telugu's subscript ra is a bracket before its letter
    dashes: bool  # Arabic's pairs of dots are dashes, and its threes carets
    teeth: float  # the height left to Arabic's teeth
    stretches: float  # how often an Arabic joint is drawn out

    @classmethod
    def random(cls, rng: Random) -> "Forms":
        lead = rng.choice((0, 0, rng.uniform(0.1, 0.25)))
        tick = (lead, rng.uniform(0.15, 0.55), rng.triangular(0, 1.2, 0.5), rng.gauss(0.1, 0.5))
        return cls(
            writer=rng.getrandbits(32),
            by_heart=rng.choice((0, 0.5, 0.9, 0.9, 1, 1)),
            haste=rng.choice((0, 0.3, 0.6)) * rng.random(),
            tick=tick if rng.random() < 0.75 else None,
            ra_before=rng.random() < 0.6,
            dashes=rng.random() < 0.7,
            teeth=rng.uniform(0.3, 1),
            stretches=rng.choice((0, 0.2, 0.6)),
        )

    @property
    def cursive(self) -> bool:
        """Whether this hand writes Latin and Arabic from the joined alphabets."""
        return self.by_heart > 0.5

    def spell(self, text: str, script: str, rng: Random) -> str:
        """The characters whose glyphs come nearest to what this hand writes."""
        if script == "Telu" and self.ra_before:
            return _RA_BELOW.sub(r"(\1", text)
        if script == "Arab":
            return _ARABIC_JOINT.sub(lambda _: "ـ" * (rng.random() < self.stretches), text)
        return text

    def letter(self, glyph: Glyph, alphabet: Alphabet, script: str, rng: Random) -> Strokes:
        if written := alphabet.strokes(glyph, self.writer, self.by_heart, rng):
            return written
        skeleton = glyph.strokes
        strokes = np.split(skeleton.points, np.cumsum(skeleton.lengths)[:-1])
        if script == "Arab":
            strokes = self._arabic(strokes, rng)
        else:
            if script == "Telu" and self.tick:
                strokes = _with_tick(strokes, *(value * rng.uniform(0.7, 1.3) for value in self.tick))
            strokes = self._hurried(strokes, rng)
        return Strokes(np.concatenate(strokes), np.array([len(stroke) for stroke in strokes]))

    def _hurried(self, strokes: list[Floats], rng: Random) -> list[Floats]:
        longest, kept = max(map(len, strokes)), []
        for stroke in strokes:
            if len(stroke) > 16 and rng.random() < self.haste:
                cut = rng.randint(2, 5)
                kept.append(stroke[cut:] if rng.random() < 0.5 else stroke[:-cut])
            elif len(stroke) > min(6, longest // 3) or rng.random() > self.haste:
                kept.append(stroke)
        return kept

    def _arabic(self, strokes: list[Floats], rng: Random) -> list[Floats]:
        dots: list[Floats] = []
        body: list[Floats] = []
        for stroke in strokes:
            off_the_line = not -0.45 * BODY < stroke[0, 1] < 0.05 * BODY
            (dots if off_the_line and np.ptp(stroke, axis=0).max() < _DOT else body).append(stroke)
        # A letter that stays low is teeth or a small bowl, which a quick hand all but flattens.
        if body and min(stroke[:, 1].min() for stroke in body) > -0.75 * BODY:
            line = -0.1 * BODY
            body = [
                np.column_stack((s[:, 0], np.maximum(s[:, 1], line + (s[:, 1] - line) * self.teeth)))
                for s in body
            ]
        if self.dashes and len(dots) in (2, 3):
            places = np.array(sorted(dot.mean(axis=0).tolist() for dot in dots))
            dots = [places.mean(axis=0) + (places - places.mean(axis=0)) * rng.uniform(1, 1.8)]
        return body + [np.add(dot, (rng.gauss(0, 2), rng.gauss(0, 1))) for dot in dots]


def _with_tick(strokes: list[Floats], lead: float, length: float, angle: float, bend: float) -> list[Floats]:
    """Type's tick is a tall V. A hand leaves the letter in one flowing hook, often nearly flat."""
    tip = min((stroke[end] for stroke in strokes for end in (0, -1)), key=lambda point: point[1])
    points = np.concatenate(strokes)
    floor = tip[1] + _TICK_DEPTH
    head = points[points[:, 1] < floor]
    is_tick = -1.25 * BODY < tip[1] < -0.85 * BODY and tip[1] < points[:, 1].min() + 1
    # A vowel sign up there has loops, and so far more points.
    if not is_tick or len(head) > 15 or len(head) > 0.6 * len(points) or tip[0] < head[:, 0].mean():
        return strokes
    foot = points[np.hypot(*(points - (tip[0] - 0.36 * BODY, floor + 1)).T).argmin()]
    rest = []
    for stroke in strokes:
        cut = (stroke[:, 1] < floor) & (stroke[:, 0] < tip[0] + 2)
        pieces = np.split(np.arange(len(stroke)), np.flatnonzero(np.diff(cut)) + 1)
        rest += [stroke[piece] for piece in pieces if not cut[piece[0]] and len(piece) > 1]
    heading = angle + bend * (_ALONG - 0.5)
    hook = foot + np.cumsum(np.hstack((np.cos(heading), -np.sin(heading))), axis=0) * length * BODY / 7
    start = foot + np.array([[-0.8, -0.6], [-0.45, -0.2]]) * lead * BODY
    return [*rest, np.vstack((start, foot, hook))]
