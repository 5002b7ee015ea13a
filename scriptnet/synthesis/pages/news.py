"""Kinds of page that are stories in columns under headlines. Lines are written in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from scriptnet.scripts import describe
from scriptnet.synthesis.pages.blocks import Span, grey, hue, line
from scriptnet.synthesis.pages.canvas import WHITE, Canvas, Colour
from scriptnet.synthesis.pages.figures import landscape
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, Type, extent, length

_STOCK = 110  # words that a story is set from: drawing each anew would take seconds a page
_CANDIDATES = 12  # of which the last word of a line is the one that fills it best


class _Prose:
    """Sets justified lines on a fixed grid, as a newspaper does."""

    def __init__(self, setter: Compositor, type: Type, room: float) -> None:
        self._setter, self._type = setter, type
        self._stock = [setter.word(type, room=0.6 * room) for _ in range(_STOCK)]
        # Tall scripts get more room, so that no line is printed over the next.
        self._ascent, descent = extent(self._stock)
        self.pitch = max(setter.leading * type.size, self._ascent + descent - 2)
        self._opens = True

    def column(self, page: Canvas, span: Span, top: float, bottom: float) -> None:
        rng, (left, right) = self._setter.rng, span
        count = int((bottom - top) / self.pitch + 0.01)
        for number in range(count):
            indent = self._opens * self._type.size * 1.5
            closes = not self._opens and rng.random() < 0.13
            room = (right - left - indent) * (rng.uniform(0.4, 0.85) if closes else 1)
            row = self._row(room)
            if not closes and len(row) > 1:
                row = [replace(slug, gap=slug.gap + (room - length(row)) / (len(row) - 1)) for slug in row]
            x = right - indent - length(row) if self._setter.backwards else left + indent
            page.write(row, x, top + number * self.pitch + self._ascent)
            self._opens = closes

    def _row(self, room: float) -> list[Slug]:
        rng, row = self._setter.rng, [min(self._setter.rng.choices(self._stock, k=2), key=lambda s: s.width)]
        while fitting := [s for s in rng.choices(self._stock, k=_CANDIDATES) if length([*row, s]) <= room]:
            widest = max(fitting, key=lambda slug: slug.width)
            row.append(widest if room - length([*row, widest]) < 3 * self._type.size else fitting[0])
        return row


@dataclass(frozen=True)
class _Columns:
    """Columns of one width, in the order in which they are read."""

    spans: list[Span]
    ruled: bool

    @classmethod
    def of(cls, span: Span, count: int, gutter: float, ruled: bool, backwards: bool) -> "_Columns":
        pitch = (span[1] - span[0] + gutter) / count
        spans = [(span[0] + n * pitch, span[0] + (n + 1) * pitch - gutter) for n in range(count)]
        return cls(spans[::-1] if backwards else spans, ruled)

    @property
    def room(self) -> float:
        return self.spans[0][1] - self.spans[0][0]

    def rule(self, page: Canvas, after: int, top: float, bottom: float) -> None:
        x = (sum(self.spans[after]) + sum(self.spans[after + 1])) / 4
        page.fill((x, top, x + 1, bottom), grey(90))


def _across(spans: Sequence[Span]) -> Span:
    return min(left for left, _ in spans), max(right for _, right in spans)


def _headline(page: Canvas, setter: Compositor, span: Span, times: float, colour: Colour | None) -> None:
    """Of several tries, the one that fills most of its room."""
    type, leading = setter.body.larger(times, bold=True), setter.leading
    rows = [setter.row(type, span[1] - span[0], script=setter.script) for _ in range(3)]
    setter.leading = 1.9
    line(page, setter, max(rows, key=length), type, span, colour=colour)
    setter.leading = leading


def stories(setter: Compositor) -> Canvas:
    rng = setter.rng
    setter.body, setter.leading = Type(rng.uniform(10, 14)), rng.uniform(2.0, 2.6)
    size = setter.body.size
    page = Canvas(size * rng.uniform(100, 125), 1, 5 * size, backwards=setter.backwards)
    gutter, ruled = size * rng.uniform(1.2, 2.6), rng.random() < 0.4
    prose = _Prose(setter, setter.body, (page.span[1] - page.span[0]) / 4 - gutter)
    for count in rng.sample((2, 3, 3, 4, 4), 2):
        grid = _Columns.of(page.span, count, gutter, ruled, setter.backwards)
        spanned = grid.spans[: rng.randint(min(2, count), count)]
        _headline(page, setter, _across(spanned), rng.uniform(1.7, 2.6), None)
        top = page.y + size
        bottom = top + prose.pitch * rng.randint(7, 12)
        for number, span in enumerate(grid.spans):
            prose.column(page, span, top, bottom)
            if ruled and number:
                grid.rule(page, number - 1, top, bottom)
        page.y = bottom + size * rng.uniform(1, 3)
    return page


def newspaper(setter: Compositor) -> Canvas:
    """Tiers of stories. The first of each tier is in the page's script, and the rest in its others."""
    rng = setter.rng
    setter.body, setter.leading = Type(rng.uniform(9, 11)), rng.uniform(1.85, 2.1)
    size, count = setter.body.size, rng.choice((5, 5, 6))
    paper = rng.choice((WHITE, (252, 250, 243)))
    page = Canvas(count * size * rng.uniform(25, 29), 1, 4 * size, paper, grey(25), setter.backwards)
    grid = _Columns.of(page.span, count, size * rng.uniform(1.3, 2), rng.random() < 0.4, setter.backwards)
    colour = hue(rng, (0.75, 1), (0.45, 0.65))
    _masthead(page, setter, colour)
    others = [script for script in setter.others if describe(script).right_to_left == setter.backwards]
    rng.shuffle(others)
    own, told = _Prose(setter, setter.body, grid.room), 0
    for tier, widths in enumerate(_tiers(count, rng.random() < 0.5)):
        top = page.y
        bottom = top + size * (rng.uniform(46, 54) if tier == 0 else rng.uniform(32, 40))
        for start, end in pairwise(accumulate(widths, initial=0)):
            teller, prose = setter, own
            if end - start < max(widths) and others:
                teller, told = setter.in_script(others[told % len(others)]), told + 1
                prose = _Prose(teller, teller.body, grid.room)
            page.y = top
            accent = colour if rng.random() < 0.3 else None
            _story(page, teller, prose, replace(grid, spans=grid.spans[start:end]), bottom, accent)
            if start:
                grid.rule(page, start - 1, top + size, bottom)
        page.fill((page.span[0], bottom + size, page.span[1], bottom + size + 2), page.ink)
        page.y = bottom + 2 * size
    return page


def _tiers(count: int, wide_first: bool) -> list[list[int]]:
    """The columns of each story in each tier. No gutter between stories runs on into the next tier."""
    tiers = [[count - 2, 2], [2, count - 2], [count - 1, 1]]
    return tiers if wide_first else [tier[::-1] for tier in tiers]


def _masthead(page: Canvas, setter: Compositor, colour: Colour) -> None:
    (left, right), size = page.span, setter.body.size
    huge = Type(size * setter.rng.uniform(6, 7.5), bold=True)
    rows = [setter.row(huge, 0.8 * (right - left), 2, setter.script) for _ in range(3)]
    name = max(rows, key=length)
    ascent, descent = extent(name)
    page.write(name, (page.width - length(name)) / 2, page.y + ascent, colour)
    top = page.y + ascent + max(descent, 0) + 1.5 * size
    bold = replace(setter.body, bold=True)
    day, month = setter.rng.randint(1, 28), setter.rng.randint(1, 12)
    date = [setter.word(bold, LATIN), setter.number(bold, f"{day:02}-{month:02}-202#")]
    parts = [setter.row(bold, (right - left) / 4, 3, setter.script), date, [setter.number(bold, "##.00")]]
    ascent, descent = extent([slug for part in parts for slug in part])
    page.y = top + ascent + max(descent, 0.4 * size) + 1.4 * size
    page.fill((left, top, right, page.y), colour)
    for part, share in zip(parts, (1, 0.5, 0) if setter.backwards else (0, 0.5, 1), strict=True):
        x = left + size + share * (right - left - 2 * size - length(part))
        page.write(part, x, top + 0.7 * size + ascent, WHITE)
    page.y += 1.5 * size


def _story(
    page: Canvas, setter: Compositor, prose: _Prose, grid: _Columns, bottom: float, colour: Colour | None
) -> None:
    rng, size, count = setter.rng, setter.body.size, len(grid.spans)
    for _ in range(2 if count < 3 else 1):
        _headline(page, setter, _across(grid.spans), (1.6, 2.0, 2.9, 3.2, 3.4)[count - 1], colour)
    top = below = page.y + 0.8 * size
    # A picture stands over the last columns; its caption is read as they are reached.
    plain = count - count // 2 if count > 2 or rng.random() < 0.6 else count
    plain -= count == 3
    for number, span in enumerate(grid.spans):
        if number == plain:
            left, right = _across(grid.spans[plain:])
            tall = min(0.6 * (right - left), bottom - top - 6 * prose.pitch)
            page.picture(landscape(round(tall), round(right - left), rng), left, top + 0.3 * size)
            page.y, small = top + tall + 0.5 * size, replace(setter.body, bold=True)
            line(page, setter, setter.row(small, 0.9 * (right - left)), small, (left, right))
            below = top + prose.pitch * -((top - page.y - 0.6 * size) // prose.pitch)
        prose.column(page, span, below, bottom)
        if grid.ruled and number and number != plain:
            grid.rule(page, number - 1, below, bottom)
