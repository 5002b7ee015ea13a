"""Renders labelled words, lines and pages. The same seed gives the same samples."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from random import Random

from scriptnet.arrays import Grey
from scriptnet.results import Style
from scriptnet.scripts import COMMON
from scriptnet.synthesis.drawing.pen import ZOOM
from scriptnet.synthesis.drawing.press import MARGIN
from scriptnet.synthesis.drawing.scribe import Drawn, Scribe
from scriptnet.synthesis.drawing.wear import Wear
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.pages.sheets import InkPage, Spacing, TrueLine, TrueWord, main_script
from scriptnet.synthesis.settings import Sources, Split

Mixture = str | Mapping[str, float]
# The font size, in pixels, at which common letters are about BODY high.
_NATURAL_SIZE = 50


@dataclass(frozen=True)
class Sample:
    image: Grey
    script: str
    style: Style
    family: str
    lines: tuple[TrueLine, ...]

    @property
    def words(self) -> tuple[TrueWord, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


class Renderer:
    """`plain` means text faces as designed, with no punctuation. `size` is the font size in pixels."""

    def __init__(self, split: Split = "train", seed: int = 0, sources: Sources | None = None) -> None:
        self.library = Library(sources or Sources(), split)
        self.reseed(seed)

    def reseed(self, seed: int | str) -> None:
        self.rng = Random(seed)
        self.wear = Wear(self.rng)

    def word(
        self,
        script: str,
        style: Style = "print",
        wear: float = 0.0,
        italic: bool | None = None,
        plain: bool = False,
        min_letters: int = 1,
        size: float | None = None,
    ) -> Sample:
        return self.line(script, style, wear, italic, plain, min_letters, size, words=1)

    def line(
        self,
        scripts: Mixture,
        style: Style = "print",
        wear: float = 0.0,
        italic: bool | None = None,
        plain: bool = False,
        min_letters: int = 1,
        size: float | None = None,
        words: int = 8,
    ) -> Sample:
        stream = self._stream(scripts, Scribe(self.library, self.rng, style, italic, plain, min_letters))
        row = [next(stream) for _ in range(words)]
        sheet = self._spacing(style).lay_out([row], [(0, 0)], MARGIN, self.rng)
        return self._finish(sheet, [row], style, wear, size)

    def page(
        self,
        scripts: Mixture,
        style: Style = "print",
        wear: float = 0.0,
        italic: bool | None = None,
        plain: bool = False,
        min_letters: int = 1,
        size: float | None = None,
        columns: int = 1,
        skew: float = 0.0,
        rotation: int = 0,
        lines: int = 22,
        width: int = 1400,
    ) -> Sample:
        """Turning the result clockwise by `rotation` and `skew` makes it upright and level."""
        stream = self._stream(scripts, Scribe(self.library, self.rng, style, italic, plain, min_letters))
        spacing = self._spacing(style)
        measure = width * (ZOOM if style == "hand" else 1) / columns**0.7
        rows, starts, waiting = [], [], next(stream)
        for column in range(columns):
            for number in range(lines):
                row: list[Drawn] = []
                room = measure * (self.rng.uniform(0.3, 0.9) if self.rng.random() < 0.1 else 1)
                while (room := room - waiting.ink.mask.shape[1] + 2 * MARGIN) > 0 or not row:
                    row.append(waiting)
                    waiting, room = next(stream), room - spacing.gap
                rows.append(row)
                starts.append((round(column * (measure + 4 * spacing.gap)), round(number * spacing.leading)))
        sheet = spacing.lay_out(rows, starts, 4 * BODY, self.rng)
        return self._finish(sheet, rows, style, wear, size, -rotation - skew)

    def _stream(self, scripts: Mixture, scribe: Scribe) -> Iterator[Drawn]:
        """Words in runs of one script, as people write them."""
        shares = {scripts: 1.0} if isinstance(scripts, str) else scripts
        while True:
            script = self.rng.choices(list(shares), list(shares.values()))[0]
            for _ in range(1 if script == COMMON else self.rng.randint(1, 4)):
                yield scribe.word(script)

    def _spacing(self, style: Style) -> Spacing:
        rng = self.rng
        if style == "print":
            return Spacing(BODY * rng.uniform(0.6, 1.0), BODY * rng.uniform(2.5, 3.1), 0)
        body = BODY * ZOOM
        return Spacing(body * rng.uniform(1.0, 1.8), body * rng.uniform(2.5, 3.6), rng.uniform(0.3, 1.2))

    def _finish(
        self,
        sheet: InkPage,
        rows: list[list[Drawn]],
        style: Style,
        wear: float,
        size: float | None,
        clockwise: float = 0.0,
    ) -> Sample:
        script = main_script(word for line in sheet.lines for word in line.words)
        family = next(drawn.family for row in rows for drawn in row if drawn.script == script)
        sheet = sheet.warped(size / _NATURAL_SIZE if size else 1, clockwise)
        return Sample(self.wear.apply(sheet.mask, wear, style == "hand"), script, style, family, sheet.lines)
