"""Writes glyph skeletons as a hand would."""

import math
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.synthesis.drawing import headlines, inking
from scriptnet.synthesis.drawing.alphabets import Alphabet
from scriptnet.synthesis.drawing.fluency import opened, run_together
from scriptnet.synthesis.drawing.forms import Forms
from scriptnet.synthesis.drawing.press import MARGIN
from scriptnet.synthesis.fonts.shaping import BODY, Ink, Placed
from scriptnet.synthesis.fonts.skeletons import Strokes

# Drawn larger than type, so that a ballpoint can be thinner than any printed stroke.
ZOOM = 1.4
_USUAL_SPREAD = 0.4 * BODY  # of a word's ink about its middle row


@dataclass(frozen=True)
class Pen:
    """One writer's habits."""

    mess: float  # scales every stray: 0.4 is a copybook, 1.5 a scrawl
    tremor: float  # the share of the short waves that a hand keeps; a practised one has few
    lag: float  # how far the pen's sideways swing runs ahead of its up and down, which turns cusps to loops
    width: float
    slant: float
    gap: float  # extra pixels between syllables
    signs: float  # size of the signs above and below the letters
    waist: float  # moves the middle of the letters up or down, so heads grow or shrink
    flourish: float  # how far strokes run on above and below the line
    roundness: int  # passes of smoothing
    angular: bool
    joins: float  # how often the pen stays down between letters
    softness: float  # pixels over which the corners of a joined path are rounded; 0 lifts the pen
    swell: float  # how far small loops and bowls are opened up
    heads: float  # slope of the strokes on top of the letters
    headline: float  # from 0 to 1, its place among the headline habits
    nib: tuple[float, float, float]
    forms: Forms

    @classmethod
    def random(cls, rng: Random) -> "Pen":
        # A quick hand is wide and leans far.
        quick = rng.random() < 0.17
        width = rng.lognormvariate(0.35 if quick else 0.08, 0.2)
        # A thick pen in narrow letters leaves nothing to read.
        thickness = min(rng.lognormvariate(1.08, 0.4), 5 * width)
        return cls(
            mess=rng.triangular(0.3, 1.3, 0.5),
            tremor=rng.choice((0.1, 0.2, 0.4, 0.9)),
            lag=rng.choice((0, 1)) * rng.gauss(0, 0.55),
            width=width,
            slant=rng.uniform(0.4, 1.25) if quick else rng.gauss(0.08, 0.2),
            gap=rng.uniform(*rng.choices(((-4, 1), (-2, 2), (-1, 5), (0, 11), (8, 22)), (5, 5, 5, 4, 1))[0]),
            signs=rng.triangular(0.55, 1.7, 1),
            waist=rng.gauss(0, 0.09),
            flourish=rng.choice((0, 0, 1, 2)) * rng.random(),
            roundness=rng.choice((1, 3, 5, 8, 12, 18)),
            angular=rng.random() < 0.04,
            joins=rng.choice((0, 0, 0.3, 0.5, 0.9)),
            softness=rng.uniform(1.3, 3.6) if quick or rng.random() < 0.55 else 0,
            swell=rng.choice((0, 1, 1, 1)) * rng.triangular(0, 1.1, 0.8),
            heads=rng.gauss(0, 0.25),
            headline=rng.random(),
            nib=(thickness * rng.choice((1, 1, 1, 1.4)), thickness, rng.uniform(0, 180)),
            forms=Forms.random(rng),
        )

    @classmethod
    def neat(cls, rng: Random) -> "Pen":
        """A careful writer, whose letters stand nearly as evenly as type's, often from a broad pen."""
        pen, thickness = cls.random(rng), rng.uniform(2.4, 5.6)
        return replace(
            pen,
            mess=rng.uniform(0.2, 0.55),
            tremor=rng.choice((0.1, 0.3)),
            lag=0.4 * pen.lag,
            width=rng.lognormvariate(0.03, 0.15),
            slant=rng.gauss(0.05, 0.13),
            gap=rng.triangular(-2, 8, 1),
            signs=rng.triangular(0.7, 1.4, 1),
            waist=0.6 * pen.waist,
            flourish=0.4 * pen.flourish,
            roundness=rng.choice((1, 3, 5)),
            angular=False,
            joins=rng.choice((0, 0, 0.3)),
            softness=min(pen.softness, 1.6),
            swell=0.7 * pen.swell,
            nib=(thickness * rng.choice((1, 1, 1, 1.3)), thickness, pen.nib[2]),
            forms=replace(pen.forms, haste=0.3 * pen.forms.haste),
        )

    def draw(self, glyphs: list[Placed], alphabet: Alphabet, script: str, joined: bool, rng: Random) -> Ink:
        """In a `joined` hand the letters stay where the font connects them."""
        noise = np.random.default_rng(rng.getrandbits(64))
        letters = [self.forms.letter(p.glyph, alphabet, script, rng).moved(p.x, p.y) for p in glyphs]
        points = np.concatenate([letter.points for letter in letters])
        lengths = np.concatenate([letter.lengths for letter in letters])
        sizes = np.array([len(letter.points) for letter in letters])
        stroke = np.repeat(np.arange(len(lengths)), lengths)
        habit = self._headline_habit(script)
        headline = np.zeros(len(points), bool) if habit == "kept" else headlines.find(points)
        points = self._flow(points, lengths, stroke)
        loose = 0.4 + 0.6 * self.tremor
        points = self._stray(points, lengths, noise, turn=0.05 * loose, stretch=0.06, shift=0.6 * loose)
        if joined:
            points = self._sway(self._filled_out(points) if script == "Arab" else points, noise)
        else:
            points = self._reshape(points, sizes, self.heads * (script not in headlines.SCRIPTS), noise)
            points = self._stray(points, sizes, noise, turn=0.08, stretch=0.11, shift=1.1)
            points = self._space(points, glyphs, sizes, noise)
        strokes = self._cut(points, stroke, headline, rng)
        strokes += headlines.redraw(points[headline], habit, self.mess, rng)
        if script == "Arab":  # whose gaps are part of its spelling
            strokes = run_together(strokes, 0.2 * BODY, 1 + 0.6 * self.softness, rng)
            return self._ink(strokes or [points], 0.5 * self.slant, noise)
        strokes += self._ligatures(points, glyphs, sizes, rng)
        if self.softness:
            strokes = run_together(strokes, (0.2 + 0.3 * self.joins) * BODY, self.softness, rng)
        else:
            strokes += self._drags(strokes, rng)
        # Joined fonts nearly all lean to the right already, and many joined hands do not.
        return self._ink(strokes or [points], self.slant - joined * rng.uniform(0, 0.4), noise)

    def trace(self, pieces: list[Strokes], script: str, rng: Random) -> Ink:
        """Follow paths that are joined and spaced already."""
        noise = np.random.default_rng(rng.getrandbits(64))
        points = np.concatenate([piece.points for piece in pieces])
        lengths = np.concatenate([piece.lengths for piece in pieces])
        stroke = np.repeat(np.arange(len(lengths)), lengths)
        points = self._sway(self._flow(points, lengths, stroke), noise)
        strokes = self._cut(points, stroke, np.zeros(len(points), bool), rng)
        return self._ink(strokes or [points], self.slant * (0.5 if script == "Arab" else 1), noise)

    def _headline_habit(self, script: str) -> headlines.Habit:
        if script == "Beng" and self.forms.by_heart and self.headline > 0.25:
            return "kept"  # the alphabet's letters bring what they have of a headline
        return headlines.habit_at(self.headline, script)

    def _flow(self, points: Floats, lengths: Ints, stroke: Ints) -> Floats:
        """Round the corners and lose the small details, as a quick hand does, but keep the bowls' size."""
        inner = (stroke[:-2] == stroke[2:])[:, None] * 0.25

        def softened(path: Floats) -> Floats:
            path = path.copy()
            for _ in range(self.roundness):
                path[1:-1] += inner * (path[:-2] + path[2:] - 2 * path[1:-1])
            return path

        soft = softened(points)
        points = soft + 0.8 * softened(points - soft)
        steps, last = np.arange(len(points)), (np.cumsum(lengths) - 1)[stroke]
        points[:, 0] = np.interp(
            (steps + self.lag).clip(last - lengths[stroke] + 1, last), steps, points[:, 0]
        )
        return points

    def _filled_out(self, points: Floats) -> Floats:
        """Arabic type has tiny loops between tall stems and deep tails. A hand evens them out."""
        points = opened(opened(points, 0.9 * self.swell, 0.3 * BODY), 0.9 * self.swell, 0.3 * BODY)
        knots = np.array((-3, -0.55, 0, 3)) * BODY
        body, rest = 1 + 0.5 * self.swell, 1 - 0.35 * self.swell
        points[:, 1] = np.interp(
            points[:, 1], knots, np.array((-0.55 * body - 2.45 * rest, -0.55 * body, 0, 3 * rest)) * BODY
        )
        return points

    def _sway(self, points: Floats, noise: np.random.Generator) -> Floats:
        """Joined letters grow, shrink and spread along the word without coming apart."""
        x, y = points.T
        knots = np.arange(x.min(), x.max() + 2 * BODY, 0.7 * BODY)
        spread, size, reach = np.exp(noise.normal(0, 0.2 * self.mess, (3, len(knots))))
        outside = np.maximum(y, 0) + np.minimum(y + BODY, 0)
        y = y * np.interp(x, knots, size**0.7) + outside * (self.signs - 1.1) * np.interp(x, knots, reach)
        return np.column_stack((np.interp(x, knots, np.cumsum(spread) * 0.7 * BODY), y))

    def _reshape(self, points: Floats, sizes: Ints, heads: float, noise: np.random.Generator) -> Floats:
        """Give each letter proportions of its own. Type crowds its details; a pen needs room for them."""
        for letter in np.split(points, np.cumsum(sizes)[:-1]):
            low, high = letter.min(axis=0), letter.max(axis=0)
            width, height = extent = np.maximum(high - low, 1)
            push = opened(letter, 1.1 * self.swell) - letter
            # One side of the letter grows at the other's cost.
            across = np.sin(np.pi * (letter - low) / extent)
            letter += push + across * extent * noise.normal(0, 0.06, 2).clip(-0.15, 0.15)
            head = np.clip(-letter[:, 1] / (0.35 * BODY) - 1.5, 0, 1)
            if head.any():
                aside = letter[:, 0] - head @ letter[:, 0] / head.sum()
                letter[:, 1] -= head * aside.clip(-0.5 * BODY, 0.5 * BODY) * heads * noise.uniform(0.3, 1.7)
            # A narrow sign, such as a vowel's stem, runs on past the letters beside it.
            if width < 0.6 * BODY < height and noise.random() < 0.4:
                letter[:, 1] += (letter[:, 1] - low[1]) * noise.uniform(0, 0.45) - noise.uniform(0, 3)
        return points

    def _stray(
        self,
        points: Floats,
        sizes: Ints,
        noise: np.random.Generator,
        turn: float,
        stretch: float,
        shift: float,
    ) -> Floats:
        """Turn, stretch and shift each run of points about its own centre."""
        centres = np.repeat(np.add.reduceat(points, np.cumsum(sizes) - sizes) / sizes[:, None], sizes, axis=0)
        spread = np.array((stretch, turn * 1.3, turn, stretch, shift, shift)) * self.mess
        a = np.repeat(noise.standard_normal((len(sizes), 6)).clip(-2, 2) * spread, sizes, axis=0)
        offset = points - centres
        return points + a[:, :2] * offset[:, :1] + a[:, 2:4] * offset[:, 1:] + a[:, 4:]

    def _space(self, points: Floats, glyphs: list[Placed], sizes: Ints, noise: np.random.Generator) -> Floats:
        starts = np.diff([p.syllable for p in glyphs], prepend=glyphs[0].syllable) != 0
        gaps = np.where(starts, self.gap, self.gap * 0.15) + starts * noise.normal(
            0, 2 * self.mess, len(sizes)
        )
        points[:, 0] += np.repeat(np.cumsum(gaps), sizes)
        y = points[:, 1]
        y += self.waist * BODY * np.sin(np.pi * np.clip(-y / BODY, 0, 1))
        y += (self.signs - 1) * (np.maximum(y, 0) + np.minimum(y + BODY, 0))
        return points

    def _cut(self, points: Floats, stroke: Ints, headline: Ints, rng: Random) -> list[Floats]:
        """Split into strokes without the headline; their ends fall short or overshoot."""
        breaks = np.flatnonzero((np.diff(stroke) != 0) | (headline[1:] != headline[:-1])) + 1
        strokes = []
        for start, end in zip((0, *breaks), (*breaks, len(points)), strict=True):
            if headline[start]:
                continue
            line = points[start:end]
            if len(line) > 7:
                luck = rng.random() / self.mess
                if luck < 0.2:
                    line = line[: -rng.randint(1, 3)] if rng.random() < 0.5 else line[rng.randint(1, 3) :]
                elif luck < 0.45:
                    tip, inner = (0, 2) if rng.random() < 0.5 else (-1, -3)
                    line[tip] += (line[tip] - line[inner]) * rng.uniform(0.3, 1.3)
                line = self._run_on(self._run_on(line, rng)[::-1], rng)
                if self.angular:
                    line = cv2.approxPolyDP(line.astype(np.float32), 1.6, False)[:, 0]
            elif len(line) > 3 and rng.random() < 0.05 * self.mess:
                continue
            if len(line) < 4 and math.dist(line[0], line[-1]) < 2:  # a pen's dot is a short stroke
                line = line[0] + np.array([(-0.7, -0.5), (rng.uniform(0.3, 1.8), rng.gauss(0.5, 0.7))])
            strokes.append(line)
        return strokes

    def _run_on(self, line: Floats, rng: Random) -> Floats:
        """A stroke that ends outside the body, heading away from it, sweeps on in a curve."""
        (dx, dy), y = line[-1] - line[-3], line[-1, 1]
        leaving = (y < -BODY * 0.8 and dy < 0) or (y > BODY * 0.15 and dx > 0)
        if not (self.flourish and leaving and rng.random() < 0.6):
            return line
        steps = np.arange(1, 4)[:, None] * (self.flourish * rng.uniform(0.2, 0.6))
        return np.concatenate((line, line[-1] + steps * (dx, dy) + steps**2 * (0.4, 0)))

    def _drags(self, strokes: list[Floats], rng: Random) -> list[Floats]:
        """Where one stroke ends near another's end, a quick pen stays down and curves across."""
        if not self.joins or len(strokes) < 2:
            return []
        tips = np.array([line[end] for line in strokes for end in (0, -1)])
        apart = np.abs(tips[:, None] - tips).sum(axis=2)
        drags = []
        for first, second in np.argwhere(np.triu((apart > 3) & (apart < BODY * 0.45), 2)):
            if rng.random() < self.joins * 0.3:
                middle = (tips[first] + tips[second]) / 2 + (rng.gauss(0, 1.5), rng.gauss(0, 1.5))
                drags.append(np.array((tips[first], middle, tips[second])))
        return drags

    def _ligatures(self, points: Floats, glyphs: list[Placed], sizes: Ints, rng: Random) -> list[Floats]:
        strokes = []
        ends = np.cumsum(sizes)
        for index in range(len(glyphs) - 1):
            if rng.random() < self.joins:
                first = points[ends[index] - sizes[index] : ends[index]]
                second = points[ends[index] : ends[index + 1]]
                start, end = first[(first @ (1, 0.5)).argmax()], second[(second @ (1, 0.2)).argmin()]
                if math.dist(start, end) < BODY * 0.8:
                    strokes.append(np.array((start, (start + end) / 2 + (1, 1.5), end)))
        return strokes

    def _ink(self, strokes: list[Floats], slant: float, noise: np.random.Generator) -> Ink:
        points = np.concatenate(strokes)
        # Waves of three lengths bend the strokes of a letter, whole letters, and the baseline.
        wavelengths = np.repeat((0.8, 1.7, 5.0), 3) * BODY
        angles = noise.uniform(0, 2 * np.pi, (2, 9))
        waves = np.sin(
            points @ ((np.cos(angles[0]), np.sin(angles[0])) / wavelengths * 2 * np.pi) + angles[1]
        )
        heights = wavelengths**0.7 * np.repeat((self.tremor, 1, 1), 3) * 0.045 * self.mess
        points = points + waves @ (noise.standard_normal((9, 2)) * heights[:, None])
        rise = noise.normal(0, 0.045 * self.mess)
        points = points @ np.array([[self.width, rise], [-slant - noise.normal(0, 0.04), 1]]) * ZOOM
        ends = np.cumsum([len(stroke) for stroke in strokes])[:-1]
        mask, corner = inking.hairlines(np.split(points, ends), MARGIN)
        # The network sees a tall word shrunk more. With the same pen, thin strokes would tell its script.
        size = np.clip(points[:, 1].std() / (_USUAL_SPREAD * ZOOM), 0.75, 1.5)
        length, breadth, angle = self.nib[0] * size, self.nib[1] * size, self.nib[2]
        if length == breadth:
            mask = inking.with_ballpoint(mask, breadth)
        else:
            mask = inking.with_nib(mask, length, breadth, angle)
        return Ink(mask, round(rise * mask.shape[1] / 2 - corner[1]))
