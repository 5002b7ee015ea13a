"""Kinds of page whose text does not just run from left to right. Lines are written in reading order."""

from dataclasses import replace

from scriptnet.synthesis.pages.blocks import line, sheet
from scriptnet.synthesis.pages.canvas import Canvas
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, Type, keyed, length, stacked


def bidi(setter: Compositor) -> Canvas:
    page, rng, body = sheet(setter, (44, 58)), setter.rng, setter.body
    page.backwards, room = True, page.span[1] - page.span[0]
    for _ in range(rng.randint(7, 10)):
        english = [keyed(setter.word(body, LATIN, room / 6)) for _ in range(rng.randint(0, 3))]
        if len(english) > 1 and rng.random() < 0.4:
            english.insert(1, keyed(setter.number(body, "#" * rng.randint(2, 4))))
        spare = room - (length(english) + 2 * body.size if english else 0)
        row = setter.row(body, spare * rng.uniform(0.75, 1), script=setter.script)
        at = rng.randint(0, len(row))
        line(page, setter, row[:at] + english + row[at:], body)
    return page


def vertical(setter: Compositor) -> Canvas:
    rng, type = setter.rng, Type(setter.rng.uniform(20, 32))
    step, pitch = type.size * rng.uniform(1.15, 1.3), type.size * rng.uniform(1.7, 2.3)
    count, depth, margin = rng.randint(7, 12), rng.randint(14, 24), 2.5 * type.size
    page = Canvas(2 * margin + count * pitch, 2 * margin + depth * step, margin)
    for number in range(count):
        wanted = depth if rng.random() < 0.75 else rng.randint(4, depth)
        characters: list[Slug] = []
        while len(characters) < wanted:
            word = setter.word(type, setter.script).text
            # The mark for a long vowel has another form in columns, which is not drawn here.
            characters += filter(None, (setter.set(c, setter.script, type) for c in word if c != "ー"))
        column = replace(stacked(characters[:wanted], step), ascent=0)
        x = page.width - margin - (number + 0.5) * pitch - column.width / 2
        page.write([column], x, margin, vertical=True)
    return page
