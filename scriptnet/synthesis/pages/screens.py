"""Kinds of page that come from a screen."""

import cv2
import numpy as np

from scriptnet.synthesis.pages.blocks import grey, hue, line
from scriptnet.synthesis.pages.canvas import WHITE, Canvas
from scriptnet.synthesis.pages.figures import picture
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Type, length


def chat(setter: Compositor) -> Canvas:
    rng, body, size = setter.rng, setter.body, setter.body.size
    night = rng.random() < 0.3
    ground = grey(rng.randint(0, 30)) if night else rng.choice((WHITE, hue(rng, (0.02, 0.08), (0.9, 0.96))))
    theirs = grey(rng.randint(45, 65)) if night else grey(232) if ground == WHITE else WHITE
    sides = ((theirs, grey(240 if night else 15)), (hue(rng, (0.75, 1), (0.35, 0.58)), WHITE))
    page = Canvas(size * rng.uniform(32, 42), 1, size * rng.uniform(0.8, 1.6), ground)
    left, right = page.span
    pad, radius = size * rng.uniform(0.7, 1.1), size * rng.uniform(0.4, 1.4)
    for number in range(rng.randint(7, 11)):
        mine = number % 2 if rng.random() < 0.8 else rng.randrange(2)
        script = LATIN if rng.random() < 0.2 else setter.script
        counts = rng.choice(([1], [1], [2], [4], [4, 2], [5, 5, 3]))
        rows = [setter.row(body, 0.7 * (right - left), count, script) for count in counts]
        colour, ink = sides[mine]
        bubble = Canvas(max(map(length, rows)) + 2 * pad, 1, pad, colour, ink)
        bubble.y = pad / 2
        for row in rows:
            line(bubble, setter, row, body)
        x, y = round(right - bubble.width if mine else left), round(page.y)
        page.paste(bubble, x, y)
        shape = Canvas(bubble.width, bubble.height)
        shape.fill((0, 0, bubble.width, bubble.height), grey(0), radius)
        page.paint(shape.pixels[..., 0], x, y, ground)
        page.y += bubble.height + size * rng.uniform(0.4, 1.4)
    return page


def subtitled(setter: Compositor) -> Canvas:
    rng = setter.rng
    height = rng.choice((360, 480, 540, 720))
    page = Canvas(height * rng.choice((4 / 3, 16 / 9, 16 / 9)), height)
    page.pixels = picture(page.height, page.width, rng)
    type = Type(height * rng.uniform(0.035, 0.05), bold=rng.random() < 0.5)
    colour = rng.choice((WHITE, WHITE, (255, 240, 70)))
    edge = max(1, round(type.size * rng.uniform(0.08, 0.16)))
    pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * edge + 1, 2 * edge + 1))
    rows = [setter.row(type, 0.85 * page.width, rng.randint(3, 7)) for _ in range(2)]
    # The rows are stacked from the foot of the frame upwards, and printed in reading order.
    y, baselines = height * rng.uniform(0.88, 0.96), []
    for row in rows[::-1]:
        baselines.append(y - max(0.5 * type.size, *(slug.descent for slug in row)))
        y = baselines[-1] - max(slug.ascent for slug in row) - 2 * edge - 0.15 * type.size
    for row, baseline in zip(rows, baselines[::-1], strict=True):
        start = x = (page.width - length(row)) / 2
        for slug in row:
            outline = cv2.dilate(np.pad(slug.mask, edge), pen)
            page.paint(outline, round(x) - edge, round(baseline) - slug.ascent - edge, grey(10))
            x += slug.width + slug.gap
        page.write(row, start, baseline, colour)
    return page
