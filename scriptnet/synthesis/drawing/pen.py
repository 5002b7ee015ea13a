"""The habits in which writers differ."""

from dataclasses import dataclass, replace
from random import Random

from scriptnet.synthesis.drawing.forms import Forms

# Drawn larger than type, so that a ballpoint can be thinner than any printed stroke.
ZOOM = 1.4


@dataclass(frozen=True)
class Pen:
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
        quick = rng.random() < 0.2
        width = rng.lognormvariate(0.35 if quick else 0.08, 0.2)
        # A thick pen in narrow letters leaves nothing to read.
        thickness = min(rng.lognormvariate(1.08, 0.4), 5 * width)
        return cls(
            mess=rng.triangular(0.3, 1.3, 0.5),
            tremor=rng.choice((0.1, 0.2, 0.4, 0.9)),
            lag=rng.choice((0, 1)) * rng.gauss(0, 0.55),
            width=width,
            slant=rng.triangular(0.1, 1.25, 0.5) if quick else rng.gauss(0.04, 0.23),
            gap=rng.uniform(
                *rng.choices(((-4, 1), (-2, 2), (-1, 5), (0, 11), (8, 22)), (7, 7, 4, 2.5, 0.7))[0]
            ),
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
            width=rng.lognormvariate(0.02, 0.2),
            slant=rng.gauss(0.02, 0.14),
            gap=rng.triangular(-3.5, 7, -0.5),
            signs=rng.triangular(0.7, 1.4, 1),
            waist=0.6 * pen.waist,
            flourish=0.4 * pen.flourish,
            roundness=rng.choice((1, 3, 5)),
            angular=False,
            joins=rng.choice((0, 0, 0.3)),
            softness=min(pen.softness, 1.6),
            swell=0.7 * pen.swell,
            nib=(thickness * rng.choice((1, 1, 1, 1.3)), thickness, pen.nib[2]),
            # With a font's shapes as well, it would be print.
            forms=replace(pen.forms, haste=0.3 * pen.forms.haste, by_heart=max(pen.forms.by_heart, 0.5)),
        )
