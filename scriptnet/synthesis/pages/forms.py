"""Kinds of page that offices print: forms, cards and exam papers."""

from dataclasses import replace

from scriptnet.scripts import COMMON
from scriptnet.synthesis.pages.blocks import Span, heading, hue, line, paragraph, rule_weight, sheet
from scriptnet.synthesis.pages.canvas import BLACK, WHITE, Canvas
from scriptnet.synthesis.pages.figures import barcode, picture, qr_code, waves
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, Type, extent, length, weld


def combs(setter: Compositor) -> Canvas:
    page, rng, size = sheet(setter, (54, 68)), setter.rng, setter.body.size
    left, right = page.span
    heading(page, setter)
    start, pitch = left + (right - left) * rng.uniform(0.28, 0.34), round(size * rng.uniform(1.9, 2.6))
    tall, weight = pitch * rng.uniform(1, 1.3), rule_weight(setter)
    rules, pen = (rng.choice((page.ink, hue(rng, (0.5, 1), (0.35, 0.65)))) for _ in range(2))
    most, type = int((right - start) / pitch), Type(pitch * rng.uniform(0.4, 0.48))
    for _ in range(rng.randint(5, 8)):
        label = _label(setter, setter.body, start - left - size)
        page.y += max(0, extent(label)[0] - 0.75 * tall)
        baseline, cells = page.y + 0.75 * tall, rng.choice((most, most, rng.randint(6, most)))
        page.write(label, left, baseline)
        if rng.random() < 0.65 and (entry := _entry(setter, type, pitch, cells)):
            page.write(entry[0], start + weight / 2 + entry[1], baseline, pen)
        for _ in range(rng.choice((1, 1, 2))):
            page.grid([start + pitch * n for n in range(cells + 1)], (page.y, page.y + tall), weight, rules)
            page.y += tall + size * 0.5
        page.y = max(page.y, baseline + extent(label)[1]) + size * rng.uniform(0.2, 0.8)
    paragraph(page, setter, rng.randint(3, 5), setter.body.larger(rng.uniform(0.75, 0.95)))
    return page


def _label(setter: Compositor, type: Type, room: float) -> list[Slug]:
    """A field's name in the page's script and in English."""
    return [setter.word(type, script, (room - type.size) / 2) for script in (setter.script, LATIN)]


def _entry(setter: Compositor, type: Type, pitch: int, cells: int) -> tuple[list[Slug], float] | None:
    """Words with a character to a cell, and how far from the first cell's edge their ink starts."""
    rng = setter.rng
    script = rng.choice((LATIN, COMMON))
    texts = [setter.text(LATIN, capitals=True) for _ in range(rng.randint(1, 3))]
    row: list[Slug] = []
    edges: list[int] = []
    cell = 0
    for text in texts if script == LATIN else [setter.figures("#" * rng.randint(4, min(cells, 12)))]:
        letters = [slug for character in text if (slug := setter.set(character, script, type))]
        if len(letters) == len(text) and cell + len(text) <= cells:
            parts = [
                (slug, round((n + 0.5) * pitch - slug.width / 2)) for n, slug in enumerate(letters, cell)
            ]
            if row:
                row[-1] = replace(row[-1], gap=parts[0][1] - edges[-1] - row[-1].width)
            row.append(weld(parts))
            edges.append(parts[0][1])
            cell += len(text) + 1
    return (row, edges[0]) if row else None


def card(setter: Compositor) -> Canvas:
    rng, body, size = setter.rng, setter.body, setter.body.size
    page = Canvas(size * rng.uniform(52, 62), 1, 2.5 * size, hue(rng, (0.05, 0.2), (0.9, 1)))
    left, right = page.span
    side = (right - left) * rng.uniform(0.16, 0.22)
    heading(page, setter, colour=rng.choice((BLACK, hue(rng, (0.7, 1), (0.25, 0.5)))))
    top, values = page.y, left + (right - left) * 0.36
    bold, room = replace(body, bold=rng.random() < 0.7), right - side - values - 2 * size
    for _ in range(rng.randint(5, 7)):
        label = _label(setter, body.larger(0.85), values - left - 1.5 * size)
        if rng.random() < 0.35:
            value = [setter.number(bold, rng.choice(("######", "##/##/19##", "##########")), room)]
        else:
            value = setter.row(bold, room, rng.randint(1, 3), setter.script)
        label[-1] = replace(label[-1], gap=values - left - length(label))
        line(page, setter, label + value, body.larger(1.2), (left, left + length(label + value)))
    page.reach(max(page.y, top + side, page.width * 0.6 - page.margin))
    tint = hue(rng, (0.1, 0.35), (0.7, 0.9))
    page.paint(waves(page.height, page.width, size, rng), 0, 0, tint, clear=True)
    x, y = round(right - side), round(page.height - page.margin - side - 1)
    page.fill((x, y, x + side, y + side), WHITE)
    page.paint(qr_code(side, rng), x, y, BLACK)
    if (tall := round(min(1.2 * side, y - top - size))) > 0.6 * side and rng.random() < 0.6:
        page.pixels[round(top) : round(top) + tall, x : x + round(side)] = picture(tall, round(side), rng)
    return page


def exam(setter: Compositor) -> Canvas:
    rng, dpi = setter.rng, setter.rng.uniform(100, 150)
    size = dpi * rng.uniform(0.088, 0.105)  # type of 10 to 12 points
    setter.body = Type(size, width=rng.choice((1, rng.uniform(0.72, 0.9), rng.uniform(0.72, 0.9))))
    setter.leading = rng.uniform(1.9, 2.4)
    page = Canvas(8.27 * dpi, 1, dpi * rng.uniform(0.4, 0.7))
    left, right = page.span
    bars = barcode(dpi * rng.uniform(1.2, 1.8), dpi * rng.uniform(0.2, 0.4), rng)
    page.reach(page.y + len(bars))
    page.paint(bars, rng.choice((left, right - bars.shape[1])), page.y, BLACK)
    heading(page, setter, (left + 2 * dpi, right - 2 * dpi))
    top = max(page.y, page.margin + len(bars)) + size
    middle, gutter = page.width / 2, size * rng.uniform(0.9, 2)
    spans = [(left, middle - gutter), (middle + gutter, right)][:: -1 if setter.backwards else 1]
    # One column may be the English of the other. It is the shorter, so that the page has a script.
    bilingual, number = rng.random() < 0.6, rng.randint(1, 90)
    labels = rng.choice(
        (("(1)", "(2)", "(3)", "(4)"), ("(A)", "(B)", "(C)", "(D)"), ("1.", "2.", "3.", "4."))
    )
    foot = top + dpi * rng.uniform(4, 6)
    for span, script in zip(spans, (None, LATIN if bilingual else None), strict=True):
        page.y = top
        while page.y < (foot if script is None else top + 0.55 * (foot - top)):
            _question(page, setter, span, number := number + 1, labels, script)
    page.y = page.height - page.margin + size
    if rng.random() < 0.7:
        page.fill((middle, top, middle + rule_weight(setter), page.y), BLACK)
    line(page, setter, [setter.number(setter.body, "##")], setter.body, align="centre")
    return page


def _question(
    page: Canvas, setter: Compositor, span: Span, number: int, labels: tuple[str, ...], script: str | None
) -> None:
    rng, body, step = setter.rng, setter.body, -1 if setter.backwards else 1
    hang = 3.4 * body.size
    inner = (span[0], span[1] - hang) if setter.backwards else (span[0] + hang, span[1])
    room, type = inner[1] - inner[0], replace(body, bold=rng.random() < 0.3)
    label = setter.number(replace(body, bold=True), f"{number}.", hang - 0.6 * body.size)
    row = _spread_out([[label], setter.row(type, room, script=script)], [hang, room], step)
    line(page, setter, row, type, span)
    paragraph(page, setter, rng.randint(1, 3), type, inner, "justify", script=script)
    across, tab = rng.choice((1, 2, 2)), body.size * rng.uniform(2.6, 3.4)
    numeric = rng.random() < 0.25
    for first in range(0, len(labels), across):
        cells = []
        for text in labels[first : first + across]:
            width = room / across - tab - body.size
            cells.append([setter.number(body, text, tab - 0.5 * body.size)])
            if numeric:
                cells.append([setter.number(body, rng.choice(("##", "###", "#.#", "19##")), width)])
            else:
                cells.append(setter.row(body, width, rng.randint(1, 4), script))
        line(page, setter, _spread_out(cells, [tab, room / across - tab] * across, step), body, inner)
    page.y += body.size * rng.uniform(0.6, 1.5)


def _spread_out(cells: list[list[Slug]], widths: list[float], step: int) -> list[Slug]:
    """One row with each cell at its tab stop; a `step` of -1 runs from the right."""
    row: list[Slug] = []
    for cell, width in list(zip(cells, widths, strict=True))[::step]:
        spare = width - length(cell)
        if step < 0 and row:
            row[-1] = replace(row[-1], gap=spare)
        row += [*cell[:-1], replace(cell[-1], gap=spare)]
    return row
