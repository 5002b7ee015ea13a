"""Chooses fonts and words, and draws them in one printer's or writer's manner."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from random import Random

import cv2

from scriptnet.errors import UsageError
from scriptnet.results import Style
from scriptnet.scripts import COMMON, UNKNOWN
from scriptnet.synthesis import vocabulary
from scriptnet.synthesis.assets import HOW_TO_GATHER
from scriptnet.synthesis.fonts import Font, find_fonts
from scriptnet.synthesis.pen import ZOOM, Pen
from scriptnet.synthesis.press import Press
from scriptnet.synthesis.settings import Sources, Split
from scriptnet.synthesis.shaping import Face, Ink, Placed
from scriptnet.synthesis.vocabulary import Vocabulary

MIN_COVERAGE = 0.97
# How often a family of each kind is picked, against a text family.
_KIND_WEIGHTS = {"print": {"text": 1, "display": 0.35, "hand": 0}, "hand": {"text": 1, "display": 0.7, "hand": 4}}
_FOUND_IN_LATIN_FONTS = frozenset(map(chr, (*range(0x21, 0x41), *range(0x2010, 0x2030), *b"[]|")))


class Library:
    """The fonts of one split and the word lists, loaded as they are needed."""

    def __init__(self, sources: Sources, split: Split) -> None:
        self.sources, self.split = sources, split
        self.fonts = [f for f in find_fonts(sources) if f.is_held_out(sources) == (split == "held_out")]
        self._vocabularies: dict[str, Vocabulary] = {}
        self._families: dict[str, dict[str, list[Font]]] = {}
        self._faces: dict[tuple[Font, str], Face] = {}

    def vocabulary(self, script: str) -> Vocabulary:
        if script not in self._vocabularies:
            self._vocabularies[script] = vocabulary.load_vocabulary(self.sources, script)
        return self._vocabularies[script]

    def families(self, script: str) -> dict[str, list[Font]]:
        if script not in self._families:
            words, found = self.vocabulary(script), defaultdict(list)
            for font in self.fonts:
                if ord(words.letters[0]) in font.characters and words.coverage(font.characters) >= MIN_COVERAGE:
                    found[font.family].append(font)
            self._families[script] = dict(found)
        return self._families[script]

    def face(self, font: Font, script: str) -> Face:
        if (font, script) not in self._faces:
            self._faces[font, script] = Face(font, "".join(self.vocabulary(script).letters[:9]))
        return self._faces[font, script]

    def pick(self, script: str, rng: Random, style: Style, italic: bool | None, plain: bool) -> Face:
        """Families are drawn evenly, however many weights each has."""
        families = list(self.families(script).values())
        if not families:
            which = "held-out font" if self.split == "held_out" else "font"
            raise UsageError(
                f"no {which} covers {script}; {HOW_TO_GATHER}, or see sources.font_folders and sources.held_out"
            )
        weights = [_KIND_WEIGHTS[style][fonts[0].kind] for fonts in families]
        if plain and style == "print":
            weights = [float(fonts[0].kind == "text") for fonts in families]
        fonts = rng.choices(families, weights if any(weights) else None)[0]
        slanted = rng.random() < 0.25 and not plain if italic is None else italic
        return self.face(rng.choice([f for f in fonts if f.italic == slanted] or fonts), script)


@dataclass(frozen=True)
class Drawn:
    ink: Ink
    script: str
    text: str
    family: str


@dataclass
class Scribe:
    """One printer or writer: a face for each script, and a press or a pen."""

    library: Library
    rng: Random
    style: Style = "print"
    italic: bool | None = None
    plain: bool = False
    min_letters: int = 1
    _faces: dict[str, Face] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._press = Press() if self.plain else Press.random(self.rng)
        self._pen = Pen.random(self.rng)
        # A handwriting font has a hand of its own, which a skeleton would lose.
        self._keeps_outlines = self.rng.random() < 0.3
        self._other: str | None = None

    def word(self, label: str) -> Drawn:
        script = self._script_for(label)
        for attempt in range(1, 200):
            face = self._face(script)
            text = self._text(label, script)
            if glyphs := self._shape(text, face):
                return Drawn(self._draw(glyphs, face, script), label, text, face.font.family)
            if attempt % 10 == 0:
                del self._faces[script]
        raise UsageError(f"the fonts for {script} set none of its words; check them with `scriptnet fonts`")

    def _script_for(self, label: str) -> str:
        if label != UNKNOWN:
            return "Latn" if label == COMMON else label
        if self._other is None:
            others = {s: share for s, share in self.library.sources.others.items() if self.library.families(s)}
            if not others:
                raise UsageError(f"no {self.library.split} font covers a script of sources.others")
            self._other = self.rng.choices(list(others), list(others.values()))[0]
        return self._other

    def _face(self, script: str) -> Face:
        if script not in self._faces:
            self._faces[script] = self.library.pick(script, self.rng, self.style, self.italic, self.plain)
        return self._faces[script]

    def _text(self, label: str, script: str) -> str:
        rng, words = self.rng, self.library.vocabulary(script)
        free = not self.plain and self.min_letters == 1
        if label == COMMON:
            if free and rng.random() < 0.2:
                return vocabulary.mark(rng)
            while sum(map(str.isdigit, text := vocabulary.number(rng))) < min(self.min_letters, 6):
                pass
            return text
        if free and label != UNKNOWN and words.digits and rng.random() < 0.03:
            return vocabulary.number(rng, words.digits)
        word = words.word(rng, self.min_letters)
        return word if self.plain else vocabulary.punctuate(rng, word)

    def _shape(self, text: str, face: Face) -> list[Placed] | None:
        """Many fonts have no punctuation or 0-9 of their own, and borrow a Latin font's."""
        glyphs: list[Placed] = []
        x = 0.0
        characters = face.font.characters
        for borrowed, run in groupby(text, lambda c: c in _FOUND_IN_LATIN_FONTS and ord(c) not in characters):
            if borrowed and not self.library.families("Latn"):
                return None
            shaped = (self._face("Latn") if borrowed else face).shape("".join(run), x)
            if shaped is None:
                return None
            glyphs, x = glyphs + shaped[0], shaped[1]
        return glyphs

    def _draw(self, glyphs: list[Placed], face: Face, script: str) -> Ink:
        if self.style == "print":
            lean = self.italic and not face.font.italic
            return (Press(slant=0.22) if lean else self._press).draw(glyphs, self.rng)
        if not (self._keeps_outlines and face.font.kind == "hand"):
            return self._pen.draw(glyphs, script, self.rng)
        ink = Press(looseness=0.5, width=self._pen.width, slant=self._pen.slant).draw(glyphs, self.rng)
        return Ink(cv2.resize(ink.mask, None, fx=ZOOM, fy=ZOOM), round(ink.baseline * ZOOM))
