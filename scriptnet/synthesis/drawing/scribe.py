"""Chooses fonts and words, and draws them in one printer's or writer's manner."""

from dataclasses import dataclass, field
from itertools import groupby
from random import Random

import cv2

from scriptnet.errors import UsageError
from scriptnet.results import Style
from scriptnet.scripts import COMMON, UNKNOWN
from scriptnet.synthesis import vocabulary
from scriptnet.synthesis.drawing import cursive
from scriptnet.synthesis.drawing.alphabets import alphabet_of
from scriptnet.synthesis.drawing.handwriting import write_glyphs, write_paths
from scriptnet.synthesis.drawing.pen import ZOOM, Pen
from scriptnet.synthesis.drawing.press import Press
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import BODY, Face, Ink, Placed
from scriptnet.synthesis.fonts.skeletons import Strokes

_FOUND_IN_LATIN_FONTS = frozenset(map(chr, (*range(0x21, 0x41), *range(0x2010, 0x2030), *b"[]|")))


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
    capitals: bool = False
    press: Press | None = None  # in place of a random one
    pen: Pen | None = None
    _faces: dict[str, Face] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._press = self.press or (Press() if self.plain else Press.random(self.rng))
        self._pen = self.pen or Pen.random(self.rng)
        # A handwriting font has a hand of its own, which a skeleton would lose. Tamil's looks like old type.
        self._keeps_outlines = self.rng.random() < 0.15
        self._other: str | None = None

    def word(self, label: str, ending: str | None = None) -> Drawn:
        """With an `ending`, even an empty one, the word has that and no other punctuation."""
        script = self._script_for(label)
        for attempt in range(1, 200):
            text = self._text(label, script) if ending is None else self._bare(label, script) + ending
            if drawn := self.write(text, label):
                return drawn
            if attempt % 10 == 0:
                self._faces.pop(script, None)
        raise UsageError(f"the fonts for {script} set none of its words; check them with `scriptnet fonts`")

    def write(self, text: str, label: str) -> Drawn | None:
        """None if this scribe's face cannot set the text."""
        script = self._script_for(label)
        # Latin fonts lack the danda, which belongs to no one script either.
        danda = label == COMMON and text in "।॥" and self.library.can_draw("Deva")
        face = self._face("Deva" if danda else script)
        written = self._pen.forms.spell(text, script, self.rng) if self.style == "hand" else text
        if not (glyphs := self._shape(written, face)):
            return None
        if self.style == "hand" and self._pen.forms.cursive and (paths := self._joined(text, face, label)):
            return Drawn(write_paths(self._pen, paths, script, self.rng), label, text, face.font.family)
        return Drawn(self._draw(glyphs, face, script), label, text, face.font.family)

    def space(self) -> float:
        """The white, in pixels, that this press or pen might leave between two words."""
        if self.style == "hand":
            pen = self._pen
            return (1.3 * max(pen.gap, 0) + self.rng.uniform(0.35, 1.5) * BODY) * ZOOM * pen.width
        tracking = max(1.8 * self._press.tracking, self._press.tracking) + 3 * self._press.looseness
        return (self.rng.triangular(0.18, 1.0, 0.3) * BODY + tracking) * self._press.width

    def _script_for(self, label: str) -> str:
        if label != UNKNOWN:
            return "Latn" if label == COMMON else label
        if self._other is None:
            others = {
                s: share for s, share in self.library.sources.others.items() if self.library.families(s)
            }
            if not others:
                raise UsageError(f"no {self.library.split} font covers a script of sources.others")
            self._other = self.rng.choices(list(others), list(others.values()))[0]
        return self._other

    def _face(self, script: str) -> Face:
        if script not in self._faces:
            self._faces[script] = self.library.pick(script, self.rng, self.style, self.italic, self.plain)
        return self._faces[script]

    def _bare(self, label: str, script: str) -> str:
        if label == COMMON:
            return str(self.rng.randrange(10 ** self.rng.randint(1, 4)))
        return self.library.vocabulary(script).word(self.rng, 2)

    def _text(self, label: str, script: str) -> str:
        rng, words = self.rng, self.library.vocabulary(script)
        free = not self.plain and self.min_letters == 1
        if label == COMMON:
            if free and rng.random() < 0.3:
                return vocabulary.mark(rng)
            while sum(map(str.isdigit, text := vocabulary.number(rng))) < min(self.min_letters, 6):
                pass
            return text
        if free and label != UNKNOWN and words.digits and rng.random() < 0.055:
            return vocabulary.number(rng, words.digits)
        if free and label != UNKNOWN and rng.random() < (0.09 if label == "Latn" else 0.01):
            return words.enumerator(rng)
        word = words.word(rng, self.min_letters)
        if self.style == "hand" and rng.random() < 0.4:  # running text has shorter words than a list
            word = min(word, words.word(rng, self.min_letters), key=len)
        word = word.upper() if self.capitals and script == "Latn" else word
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

    def _joined(self, text: str, face: Face, label: str) -> list[Strokes]:
        """The text in a running hand, if it can be. Latin's capitals and punctuation come from the font."""
        writer = self._pen.forms.writer
        if label == "Arab":
            return [path] if (path := cursive.write_arabic(text, writer, self.rng)) else []
        if label != "Latn" or not any(map(cursive.is_joinable_latin, text)):
            return []
        paths: list[Strokes] = []
        for joinable, run in groupby(text, cursive.is_joinable_latin):
            x = float(paths[-1].points[:, 0].max()) + 3 if paths else 0
            if joinable:
                paths.append(cursive.write_latin("".join(run), writer, self.rng).moved(x, 0))
            else:
                glyphs = self._shape("".join(run), face) or []
                paths += [placed.glyph.strokes.moved(x + placed.x, placed.y) for placed in glyphs]
        return paths

    def _draw(self, glyphs: list[Placed], face: Face, script: str) -> Ink:
        if self.style == "print":
            lean = self.italic and not face.font.italic
            return (Press(slant=0.22) if lean else self._press).draw(glyphs, self.rng)
        if not (self._keeps_outlines and face.font.kind == "hand") or script == "Taml":
            joined = face.font.kind == "hand" and script == "Latn" and self._pen.gap < 3
            return write_glyphs(
                self._pen, glyphs, alphabet_of(face, script), script, joined or script == "Arab", self.rng
            )
        ink = Press(looseness=0.5, width=self._pen.width, slant=self._pen.slant).draw(glyphs, self.rng)
        return Ink(cv2.resize(ink.mask, None, fx=ZOOM, fy=ZOOM), round(ink.baseline * ZOOM))
