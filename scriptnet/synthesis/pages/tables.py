"""Kinds of page that are built round a table."""

from dataclasses import replace

from scriptnet.synthesis.pages.blocks import Table, grey, heading, hue, paragraph, sheet
from scriptnet.synthesis.pages.canvas import WHITE, Canvas
from scriptnet.synthesis.pages.typesetting import Compositor


def ruled_table(setter: Compositor) -> Canvas:
    page = sheet(setter, (42, 64))
    heading(page, setter)
    Table(setter.rng.randint(6, 11), native_digits=True).draw(page, setter)
    return page


def inverse(setter: Compositor) -> Canvas:
    page, rng = sheet(setter, (44, 60)), setter.rng
    colour = hue(rng, (0.6, 1), (0.3, 0.62))
    band = Canvas(page.width, 1, page.margin / 2, rng.choice((colour, grey(rng.randint(0, 50)))), WHITE)
    heading(band, setter, page.span)
    if rng.random() < 0.6:
        paragraph(band, setter, 1, span=(page.width * 0.25, page.width * 0.75), align="centre")
    top = rng.choice((0, page.margin / 2))
    page.paste(band, 0, top)
    if top:
        for left in (0, page.width - top):
            page.fill((left, 0, left + top + 1, top + band.height + 1), page.paper)
    page.y = top + band.height + setter.body.size
    paragraph(page, setter, rng.randint(2, 3))
    shade = hue(rng, (0.03, 0.12), (0.92, 1)) if rng.random() < 0.3 else None
    for _ in range(rng.randint(1, 3)):
        Table(rng.randint(1, 3), head=colour, shade=shade).draw(page, setter)
    paragraph(page, setter, 1)
    return page


def dithered(setter: Compositor) -> Canvas:
    rng = setter.rng
    # One bit a pixel is used at 200 dpi and more, where type is large.
    setter.body = replace(setter.body, size=rng.uniform(24, 36))
    page, pale = sheet(setter, (40, 52)), grey(rng.randint(60, 125))
    heading(page, setter)
    paragraph(page, setter, rng.randint(3, 5), colour=pale)
    Table(rng.randint(3, 6), shade=grey(rng.randint(185, 230))).draw(page, setter)
    paragraph(page, setter, 1, colour=pale)
    return page


def sideways(setter: Compositor) -> Canvas:
    rng, size = setter.rng, setter.body.size
    upright = sheet(setter, (32, 44))
    heading(upright, setter)
    paragraph(upright, setter, rng.randint(11, 15))
    turned = Canvas(upright.height - upright.margin, 1, size, upright.paper, upright.ink)
    if rng.random() < 0.5:
        Table(rng.randint(3, 6)).draw(turned, setter)
    else:
        paragraph(turned, setter, rng.randint(1, 4))
    turned.turn(rng.choice((90, 270)))
    page = Canvas(upright.width + turned.width + 2 * size, upright.height)
    on_left = rng.random() < 0.5
    page.paste(upright, page.width - upright.width if on_left else 0, 0)
    page.paste(turned, size if on_left else upright.width, upright.margin / 2)
    return page
