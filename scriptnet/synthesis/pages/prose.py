"""Kinds of page that are running text, marked or set in some troublesome way."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

import cv2
import numpy as np

from scriptnet.results import Box
from scriptnet.scripts import COMMON
from scriptnet.synthesis.pages.blocks import heading, hue, line, paragraph, sheet
from scriptnet.synthesis.pages.canvas import WHITE, Canvas
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, Type, keyed, length, weld

_MARKERS = ((255, 238, 60), (90, 225, 110), (255, 120, 190), (90, 190, 255), (255, 165, 60))


def plain(setter: Compositor) -> Canvas:
    page = sheet(setter, (32, 48))
    heading(page, setter)
    paragraph(page, setter, setter.rng.randint(5, 9))
    return page


def highlighted(setter: Compositor) -> Canvas:
    page, rng, size = sheet(setter), setter.rng, setter.body.size
    heading(page, setter)
    for run in _runs(paragraph(page, setter, rng.randint(6, 10)), rng):
        top, bottom = min(box[1] for box in run), max(box[3] for box in run)
        beyond, above = size * rng.uniform(0.1, 0.3), size * rng.uniform(-0.1, 0.3)
        red, green, blue = (round(255 - (255 - c) * rng.uniform(0.8, 1)) for c in rng.choice(_MARKERS))
        area = run[0][0] - beyond, top - above, run[-1][2] + beyond, bottom + above
        page.fill(area, (red, green, blue), size * rng.choice((0, 0.3)), clear=True)
    return page


def struck(setter: Compositor) -> Canvas:
    page, rng, size = sheet(setter), setter.rng, setter.body.size
    heading(page, setter)
    by_pen = rng.random() < 0.35
    colour = rng.choice((page.ink, (190, 30, 30), (30, 40, 160))) if by_pen else page.ink
    weight = max(1, round(size * rng.uniform(0.06, 0.15)))
    for run in _runs(paragraph(page, setter, rng.randint(6, 10)), rng):
        middle = float(np.median([box[1] + box[3] for box in run])) / 2
        xs = np.linspace(run[0][0] - 1, run[-1][2] + 1, 2 + len(run))
        points = np.array([(x, middle + by_pen * size * rng.uniform(-0.15, 0.15)) for x in xs], np.int32)
        cv2.polylines(page.pixels, [points], False, colour, weight, cv2.LINE_AA)
    return page


def _runs(lines: list[list[Box]], rng: Random) -> Iterator[list[Box]]:
    """Some neighbouring words of most lines."""
    for boxes in lines:
        if rng.random() < 0.85:
            count = min(len(boxes), rng.choice((1, 2, 3, 3, 4, len(boxes))))
            start = rng.randint(0, len(boxes) - count)
            yield boxes[start : start + count]


def spaced(setter: Compositor) -> Canvas:
    page, rng = sheet(setter, (48, 62)), setter.rng
    type = setter.body.larger(rng.uniform(1, 1.4), bold=rng.random() < 0.3)
    type = replace(type, tracking=rng.uniform(0.3, 1), capitals=True)
    centred = rng.random() < 0.4
    for _ in range(rng.randint(2, 4)):
        row = setter.row(type, page.span[1] - page.span[0], rng.randint(2, 4), LATIN)
        line(page, setter, row, type, align="centre" if centred else "start")
        paragraph(page, setter, rng.randint(2, 4))
    return page


def joined(setter: Compositor) -> Canvas:
    page, rng, body = sheet(setter), setter.rng, setter.body
    left, right = page.span
    heading(page, setter)
    for _ in range(rng.randint(5, 9)):
        row = _pair(setter, (right - left) / 2.1)
        while True:
            more = _pair(setter, (right - left) / 2.1) if rng.random() < 0.4 else [setter.word(body)]
            if length(row + more) > right - left:
                break
            row += more
        line(page, setter, row, body)
    for number in range(1, rng.randint(3, 5)):
        label = replace(setter.number(body, f"{number}."), gap=body.size * 0.12)
        line(page, setter, [label, setter.word(body, setter.script, (right - left) / 2)], body)
    return page


def _pair(setter: Compositor, room: float) -> list[Slug]:
    """Two scripts with only the gap of letters between them."""
    rng, body, own = setter.rng, setter.body, setter.script
    forms = ((LATIN, "/", own), (own, "/", LATIN), (LATIN, "", own), (COMMON, "", own))
    first, end, second = rng.choice([form for form in forms if form[0] != form[2]])
    start = setter.number(body, "19##") if first == COMMON else setter.word(body, first, room, end)
    return [replace(start, gap=body.size * rng.uniform(0.05, 0.16)), setter.word(body, second, room)]


def drop_capital(setter: Compositor) -> Canvas:
    page, rng, body = sheet(setter), setter.rng, setter.body
    left, right = page.span
    for _ in range(rng.randint(1, 2)):
        depth = rng.randint(2, 4)
        first, indent, drop = _initial(setter, depth)
        baseline = page.y + max(first.ascent, 0.65 * setter.leading * body.size)
        page.write([first, *setter.row(body, right - left - first.width - first.gap)], left, baseline)
        page.y = baseline + 0.35 * setter.leading * body.size
        while page.y < baseline + drop:
            line(page, setter, setter.row(body, right - left - indent), body, (left + indent, right))
        paragraph(page, setter, rng.randint(3, 5), align="start")
    return page


def _initial(setter: Compositor, depth: int) -> tuple[Slug, float, int]:
    """A word whose first letter is `depth` lines tall, the room beside that, and its reach below the line."""
    body, script = setter.body, setter.script
    for _ in range(100):
        text = setter.text(script).capitalize()
        small, rest = setter.set(text[0], script, body), setter.set(text[1:], script, body)
        if small and rest and text[1].isalpha() and rest.width < 10 * body.size:
            break
    else:
        small, rest = setter.word(body, script, 2 * body.size), setter.word(body, script, 10 * body.size)
    height = small.ascent + (depth - 1) * setter.leading * body.size
    large = setter.fitting(lambda: small.text, script, body.larger(height / len(small.mask)), 14 * body.size)
    large = replace(large, ascent=small.ascent)
    indent = large.width + body.size * setter.rng.uniform(0.3, 0.7)
    return weld([(large, 0), (rest, indent)]), indent, large.descent


def leaders(setter: Compositor) -> Canvas:
    page, rng, body = sheet(setter, (36, 54)), setter.rng, setter.body
    left, right = page.span
    heading(page, setter)
    dot = max(2, round(body.size * rng.uniform(0.12, 0.2)))
    pitch, clear = dot * rng.uniform(2, 5), body.size * rng.uniform(0.25, 0.8)
    folio = rng.randint(1, 30)
    for _ in range(rng.randint(8, 14)):
        folio += rng.randint(2, 25)
        title = setter.row(body, 0.65 * (right - left), rng.randint(1, 4))
        number = setter.number(body, f"{folio}")
        row = [number, *title] if setter.backwards else [*title, number]
        before = 0 if setter.backwards else len(title) - 1
        row[before] = replace(row[before], gap=row[before].gap + right - left - length(row))
        boxes = line(page, setter, row, body)
        baseline = boxes[0][1] + row[0].ascent
        for x in np.arange(boxes[before][2] + clear, boxes[before + 1][0] - clear - dot, pitch):
            page.fill((round(x), baseline - dot, round(x) + dot, baseline), page.ink, dot / 2)
    return page


def footnotes(setter: Compositor) -> Canvas:
    page, rng, body = sheet(setter), setter.rng, setter.body
    (left, right), small = page.span, body.larger(rng.uniform(0.7, 0.85))
    page.backwards, count = setter.backwards, 0

    def raised(number: int, type: Type) -> Slug:
        slug = setter.number(type.larger(0.62), f"{number}")
        return replace(keyed(slug), ascent=slug.ascent + round(0.6 * type.size), gap=0.5 * type.size)

    for _ in range(rng.randint(6, 9)):
        row = setter.row(body, right - left - 2 * body.size, script=setter.script)
        if rng.random() < 0.7:
            at, count = rng.randrange(len(row)), count + 1
            pair = [row[at], raised(count, body)][:: -1 if setter.backwards else 1]
            row[at : at + 1] = [replace(pair[0], gap=body.size * rng.uniform(0.05, 0.15)), pair[1]]
        line(page, setter, row, body)
    start = right - 10 * body.size if setter.backwards else left
    page.fill((start, page.y + body.size, start + 10 * body.size, page.y + body.size + 1), page.ink)
    page.y += 1.5 * body.size
    for number in range(1, min(count, 4) + 1):
        note = setter.row(small, 0.8 * (right - left), rng.randint(3, 7), setter.script)
        mark = raised(number, small)
        line(page, setter, [*note, mark] if setter.backwards else [mark, *note], small)
    return page


def poster(setter: Compositor) -> Canvas:
    rng = setter.rng
    setter.body = replace(setter.body, size=rng.uniform(11, 17))
    page = sheet(setter, (65, 85), tinted=rng.random() < 0.4)
    colour = page.ink if page.paper == WHITE else hue(rng, (0.7, 1), (0.3, 0.7))
    huge = Type(setter.body.size * rng.uniform(5, 11), bold=rng.random() < 0.7)
    leading, setter.leading = setter.leading, 1.7
    for _ in range(rng.randint(1, 3)):
        row = setter.row(huge, page.span[1] - page.span[0], rng.randint(1, 2), setter.script)
        line(page, setter, row, huge, align="centre", colour=colour)
    setter.leading = leading
    if rng.random() < 0.4:
        paragraph(page, setter, 1, setter.body.larger(rng.uniform(2, 3)), align="centre", colour=colour)
    paragraph(page, setter, rng.randint(2, 4), align=rng.choice(("centre", "start")))
    page.reach(page.y + page.width * rng.uniform(0, 0.2))
    return page
