"""Where a pen leaves the paper: how its strokes end, and where it stays down between them."""

import math
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints
from scriptnet.synthesis.drawing.pen import Pen
from scriptnet.synthesis.fonts.shaping import BODY, Placed


def cut(pen: Pen, points: Floats, stroke: Ints, headline: Ints, rng: Random) -> list[Floats]:
    """Split into strokes without the headline; their ends fall short or overshoot."""
    breaks = np.flatnonzero((np.diff(stroke) != 0) | (headline[1:] != headline[:-1])) + 1
    strokes = []
    for start, end in zip((0, *breaks), (*breaks, len(points)), strict=True):
        if headline[start]:
            continue
        line = points[start:end]
        if len(line) > 7:
            luck = rng.random() / pen.mess
            if luck < 0.2:
                line = line[: -rng.randint(1, 3)] if rng.random() < 0.5 else line[rng.randint(1, 3) :]
            elif luck < 0.45:
                tip, inner = (0, 2) if rng.random() < 0.5 else (-1, -3)
                line[tip] += (line[tip] - line[inner]) * rng.uniform(0.3, 1.3)
            line = _run_on(pen, _run_on(pen, line, rng)[::-1], rng)
            if pen.angular:
                line = cv2.approxPolyDP(line.astype(np.float32), 1.6, False)[:, 0]
        elif len(line) > 3 and rng.random() < 0.05 * pen.mess:
            continue
        if len(line) < 4 and math.dist(line[0], line[-1]) < 2:  # a pen's dot is a short stroke
            line = line[0] + np.array([(-0.7, -0.5), (rng.uniform(0.3, 1.8), rng.gauss(0.5, 0.7))])
        strokes.append(line)
    return strokes


def _run_on(pen: Pen, line: Floats, rng: Random) -> Floats:
    """A stroke that ends outside the body, heading away from it, sweeps on in a curve."""
    (dx, dy), y = line[-1] - line[-3], line[-1, 1]
    leaving = (y < -BODY * 0.8 and dy < 0) or (y > BODY * 0.15 and dx > 0)
    if not (pen.flourish and leaving and rng.random() < 0.6):
        return line
    steps = np.arange(1, 4)[:, None] * (pen.flourish * rng.uniform(0.2, 0.6))
    return np.concatenate((line, line[-1] + steps * (dx, dy) + steps**2 * (0.4, 0)))


def drags(pen: Pen, strokes: list[Floats], rng: Random) -> list[Floats]:
    """Where one stroke ends near another's end, a quick pen stays down and curves across."""
    if not pen.joins or len(strokes) < 2:
        return []
    tips = np.array([line[end] for line in strokes for end in (0, -1)])
    apart = np.abs(tips[:, None] - tips).sum(axis=2)
    drags = []
    for first, second in np.argwhere(np.triu((apart > 3) & (apart < BODY * 0.45), 2)):
        if rng.random() < pen.joins * 0.3:
            middle = (tips[first] + tips[second]) / 2 + (rng.gauss(0, 1.5), rng.gauss(0, 1.5))
            drags.append(np.array((tips[first], middle, tips[second])))
    return drags


def ligatures(pen: Pen, points: Floats, glyphs: list[Placed], sizes: Ints, rng: Random) -> list[Floats]:
    strokes = []
    ends = np.cumsum(sizes)
    for index in range(len(glyphs) - 1):
        if rng.random() < pen.joins:
            first = points[ends[index] - sizes[index] : ends[index]]
            second = points[ends[index] : ends[index + 1]]
            start, end = first[(first @ (1, 0.5)).argmax()], second[(second @ (1, 0.2)).argmin()]
            if math.dist(start, end) < BODY * 0.8:
                strokes.append(np.array((start, (start + end) / 2 + (1, 1.5), end)))
    return strokes
