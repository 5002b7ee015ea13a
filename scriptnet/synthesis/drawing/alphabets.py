"""Letters as hands write them, which take the place of a font's skeletons.

The font still spells and spaces the word, and gives every glyph that has no form in `letters/<script>.txt`.
There x runs from 0 to 10 across the font's own glyph, and y from 0 at the top of the file's first letter
to 10 at its foot.
"""

from dataclasses import dataclass
from functools import lru_cache
from random import Random

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.synthesis.drawing.fluency import as_strokes
from scriptnet.synthesis.drawing.notation import GRID, read_forms
from scriptnet.synthesis.fonts.shaping import Face, Glyph
from scriptnet.synthesis.fonts.skeletons import Strokes

_HEAD, _STUB = "head", "stub"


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
        self._letters, self._signs = read_forms(script)
        self._spellings: dict[Glyph, Spelling] = {}
        plain = next(iter(self._letters), "")
        if not plain or len(first := self._glyphs(plain)) != 1:
            return
        self._rows = first[0].strokes.points[:, 1].min(), first[0].strokes.points[:, 1].max()
        for text in self._letters:
            if text[0].isalpha():
                self._add_letter(text)
            else:
                self._add_sign(text, plain)

    def _add_letter(self, text: str) -> None:
        if len(bare := self._glyphs(text)) != 1:
            return
        self._add(bare[0], text, _HEAD, bare[0])
        for sign in self._signs:
            if len(sign) == len(text) == 1 and (glyphs := self._glyphs(text + sign)):
                self._add(glyphs[0], text, sign if len(glyphs) == 1 else _STUB, bare[0])

    def _add_sign(self, sign: str, plain: str) -> None:
        """A sign's glyph may differ at the start of a word, and with the width of its letter."""
        pairs = [self._glyphs(plain + sign), self._glyphs(2 * plain + sign)[1:]]
        for letter in filter(str.isalpha, self._letters):
            if set(self._glyphs(letter)) < set(glyphs := self._glyphs(letter + sign)):
                pairs.append(glyphs)
        taken = set(self._spellings)
        for glyphs in pairs:
            if len(glyphs) == 2 and len(apart := [g for g in glyphs if g not in taken]) == 1:
                self._add(apart[0], sign, "", apart[0])

    def _add(self, glyph: Glyph, letter: str, sign: str, measured: Glyph) -> None:
        columns, (top, foot) = measured.strokes.points[:, 0], self._rows
        step = np.array((np.ptp(columns), foot - top)) / GRID
        self._spellings.setdefault(glyph, Spelling(letter, sign, np.array((columns.min(), top)), step))

    def _glyphs(self, text: str) -> list[Glyph]:
        shaped = self._face.shape(text)
        return [placed.glyph for placed in shaped[0]] if shaped else []

    def strokes(self, glyph: Glyph, writer: int, share: float, rng: Random) -> Strokes | None:
        """A `writer` keeps to one form of each letter, and takes this `share` of the letters from here."""
        if not share or not (spelling := self._spellings.get(glyph)):
            return None
        habit = Random(f"{writer}{spelling.letter}")
        if habit.random() >= share:
            return None
        form = habit.choice(self._letters[spelling.letter])
        noise = np.random.default_rng(rng.getrandbits(64))
        lines = [line * spelling.step for line in form.written(noise, writer)]
        if spelling.sign in self._signs and (form.headed or spelling.sign != _HEAD):
            sign = Random(f"{writer}{spelling.sign}").choice(self._signs[spelling.sign])
            lines += [
                line * spelling.step[1] + form.joint * spelling.step for line in sign.written(noise, writer)
            ]
        return as_strokes([line + spelling.corner for line in lines])


@lru_cache(1024)
def alphabet_of(face: Face, script: str) -> Alphabet:
    return Alphabet(face, script)
