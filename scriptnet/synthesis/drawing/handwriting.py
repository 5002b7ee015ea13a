"""Writes a word with a pen: takes its letters' strokes, warps them, joins or parts them, and inks them."""

from dataclasses import replace
from random import Random

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.synthesis.drawing import headlines, inking, lifts, warps
from scriptnet.synthesis.drawing.alphabets import Alphabet
from scriptnet.synthesis.drawing.fluency import run_together
from scriptnet.synthesis.drawing.pen import ZOOM, Pen
from scriptnet.synthesis.drawing.press import MARGIN
from scriptnet.synthesis.fonts.shaping import BODY, Ink, Placed
from scriptnet.synthesis.fonts.skeletons import Strokes

_USUAL_SPREAD = 0.4 * BODY  # of a word's ink about its middle row
_WIDER = {"Gujr": 1.25, "Guru": 1.1, "Beng": 1.08, "Deva": 1.05}  # than their narrow type, hands write these


def write_glyphs(
    pen: Pen, glyphs: list[Placed], alphabet: Alphabet, script: str, joined: bool, rng: Random
) -> Ink:
    """In a `joined` hand the letters stay where the font connects them."""
    noise = np.random.default_rng(rng.getrandbits(64))
    letters = [pen.forms.letter(p.glyph, alphabet, script, rng).moved(p.x, p.y) for p in glyphs]
    points = np.concatenate([letter.points for letter in letters])
    lengths = np.concatenate([letter.lengths for letter in letters])
    sizes = np.array([len(letter.points) for letter in letters])
    stroke = np.repeat(np.arange(len(lengths)), lengths)
    habit = _headline_habit(pen, script)
    headline = np.zeros(len(points), bool) if habit == "kept" else headlines.find(points)
    points = warps.flow(pen, points, lengths, stroke)
    loose = 0.4 + 0.6 * pen.tremor
    points = warps.stray(pen, points, lengths, noise, turn=0.05 * loose, stretch=0.06, shift=0.6 * loose)
    if joined:
        points = warps.sway(pen, warps.fill_out(pen, points) if script == "Arab" else points, noise)
    else:
        points = warps.reshape(pen, points, sizes, pen.heads * (script not in headlines.SCRIPTS), noise)
        points = warps.stray(pen, points, sizes, noise, turn=0.08, stretch=0.11, shift=1.1)
        points = warps.space(pen, points, glyphs, sizes, noise)
    strokes = lifts.cut(pen, points, stroke, headline, rng)
    strokes += headlines.redraw(points[headline], habit, pen.mess, rng)
    if script == "Arab":  # whose gaps are part of its spelling
        strokes = run_together(strokes, 0.2 * BODY, 1 + 0.6 * pen.softness, rng)
        return _ink(pen, strokes or [points], 0.5 * pen.slant, noise)
    strokes += lifts.ligatures(pen, points, glyphs, sizes, rng)
    if pen.softness:
        strokes = run_together(strokes, (0.2 + 0.3 * pen.joins) * BODY, pen.softness, rng)
    else:
        strokes += lifts.drags(pen, strokes, rng)
    pen = replace(pen, width=pen.width * _WIDER.get(script, 1))
    # Joined fonts nearly all lean to the right already, and many joined hands do not.
    return _ink(pen, strokes or [points], pen.slant - joined * rng.uniform(0, 0.4), noise)


def write_paths(pen: Pen, pieces: list[Strokes], script: str, rng: Random) -> Ink:
    """Follow paths that are joined and spaced already."""
    noise = np.random.default_rng(rng.getrandbits(64))
    points = np.concatenate([piece.points for piece in pieces])
    lengths = np.concatenate([piece.lengths for piece in pieces])
    stroke = np.repeat(np.arange(len(lengths)), lengths)
    points = warps.sway(pen, warps.flow(pen, points, lengths, stroke), noise)
    strokes = lifts.cut(pen, points, stroke, np.zeros(len(points), bool), rng)
    return _ink(pen, strokes or [points], pen.slant * (0.5 if script == "Arab" else 1), noise)


def _headline_habit(pen: Pen, script: str) -> headlines.Habit:
    if script == "Beng" and pen.forms.by_heart and pen.headline > 0.25:
        return "kept"  # the alphabet's letters bring what they have of a headline
    return headlines.habit_at(pen.headline, script)


def _ink(pen: Pen, strokes: list[Floats], slant: float, noise: np.random.Generator) -> Ink:
    points = np.concatenate(strokes)
    # Waves of three lengths bend the strokes of a letter, whole letters, and the baseline.
    wavelengths = np.repeat((0.8, 1.7, 5.0), 3) * BODY
    angles = noise.uniform(0, 2 * np.pi, (2, 9))
    waves = np.sin(points @ ((np.cos(angles[0]), np.sin(angles[0])) / wavelengths * 2 * np.pi) + angles[1])
    heights = wavelengths**0.7 * np.repeat((pen.tremor, 1, 1), 3) * 0.045 * pen.mess
    points = points + waves @ (noise.standard_normal((9, 2)) * heights[:, None])
    rise = noise.normal(0, 0.045 * pen.mess)
    points = points @ np.array([[pen.width, rise], [-slant - noise.normal(0, 0.04), 1]]) * ZOOM
    ends = np.cumsum([len(stroke) for stroke in strokes])[:-1]
    mask, corner = inking.hairlines(np.split(points, ends), MARGIN)
    # The network sees a tall word shrunk more. With the same pen, thin strokes would tell its script.
    size = np.clip(points[:, 1].std() / (_USUAL_SPREAD * ZOOM), 0.75, 1.5)
    length, breadth, angle = pen.nib[0] * size, pen.nib[1] * size, pen.nib[2]
    if length == breadth:
        mask = inking.with_ballpoint(mask, breadth)
    else:
        mask = inking.with_nib(mask, length, breadth, angle)
    return Ink(mask, round(rise * mask.shape[1] / 2 - corner[1]))
