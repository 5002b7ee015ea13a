"""Kinds of page whose trouble comes from the paper, the binding or the scanner."""

import math
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats
from scriptnet.synthesis.pages.blocks import Table, grey, heading, hue, line, paragraph, rule_weight, sheet
from scriptnet.synthesis.pages.canvas import BLACK, Canvas
from scriptnet.synthesis.pages.figures import clouds, signature, stamp
from scriptnet.synthesis.pages.sheets import InkPage
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Type

_STAMP_INKS = ((205, 45, 55), (110, 60, 175), (45, 75, 190), (30, 130, 90))


def stamped(setter: Compositor) -> Canvas:
    page, rng, body = sheet(setter, tinted=True), setter.rng, setter.body
    left, right = page.span
    corner = (right - 0.35 * (right - left), right)
    heading(page, setter)
    date = [setter.word(body, setter.script, 7 * body.size), setter.number(body, "####")]
    line(page, setter, date, body, corner)
    paragraph(page, setter, rng.randint(6, 9))
    page.y += 2 * body.size
    scrawl = signature(body.size, rng)
    signed = (
        scrawl,
        right - scrawl.shape[1] * rng.uniform(1, 1.2),
        page.y - len(scrawl) * rng.uniform(0.3, 0.7),
    )
    paragraph(page, setter, rng.randint(2, 3), span=corner, align="centre")
    seal = stamp(setter, round(body.size * rng.uniform(5.5, 8.5)))
    sealed = (seal, rng.uniform(left, right - len(seal)), rng.uniform(0.3, 1) * (page.height - len(seal)))
    for (mask, x, y), colour in (
        (sealed, rng.choice(_STAMP_INKS)),
        (signed, (30, 45, rng.randint(110, 190))),
    ):
        page.paint(mask, x, y, colour, clear=True)
        page.mark("ignore", (x, y, x + mask.shape[1], y + mask.shape[0]))
    return page


def show_through(setter: Compositor) -> Canvas:
    page, rng = sheet(setter, tinted=True), setter.rng
    heading(page, setter)
    lines = rng.randint(7, 11)
    paragraph(page, setter, lines)
    back = Canvas(page.width, 1, page.margin)
    back.y += setter.body.size * rng.uniform(-1, 2)
    paragraph(back, setter, lines + 2)
    behind = cv2.GaussianBlur(
        255 - back.pixels[:, ::-1, 0], (0, 0), setter.body.size * rng.uniform(0.04, 0.1)
    )
    page.paint(behind, 0, 0, grey(rng.randint(175, 220)), clear=True)
    word = setter.word(Type(page.height * 0.17, bold=True, capitals=True), LATIN, 0.8 * page.width)
    mark = InkPage(word.mask, ()).warped(clockwise=-rng.uniform(20, 45)).mask
    tint = rng.choice((grey(rng.randint(200, 228)), hue(rng, (0.12, 0.25), (0.92, 1))))
    page.paint(mark, (page.width - mark.shape[1]) / 2, (page.height - len(mark)) / 2, tint, clear=True)
    return page


def spread(setter: Compositor) -> Canvas:
    rng, body = setter.rng, setter.body
    first = sheet(setter, (26, 38), tinted=rng.random() < 0.4)
    first.margin = first.y = body.size * rng.uniform(1.5, 3.5)
    leaves = [first, Canvas(first.width, 1, first.margin, first.paper, first.ink)]
    count = rng.randint(6, 12)
    for leaf in leaves:
        leaf.y += body.size * rng.choice((0, rng.uniform(0, 1.5)))
        for _ in range(count):
            line(leaf, setter, setter.row(body, (leaf.span[1] - leaf.span[0]) * rng.uniform(0.6, 1)), body)
        leaf.turn(rng.uniform(-1.5, 1.5))
    page = Canvas(sum(leaf.width for leaf in leaves), paper=first.paper)
    fold = leaves[setter.backwards].width
    for leaf, x in zip(leaves, (fold, 0) if setter.backwards else (0, fold), strict=True):
        page.paste(leaf, x, 0)
    away = np.abs(np.arange(page.width) - fold) / body.size
    shadow = rng.uniform(0, 0.5) * np.exp(-away / rng.uniform(0.5, 2.5)) + rng.uniform(0, 0.7) * (away < 0.12)
    page.paint(np.tile(shadow.clip(0, 1) * 255, (page.height, 1)), 0, 0, BLACK)
    return page


def bordered(setter: Compositor) -> Canvas:
    page, rng = sheet(setter, (44, 58)), setter.rng
    page.margin = page.y = 5 * setter.body.size
    heading(page, setter)
    Table(rng.randint(4, 7), filled=rng.uniform(0.3, 0.6)).draw(page, setter)
    page.reach(page.width * rng.uniform(0.7, 1.1))
    return _laid_on(page, rng, setter.body.size, rng.choice(("toner", "shadow")))


def blank(setter: Compositor) -> Canvas:
    page, rng, size = sheet(setter, tinted=setter.rng.random() < 0.6), setter.rng, setter.body.size
    page.reach(page.width * rng.uniform(1, 1.3))
    left, right = page.span
    pitch, weight, foot = size * rng.uniform(1.8, 2.8), rule_weight(setter), page.height - page.margin - size
    if rng.random() < 0.5:
        page.margin, colour = 0, hue(rng, (0.1, 0.4), (0.6, 0.85))
        for y in np.arange(2 * left, foot, pitch):
            page.fill((0, y, page.width, y + weight), colour)
        page.fill((left + size, 0, left + size + weight, page.height), (225, 130, 140))
        for y in np.linspace(0, page.height, rng.randint(4, 6))[1:-1]:
            page.fill((0.8 * size, y, 2.6 * size, y + 1.8 * size), grey(20), size)
    else:
        for y in np.arange(left, foot - pitch, pitch * rng.uniform(1.4, 2.2)):
            xs = np.arange(left, rng.choice((right, rng.uniform(page.width / 2, right))), pitch).tolist()
            page.grid(xs, (y, y + pitch), weight, page.ink)
    return _laid_on(page, rng, size, rng.choice(("toner", "shadow", "desk", "desk")))


def _laid_on(leaf: Canvas, rng: Random, size: float, ground: str) -> Canvas:
    """The sheet, a little askew, amid a copier's black toner, a scanner's shadow or a desk."""
    cover = Canvas(leaf.width, leaf.height)
    angle = rng.uniform(-2.5, 2.5)
    leaf.turn(angle)
    cover.turn(angle, BLACK)
    left, top, right, bottom = (round(leaf.width * rng.uniform(0.02, 0.18)) for _ in range(4))
    page = Canvas(left + leaf.width + right, top + leaf.height + bottom, paper=leaf.paper)
    page.paste(leaf, left, top)
    page.skew = leaf.skew
    paper: Floats = np.pad(cover.pixels[..., 0], ((top, bottom), (left, right))).astype(np.float32) / 255
    shape, soft = paper.shape, 2 * math.ceil(size * rng.uniform(0.4, 1)) + 1
    if ground == "toner":
        paper = (cv2.blur(paper, (soft, soft)) + 0.1 * clouds(shape, size / 2, rng) > 0.5).astype(np.float32)
        behind = 255.0 * (clouds(shape, size * rng.uniform(0.2, 0.6), rng) > rng.uniform(1, 2.6))[..., None]
    elif ground == "shadow":
        paper = cv2.blur(cv2.blur(paper, (soft, soft)), (2 * soft, 2 * soft))
        behind = np.full((1, 1, 1), rng.uniform(0, 45))
    else:
        grain = sum(clouds(shape, size * scale, rng) * scale**0.3 for scale in (0.2, 1, 4))
        behind = np.array(hue(rng, (0.2, 0.6), (0.3, 0.7))) * (1 + 0.15 * np.asarray(grain))[..., None]
    page.pixels = (behind + (page.pixels - behind) * paper[..., None]).clip(0, 255).astype(np.uint8)
    return page
