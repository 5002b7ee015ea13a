"""How a hand moves the points of its letters. `sizes` and `lengths` count those of letters and strokes."""

import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.synthesis.drawing.fluency import opened
from scriptnet.synthesis.drawing.pen import Pen
from scriptnet.synthesis.fonts.shaping import BODY, Placed


def flow(pen: Pen, points: Floats, lengths: Ints, stroke: Ints) -> Floats:
    """Round the corners and lose the small details, as a quick hand does, but keep the bowls' size."""
    inner = (stroke[:-2] == stroke[2:])[:, None] * 0.25

    def softened(path: Floats) -> Floats:
        path = path.copy()
        for _ in range(pen.roundness):
            path[1:-1] += inner * (path[:-2] + path[2:] - 2 * path[1:-1])
        return path

    soft = softened(points)
    points = soft + 0.8 * softened(points - soft)
    steps, last = np.arange(len(points)), (np.cumsum(lengths) - 1)[stroke]
    points[:, 0] = np.interp((steps + pen.lag).clip(last - lengths[stroke] + 1, last), steps, points[:, 0])
    return points


def fill_out(pen: Pen, points: Floats) -> Floats:
    """Arabic type has tiny loops between tall stems and deep tails. A hand evens them out."""
    points = opened(opened(points, 0.9 * pen.swell, 0.3 * BODY), 0.9 * pen.swell, 0.3 * BODY)
    knots = np.array((-3, -0.55, 0, 3)) * BODY
    body, rest = 1 + 0.5 * pen.swell, 1 - 0.35 * pen.swell
    points[:, 1] = np.interp(
        points[:, 1], knots, np.array((-0.55 * body - 2.45 * rest, -0.55 * body, 0, 3 * rest)) * BODY
    )
    return points


def sway(pen: Pen, points: Floats, noise: np.random.Generator) -> Floats:
    """Joined letters grow, shrink and spread along the word without coming apart."""
    x, y = points.T
    knots = np.arange(x.min(), x.max() + 2 * BODY, 0.7 * BODY)
    spread, size, reach = np.exp(noise.normal(0, 0.2 * pen.mess, (3, len(knots))))
    outside = np.maximum(y, 0) + np.minimum(y + BODY, 0)
    y = y * np.interp(x, knots, size**0.7) + outside * (pen.signs - 1.1) * np.interp(x, knots, reach)
    return np.column_stack((np.interp(x, knots, np.cumsum(spread) * 0.7 * BODY), y))


def reshape(pen: Pen, points: Floats, sizes: Ints, heads: float, noise: np.random.Generator) -> Floats:
    """Give each letter proportions of its own. Type crowds its details; a pen needs room for them."""
    for letter in np.split(points, np.cumsum(sizes)[:-1]):
        low, high = letter.min(axis=0), letter.max(axis=0)
        width, height = extent = np.maximum(high - low, 1)
        push = opened(letter, 1.1 * pen.swell) - letter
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


def stray(
    pen: Pen,
    points: Floats,
    sizes: Ints,
    noise: np.random.Generator,
    turn: float,
    stretch: float,
    shift: float,
) -> Floats:
    """Turn, stretch and shift each run of points about its own centre."""
    centres = np.repeat(np.add.reduceat(points, np.cumsum(sizes) - sizes) / sizes[:, None], sizes, axis=0)
    spread = np.array((stretch, turn * 1.3, turn, stretch, shift, shift)) * pen.mess
    a = np.repeat(noise.standard_normal((len(sizes), 6)).clip(-2, 2) * spread, sizes, axis=0)
    offset = points - centres
    return points + a[:, :2] * offset[:, :1] + a[:, 2:4] * offset[:, 1:] + a[:, 4:]


def space(pen: Pen, points: Floats, glyphs: list[Placed], sizes: Ints, noise: np.random.Generator) -> Floats:
    starts = np.diff([p.syllable for p in glyphs], prepend=glyphs[0].syllable) != 0
    gaps = np.where(starts, pen.gap, pen.gap * 0.15) + starts * noise.normal(0, 2 * pen.mess, len(sizes))
    points[:, 0] += np.repeat(np.cumsum(gaps), sizes)
    y = points[:, 1]
    y += pen.waist * BODY * np.sin(np.pi * np.clip(-y / BODY, 0, 1))
    y += (pen.signs - 1) * (np.maximum(y, 0) + np.minimum(y + BODY, 0))
    return points
