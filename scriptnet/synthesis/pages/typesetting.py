"""Chooses a page's faces and words, and sets them at any size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.errors import UsageError
from scriptnet.scripts import COMMON, describe
from scriptnet.synthesis.drawing.press import Press
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import BODY, Face, Placed
from scriptnet.synthesis.pages.sheets import ink_box, paste
from scriptnet.synthesis.vocabulary import DIGITS

LATIN = "Latn"
_TRIES = 60


@dataclass(frozen=True)
class Type:
    size: float  # the height of common letters, in pixels
    bold: bool = False
    width: float = 1.0
    tracking: float = 0.0  # between letters, against `size`
    capitals: bool = False

    def larger(self, times: float, bold: bool = False) -> "Type":
        return replace(self, size=self.size * times, bold=bold)


@dataclass(frozen=True, eq=False)
class Slug:
    """A word ready to print. `mask` is cut to its ink, which is 255, and `ascent` rows stand on the line."""

    mask: Grey
    ascent: int
    script: str
    text: str
    gap: float  # the space on its right
    key: bool = False  # it is what its kind of page is about

    @property
    def width(self) -> int:
        return self.mask.shape[1]

    @property
    def descent(self) -> int:
        return self.mask.shape[0] - self.ascent


def keyed(slug: Slug) -> Slug:
    return replace(slug, key=True)


def length(row: Sequence[Slug]) -> float:
    return sum(slug.width + slug.gap for slug in row) - row[-1].gap


def extent(row: Sequence[Slug]) -> tuple[int, int]:
    """How far the ink reaches above and below the line."""
    return max(slug.ascent for slug in row), max(slug.descent for slug in row)


def weld(parts: Sequence[tuple[Slug, float]]) -> Slug:
    """One word from pieces, each with its left edge."""
    slugs, start = [slug for slug, _ in parts], min(round(x) for _, x in parts)
    ascent, descent = extent(slugs)
    mask = np.zeros((ascent + descent, max(round(x) + slug.width for slug, x in parts) - start), np.uint8)
    for slug, x in parts:
        paste(mask, slug.mask, round(x) - start, ascent - slug.ascent)
    return replace(slugs[-1], mask=mask, ascent=ascent, text="".join(slug.text for slug in slugs))


def stacked(characters: Sequence[Slug], step: float) -> Slug:
    """One word from upright characters, each `step` below the last."""
    tallest, widest = max(len(slug.mask) for slug in characters), max(slug.width for slug in characters)
    mask = np.zeros((round(step * len(characters)) + tallest, widest), np.uint8)
    for number, slug in enumerate(characters):
        y = round(number * step + (tallest - len(slug.mask)) / 2)
        paste(mask, slug.mask, (widest - slug.width) // 2, y)
    left, top, right, bottom = ink_box(mask)
    return replace(characters[0], mask=mask[top:bottom, left:right], text="".join(s.text for s in characters))


class Compositor:
    """Sets one page, mostly in `script`, with some English and numbers among it.

    `others` are the further scripts that a page of several may use.
    """

    def __init__(self, library: Library, rng: Random, script: str, others: Sequence[str] = ()) -> None:
        self.library, self.rng, self.script, self.others = library, rng, script, others
        self.body = Type(rng.uniform(13, 24), width=rng.choice((1, 1, rng.uniform(0.85, 1.1))))
        self.leading = rng.uniform(2.1, 3.0)
        self._space = rng.uniform(0.45, 0.75)
        self._english = rng.uniform(0.05, 0.2)
        # Beside most scripts, small Latin letters are set a little lower than the script's own.
        self._latin_size = 1 if script == LATIN else rng.uniform(0.75, 0.95)
        self._faces: dict[tuple[str, bool], Face] = {}

    @property
    def backwards(self) -> bool:
        return describe(self.script).right_to_left

    def in_script(self, script: str) -> "Compositor":
        """One that sets another script to the same measures."""
        other = Compositor(self.library, self.rng, script)
        other.body, other.leading = self.body, self.leading
        return other

    def set(self, text: str, script: str, type: Type) -> Slug | None:
        """None if the face lacks a letter."""
        source = LATIN if script == COMMON else script
        face = self._face(source, type.bold)
        glyphs: list[Placed] = []
        x = 0.0
        for borrowed, run in groupby(text, lambda c: c.isascii() and ord(c) not in face.font.characters):
            if not (shaped := (self._face(LATIN, type.bold) if borrowed else face).shape("".join(run), x)):
                return None
            glyphs, x = glyphs + shaped[0], shaped[1]
        thicken = type.bold and not face.font.bold
        press = Press(tracking=type.tracking * BODY, width=type.width, weight=(2, 1) if thicken else (0, 0))
        ink = press.draw(glyphs, self.rng)
        scale = type.size / BODY * (self._latin_size if source == LATIN else 1)
        mask = _scaled(ink.mask, scale)
        left, top, right, bottom = ink_box(mask)
        # Arabic has gaps within its words, so it needs wider ones between them.
        space = self._space * type.width * (1.3 if self.backwards else 1) + 2 * type.tracking
        ascent = round(ink.baseline * scale) - top
        return Slug(mask[top:bottom, left:right], ascent, script, text, space * type.size)

    def fitting(self, write: Callable[[], str], script: str, type: Type, room: float = np.inf) -> Slug:
        """The first text from `write` that the face can set in `room`, in smaller type if need be."""
        for attempt in range(1, _TRIES):
            if (slug := self.set(write(), script, type)) and slug.width <= room:
                return slug
            if slug and attempt > _TRIES / 4:
                type = replace(type, size=type.size * 0.9)
            elif not slug and attempt % 10 == 0:
                self._faces.pop((LATIN if script == COMMON else script, type.bold), None)
        raise UsageError(f"the fonts for {script} set none of its words; check them with `scriptnet fonts`")

    def text(self, script: str, capitals: bool = False) -> str:
        word = self.library.vocabulary(script).word(self.rng, 2)
        return word.upper() if capitals else word

    def word(self, type: Type, script: str | None = None, room: float = np.inf, end: str = "") -> Slug:
        chosen = script or (LATIN if self.rng.random() < self._english else self.script)
        return self.fitting(lambda: self.text(chosen, type.capitals) + end, chosen, type, room)

    def figures(self, pattern: str) -> str:
        """The pattern with a digit for each #."""
        return "".join(self.rng.choice(DIGITS) if c == "#" else c for c in pattern)

    def number(self, type: Type, pattern: str, room: float = np.inf, native: bool = False) -> Slug:
        """`native` asks for the script's own digits, where it and its face have them."""
        if native and (digits := self.library.vocabulary(self.script).digits):
            text = self.figures(pattern).translate(str.maketrans(DIGITS, digits))
            if (slug := self.set(text, self.script, type)) and slug.width <= room:
                return slug
        script = LATIN if any(map(str.isalpha, pattern)) else COMMON
        return self.fitting(lambda: self.figures(pattern), script, type, room)

    def row(self, type: Type, room: float, most: int = 99, script: str | None = None) -> list[Slug]:
        """As many words as fit, from left to right."""
        row = [self.word(type, script, room)]
        misses = 0
        while len(row) < most and misses < 2:
            if length([*row, slug := self.word(type, script)]) <= room:
                row.append(slug)
            else:
                misses += 1
        return row

    def _face(self, script: str, bold: bool) -> Face:
        if (script, bold) not in self._faces:
            font = self.library.pick(script, self.rng, "print", False, True).font
            family = [f for f in self.library.families(script)[font.family] if f.italic == font.italic]
            suited = [f for f in family if f.bold == bold]
            self._faces[script, bold] = self.library.face(self.rng.choice(suited or family), script)
        return self._faces[script, bold]


def _scaled(mask: Grey, scale: float) -> Grey:
    if scale <= 1:
        return cv2.resize(mask, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    # Enlarging blurs the edges, so they are made steep again.
    large = cv2.resize(mask, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    return np.clip((large - 110.0) * scale + 110, 0, 255).astype(np.uint8)
