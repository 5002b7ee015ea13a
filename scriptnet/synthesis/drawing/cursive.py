"""Words written without lifting the pen, in Latin and Arabic, from the forms in `letters/joined/`.

No font spaces them: x and y have the same steps, and each letter starts where the last one ended.
Arabic's forms are named for their shape and place, and their x runs leftward.
"""

import unicodedata
from random import Random

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.synthesis.drawing.fluency import as_strokes
from scriptnet.synthesis.drawing.notation import GRID, read_forms
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.fonts.skeletons import Strokes

_SHAPES = {
    "alef": "اأإآ", "beh": "بتثپٹ", "jeem": "جحخچ", "dal": "دذڈ", "reh": "رزژڑ", "seen": "سش", "sad": "صض",
    "tah": "طظ", "ain": "عغ", "feh": "ف", "qaf": "ق", "kaf": "كکگ", "lam": "ل", "meem": "م", "noon": "نں",
    "heh": "هةہھ", "waw": "وؤ", "yeh": "يیىئ", "barree": "ے", "lamalef": "ﻻ",
}  # fmt: skip
_SHAPE_OF = {letter: shape for shape, letters in _SHAPES.items() for letter in letters}
_NEVER_JOINED_ONWARD = ("alef", "dal", "reh", "waw", "barree", "lamalef")
_JOINED_ONWARD_AS = {"noon": "beh", "yeh": "beh", "qaf": "feh"}
# Dots above a letter are counted upward, and those below it downward.
_DOTS = {
    letter: count
    for count, letters in {1: "خذزضظغفن", 2: "تقة", 3: "ثژش", -1: "بج", -2: "يی", -3: "پچ"}.items()
    for letter in letters
}
_HAMZA, _SMALL_TAH = [(0, -3), (2, -2), (0, -1), (3, 0)], [(1, -5), (1, 0), (-1, -2), (-2, 0), (2, 0)]
_SIGNS_ABOVE = {
    **dict.fromkeys("أؤئ", _HAMZA),
    **dict.fromkeys("ٹڈڑ", _SMALL_TAH),
    "آ": [(-3, -1), (0, 0), (3, 0)],
    "گ": [(2, 3), (-4, -1)],
}
_ALONG = np.linspace(0, 1, 6)[1:-1, None]


def is_joinable_latin(character: str) -> bool:
    return "a" <= unicodedata.normalize("NFD", character)[0] <= "z"


def write_latin(text: str, writer: int, rng: Random) -> Strokes:
    """Small letters, from x = 0 on the baseline."""
    habit, noise = Random(writer), np.random.default_rng(rng.getrandbits(64))
    gap, lifts, wide = habit.uniform(0.3, 3.5), habit.choice((0, 0, 0.15, 0.5)), habit.uniform(0.85, 1.35)
    paths: list[Floats] = []
    marks: list[Floats] = []
    x = 0.0
    for character in text:
        letter, *accents = list(unicodedata.normalize("NFD", character))
        form = Random(f"{writer}{letter}").choice(read_forms("joined/Latn")[0][letter])
        body, *rest = (line * (wide, 1) + (x, 0) for line in form.written(noise, writer))
        marks += [np.array([(x + 2, -3), (x + 5, -6)])] if accents else rest
        if paths and rng.random() >= lifts:
            paths[-1] = np.concatenate((paths[-1], _link(paths[-1], body[0]), body))
        else:
            lead_in = [(body[0, 0] - 4, rng.uniform(6, GRID))] if rng.random() < 0.3 else np.empty((0, 2))
            paths.append(np.concatenate((lead_in, body)))
        x = body[body[:, 1] > -2, 0].max() + gap * rng.uniform(0.6, 1.4)
    return as_strokes([(line - (0, GRID)) * BODY / GRID for line in paths + marks])


def _link(path: Floats, target: Floats) -> Floats:
    """The pen runs on as it was heading, and bends toward the next letter."""
    heading = (path[-1] - path[-3]) / max(np.hypot(*(path[-1] - path[-3])), 1e-6)
    bend = path[-1] + heading * min(0.35 * np.hypot(*(target - path[-1])), 2.5)
    return (1 - _ALONG) ** 2 * path[-1] + 2 * _ALONG * (1 - _ALONG) * bend + _ALONG**2 * target


def write_arabic(text: str, writer: int, rng: Random) -> Strokes | None:
    """None if the text has anything but the letters of Arabic, Persian and Urdu."""
    if not all(letter in _SHAPE_OF for letter in text):
        return None
    groups = [""]
    for letter in text.replace("لا", "ﻻ").replace("لأ", "ﻻ"):
        groups[-1] += letter
        if _SHAPE_OF[letter] in _NEVER_JOINED_ONWARD:
            groups.append("")
    habit = Random(writer)
    # Ruq'ah and Nastaliq hang each group of joined letters on a falling line.
    slope, gap = habit.choice((0, 1)) * habit.uniform(0, 0.3), habit.uniform(-1, 4)
    lines: list[Floats] = []
    x = 0.0
    for group in filter(None, groups):
        body, *marks = _arabic_group(group, writer, rng)
        left, right = body[:, 0].min(), body[:, 0].max()
        lines += [
            np.column_stack((px + x - left, y + slope * (px - right)))
            for px, y in map(np.transpose, (body, *marks))
        ]
        x += right - left + gap + rng.uniform(0.5, 2.5)
    return as_strokes([(line - (x, GRID)) * (-1, 1) * BODY / GRID for line in lines])


def _arabic_group(letters: str, writer: int, rng: Random) -> list[Floats]:
    """The path of some joined letters, whose last one stands on the baseline, and then their marks."""
    habit, noise = Random(f"{writer} joints"), np.random.default_rng(rng.getrandbits(64))
    stretch, dashes = habit.choice((0, 1, 2, 5)), habit.random() < 0.7
    bodies: list[Floats] = []
    marks: list[Floats] = []
    shift = np.zeros(2)
    for index, letter in enumerate(letters):
        shape, onward = _SHAPE_OF[letter], index < len(letters) - 1
        place = (("alone", "first"), ("last", "middle"))[index > 0][onward]
        name = f"{_JOINED_ONWARD_AS.get(shape, shape) if onward else shape}.{place}"
        body, *rest = (
            Random(f"{writer}{name}").choice(read_forms("joined/Arab")[0][name]).written(noise, writer)
        )
        if bodies:
            shift = bodies[-1][-1] - body[0] + (stretch * rng.random(), 0)
        dots = 0 if letter == "ی" and not onward else _DOTS.get(letter, 0)
        level = body[:, 1].max() + 3 if dots < 0 else body[:, 1].min() - 3
        spot = np.array((body[:, 0].mean(), level)) + noise.normal(0, 0.8, 2)
        signs = [_SIGNS_ABOVE[letter]] if letter in _SIGNS_ABOVE else _dots(abs(dots), dashes)
        marks += [line + shift for line in (*rest, *(spot + sign for sign in signs))]
        bodies.append(body + shift)
    return [line - (0, shift[1]) for line in (np.concatenate(bodies), *marks)]


def _dots(count: int, dashes: bool) -> list[list[tuple[int, int]]]:
    if dashes and count > 1:
        return [[(-2, 0), (2, 0)] if count == 2 else [(-2, 0), (0, -3), (2, 0)]]
    return [[(x, y), (x, y)] for x, y in ((-1, 0), (2, 0), (0, -2))[:count]]
