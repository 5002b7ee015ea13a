"""What many kinds of page are built from: a sheet, headings, paragraphs and tables."""

import colorsys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from random import Random
from typing import Literal

from scriptnet.results import Box
from scriptnet.synthesis.pages.canvas import WHITE, Canvas, Colour
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, Type, extent, length

Span = tuple[float, float]
Align = Literal["start", "centre", "justify"]
Cell = Callable[[float], Slug | None]  # given the room for it


def hue(rng: Random, saturation: Span, value: Span) -> Colour:
    red, green, blue = colorsys.hsv_to_rgb(rng.random(), rng.uniform(*saturation), rng.uniform(*value))
    return round(255 * red), round(255 * green), round(255 * blue)


def grey(level: int) -> Colour:
    return level, level, level


def sheet(setter: Compositor, measure: Span = (40, 58), tinted: bool = False) -> Canvas:
    """An empty page. `measure` bounds the length of its lines, in heights of a letter."""
    rng, size = setter.rng, setter.body.size
    margin = size * rng.uniform(2.5, 5)
    paper = hue(rng, (0.02, 0.12), (0.9, 1)) if tinted else WHITE
    return Canvas(size * rng.uniform(*measure) + 2 * margin, 1, margin, paper, grey(rng.randint(0, 45)))


def line(
    page: Canvas,
    setter: Compositor,
    row: Sequence[Slug],
    type: Type,
    span: Span | None = None,
    align: Align = "start",
    colour: Colour | None = None,
) -> list[Box]:
    """Print a row under the last one, further down if it is too tall for the leading."""
    left, right = span or page.span
    spare = right - left - length(row)
    if align == "justify" and len(row) > 1 and spare < 1.2 * type.size * (len(row) - 1):
        row, spare = [replace(slug, gap=slug.gap + spare / (len(row) - 1)) for slug in row], 0
    ascent, descent = extent(row)
    baseline = page.y + max(ascent, 0.65 * setter.leading * type.size)
    page.y = baseline + max(descent + 0.1 * type.size, 0.35 * setter.leading * type.size)
    x = left + (spare / 2 if align == "centre" else spare * setter.backwards)
    return page.write(row, x, baseline, colour)


def heading(page: Canvas, setter: Compositor, span: Span | None = None, colour: Colour | None = None) -> None:
    left, right = span or page.span
    type = setter.body.larger(setter.rng.uniform(1.15, 1.7), bold=True)
    row = setter.row(type, right - left, setter.rng.randint(2, 4), setter.script)
    line(page, setter, row, type, span, setter.rng.choice(("centre", "centre", "start")), colour)
    page.y += setter.body.size * setter.rng.uniform(0.3, 1.2)


def paragraph(
    page: Canvas,
    setter: Compositor,
    lines: int,
    type: Type | None = None,
    span: Span | None = None,
    align: Align | None = None,
    colour: Colour | None = None,
    script: str | None = None,
) -> list[list[Box]]:
    type, rng = type or setter.body, setter.rng
    left, right = span or page.span
    align = align or rng.choice(("start", "start", "justify"))
    boxes = []
    for number in range(1, lines + 1):
        last = number == lines > 1
        row = setter.row(type, (right - left) * (rng.uniform(0.4, 1) if last else 1), script=script)
        ragged = last and align == "justify"
        boxes.append(line(page, setter, row, type, span, "start" if ragged else align, colour))
    page.y += type.size * 0.6
    return boxes


@dataclass(frozen=True)
class Table:
    rows: int
    filled: float = 1.0  # the share of cells that hold anything
    native_digits: bool = False
    head: Colour | None = None  # a dark ground, with white headings
    shade: Colour | None = None  # of every other row

    def draw(self, page: Canvas, setter: Compositor) -> None:
        rng, size = setter.rng, setter.body.size
        left, right = page.span
        columns = self._columns(setter, right - left)
        shares = list(accumulate((share for share, _ in columns), initial=0.0))
        xs = [left + (right - left) * share / shares[-1] for share in shares]
        pad, lead = size * rng.uniform(0.4, 0.8), size * rng.uniform(0.3, 0.8)
        centred, bold = rng.random() < 0.25, replace(setter.body, bold=True)
        rooms = [end - start - 2 * pad for start, end in pairwise(xs)]
        ys = [page.y]
        for number in range(self.rows + 1):
            slugs = [
                (cell(room) if rng.random() < self.filled else None)
                if number
                else setter.word(bold, None, room)
                for (_, cell), room in zip(columns, rooms, strict=True)
            ]
            ascent = max([1.3 * size, *(slug.ascent for slug in slugs if slug)])
            descent = max([0.4 * size, *(slug.descent for slug in slugs if slug)])
            ys.append(ys[-1] + ascent + descent + 2 * lead)
            inverse = self.head if number == 0 else None
            if ground := inverse or (self.shade if number % 2 == 0 else None):
                page.fill((left, ys[-2], right, ys[-1]), ground)
            cells = list(zip(slugs, xs, rooms, strict=False))
            for slug, x, room in cells[:: -1 if setter.backwards else 1]:
                if slug:
                    x += pad + (room - slug.width) * (0.5 if centred else setter.backwards)
                    page.write([slug], x, ys[-2] + lead + ascent, WHITE if inverse else None)
        page.grid(xs, ys, rule_weight(setter), grey(rng.randint(0, 140 if self.head else 70)))
        page.y = ys[-1] + size * rng.uniform(0.8, 1.8)

    def _columns(self, setter: Compositor, width: float) -> list[tuple[float, Cell]]:
        """Each column's share of the width, and what fills it."""
        rng, body = setter.rng, setter.body

        def numbers(pattern: str) -> Cell:
            return lambda room: setter.number(body, pattern, room, self.native_digits)

        def words(script: str) -> Cell:
            return lambda room: setter.word(body, script, room)

        columns = [(1.4, words(setter.script))]
        for _ in range(max(2, int(width / body.size / rng.uniform(8, 11)) - 1)):
            if len(columns) == 1 or rng.random() < 0.4:
                columns.append((1.0, numbers("#" * rng.randint(2, 5))))
            else:
                columns.append((1.3, words(LATIN if rng.random() < 0.25 else setter.script)))
        rng.shuffle(columns)
        return columns


def rule_weight(setter: Compositor) -> int:
    return max(1, round(setter.body.size * setter.rng.uniform(0.04, 0.17)))
