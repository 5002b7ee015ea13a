"""Kinds of page that are read row by row: bills, mark sheets and choices. Lines come in reading order."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import cv2

from scriptnet.synthesis.pages.blocks import Span, grey, heading, line, paragraph, rule_weight, sheet
from scriptnet.synthesis.pages.canvas import Canvas, Colour
from scriptnet.synthesis.pages.figures import barcode as bars
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, extent, keyed, length

Cell = tuple[Sequence[Slug], Span, float]  # its words, its room, and the share of the spare room before them


def _sheet(setter: Compositor, measure: Span) -> Canvas:
    page = sheet(setter, measure)
    page.backwards = setter.backwards
    heading(page, setter)
    return page


def _row(page: Canvas, setter: Compositor, cells: Sequence[Cell], colours: Sequence[Colour] = ()) -> None:
    """Print cells side by side. Their rooms are given as on a left-to-right page."""
    size = setter.body.size
    ascent, descent = extent([slug for row, _, _ in cells for slug in row])
    baseline = page.y + max(ascent, 1.3 * size)
    for number, (row, (left, right), share) in enumerate(cells):
        x = left + share * (right - left - length(row))
        x = page.width - x - length(row) if setter.backwards else x
        page.write(row, x, baseline, colours[number] if colours else None)
    page.y = baseline + max(descent, 0.4 * size)


def bill_rows(setter: Compositor) -> Canvas:
    page, rng, body = _sheet(setter, (46, 60)), setter.rng, setter.body
    left, right = page.span
    edges = [right - body.size * n for n in (rng.uniform(22, 25), rng.uniform(17, 19), rng.uniform(9, 11), 0)]
    white, item = body.size * rng.uniform(0.7, 1.6), (left, edges[0] - body.size)
    for _ in range(rng.randint(6, 11)):
        count, rate = rng.randint(1, 24), rng.randint(5, 99)
        figures = (f"{count}", f"{rate}.00", f"{count * rate}.00")
        cells: list[Cell] = [(setter.row(body, item[1] - left, rng.randint(1, 3)), item, 0)]
        for text, start, end in zip(figures, edges, edges[1:], strict=False):
            cells.append(([setter.number(body, text, end - start - body.size)], (start, end), 1))
        _row(page, setter, cells)
        page.y += white
    return page


def marks(setter: Compositor) -> Canvas:
    page, rng, body = _sheet(setter, (44, 54)), setter.rng, setter.body
    (left, right), count = page.span, rng.randint(4, 7)
    pitch, pad = body.size * rng.uniform(3.2, 4), body.size * rng.uniform(0.3, 0.6)
    xs = [left, *(right - pitch * n for n in range(count, -1, -1))]
    ys, small = [page.y], body.larger(0.85, bold=True)
    for number in range(rng.randint(7, 11)):
        page.y += pad
        name = setter.row(body, xs[1] - left - 3 * pad, 2 if number else 1, setter.script)
        cells: list[Cell] = [(name, (left + 1.5 * pad, xs[1]), 0)]
        for x in xs[1:-1]:
            if number:
                slug = keyed(setter.number(body, f"{rng.randint(0, 10)}"))
            else:
                slug = setter.fitting(lambda: setter.text(LATIN)[:3].capitalize(), LATIN, small, 0.8 * pitch)
            cells.append(([slug], (x, x + pitch), 0.5))
        _row(page, setter, cells)
        ys.append(page.y + pad)
        page.y = ys[-1]
    xs = sorted(page.width - x for x in xs) if setter.backwards else xs
    page.grid(xs, ys, rule_weight(setter), grey(rng.randint(0, 70)))
    return page


def pale(setter: Compositor) -> Canvas:
    page, rng, body = _sheet(setter, (36, 46)), setter.rng, setter.body
    (left, right), faint = page.span, grey(rng.randint(150, 195))
    paragraph(page, setter, 2)
    for _ in range(rng.randint(4, 7)):
        label = [keyed(slug) for slug in setter.row(body, 0.55 * (right - left), 2)]
        amount = [setter.number(body, "#" * rng.randint(3, 5))]
        page.y += body.size
        _row(page, setter, [(label, page.span, 0), (amount, page.span, 1)], (faint, page.ink))
    page.y += 2 * body.size
    for _ in range(2):
        line(page, setter, [keyed(slug) for slug in setter.row(body, right - left)], body, colour=faint)
    return page


def checkboxes(setter: Compositor) -> Canvas:
    page, rng, body = _sheet(setter, (48, 60)), setter.rng, setter.body
    (left, right), side = page.span, round(body.size * rng.uniform(1.1, 1.4))
    near, far = body.size * rng.uniform(0.4, 0.8), body.size * rng.uniform(1.4, 2.6)
    for _ in range(rng.randint(4, 6)):
        line(page, setter, setter.row(body, right - left, rng.randint(3, 6)), body)
        page.y += 0.4 * body.size
        count, ringed = rng.randint(3, 4), rng.random() < 0.4
        room = (right - left - body.size) / count - side - near - far
        choices = [keyed(setter.word(body, setter.script, room)) for _ in range(count)]
        starts = list(
            accumulate((side + near + slug.width + far for slug in choices), initial=left + body.size)
        )
        cells: list[Cell] = [
            ([slug], (x + side + near, right), 0) for slug, x in zip(choices, starts, strict=False)
        ]
        baseline, ticked = page.y + max(extent(choices)[0], 1.3 * body.size), rng.randrange(count + 1)
        _row(page, setter, cells)
        for number, x in enumerate(starts[:-1]):
            x = page.width - x - side if setter.backwards else x
            _tick_box(page, round(x), round(baseline + 0.1 * side) - side, side, ringed, number == ticked)
        page.y += body.size * rng.uniform(0.8, 1.4)
    return page


def _tick_box(page: Canvas, x: int, y: int, side: int, ringed: bool, ticked: bool) -> None:
    weight, middle, half = max(1, side // 12), (x + side // 2, y + side // 2), side // 2
    if ringed:
        cv2.circle(page.pixels, middle, half, page.ink, weight, cv2.LINE_AA)
        if ticked:
            cv2.circle(page.pixels, middle, half // 2, page.ink, -1, cv2.LINE_AA)
    else:
        cv2.rectangle(page.pixels, (x, y), (x + side, y + side), page.ink, weight)
        foot = (x + round(0.4 * side), y + round(0.8 * side))
        for across, down in ((0.15, 0.5), (0.9, 0.1)) if ticked else ():
            end = (x + round(across * side), y + round(down * side))
            cv2.line(page.pixels, foot, end, page.ink, weight + 1, cv2.LINE_AA)
    page.mark("nothing", (x, y, x + side, y + side))


def barcode(setter: Compositor) -> Canvas:
    page, rng, body = _sheet(setter, (40, 52)), setter.rng, setter.body
    left, right = page.span
    for _ in range(2):
        paragraph(page, setter, rng.randint(1, 3))
        digits = keyed(setter.number(replace(body, tracking=rng.uniform(0, 0.2)), "#" * rng.randint(10, 13)))
        code = bars(digits.width * rng.uniform(1.1, 2), body.size * rng.uniform(2, 5), rng)
        (tall, wide), top = code.shape, page.y
        x = rng.uniform(left, max(left, right - wide))
        page.reach(top + tall)
        page.paint(code, x, top, page.ink)
        page.mark("nothing", (x, top, x + wide, top + tall))
        page.y = top + tall + body.size * rng.uniform(0.1, 0.5) + digits.ascent
        page.write([digits], x + (wide - digits.width) / 2, page.y)
        page.y += 1.5 * body.size
    paragraph(page, setter, 1)
    return page
