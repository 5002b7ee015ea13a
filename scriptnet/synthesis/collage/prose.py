"""Fills a block with running text: columns, headlines and handwriting. `body` is the letters' height."""

from dataclasses import dataclass
from random import Random

import cv2

from scriptnet.synthesis.collage.block import Block, length, log_uniform
from scriptnet.synthesis.collage.stock import Stock
from scriptnet.synthesis.collage.typecase import SizedType

MAX_SPACE = 4.0  # letter heights; a wider gap parts two lines
_SPACES = (0.15, 0.35), (0.3, 1.1), (1.1, 2.2)  # letter heights: a newspaper's, a book's, a typewriter's


@dataclass(frozen=True)
class Setting:
    type: SizedType
    space: float
    leading: float
    align: str  # "justify", "left", "right" or "centre"
    paragraphs: float  # the chance that a line ends one
    tries: int = 1  # at filling a line; with more, justified spaces stay narrow, as a newspaper's do

    @classmethod
    def random(cls, type: SizedType, rng: Random) -> "Setting":
        body, script = type.body, type.case.script
        space = body * log_uniform(rng, *rng.choices(_SPACES, (2, 6, 2))[0]) + type.tracking * 1.6
        if script in ("Hani", "Jpan", "Thai", "Tibt") or (script == "Arab" and rng.random() < 0.4):
            space = body * rng.uniform(-0.25 if script == "Arab" else 0.1, 0.2)
        tightest = max(type.extent * rng.choice((0.88, 1.02, 1.02)), body * 1.5)
        leading = tightest * rng.choice((rng.uniform(1, 1.2), rng.uniform(1.1, 1.6), rng.uniform(1, 2.4)))
        align = rng.choices(("justify", "left", "right", "centre"), (12, 6, 1.5, 1.5))[0]
        return cls(type, space, leading, align, rng.choice((0.03, 0.12, 0.12, 0.35)), rng.choice((1, 4)))


def sized(stock: Stock, kind: str, body: float, rng: Random) -> SizedType:
    stretch = (
        rng.uniform(0.6, 0.9) if rng.random() < 0.2 else rng.uniform(0.9, 1.4 if kind == "hand" else 1.12)
    )
    if kind == "display" and rng.random() < 0.08:
        stretch = rng.uniform(1.2, 2)
    return SizedType(stock.case(kind, rng), body, stretch)


def columns(block: Block, stock: Stock, body: float) -> None:
    rng = block.rng
    setting = Setting.random(
        sized(stock, rng.choices(("text", "display", "hand"), (20, 2, 1))[0], body, rng), rng
    )
    top = 0.0
    if rng.random() < 0.3 and block.height > 14 * body:
        top = headline(block, stock, body * rng.uniform(1.3, 4.5), 0, block.width, 0)
    measure = body * log_uniform(rng, 13, 75)
    ruled, aligned = rng.random() < 0.3, rng.random() < 0.5
    # A gutter that is no wider than a space could not be seen by anyone.
    gutter = max(body * log_uniform(rng, 0.7, 4.5), setting.space * 1.8, 5)
    left = -rng.uniform(0, measure * 0.7) if rng.random() < 0.5 else 0
    if left == 0:
        count = max(1, round(block.width / (measure + gutter)))
        measure = (block.width + gutter) / count - gutter
    weight, shade = rng.uniform(1, 2.6), rng.uniform(110, 255)
    dash = body * rng.uniform(0.6, 2.5) if rng.random() < 0.2 else 0
    while left < block.width - 4 * body:
        if rng.random() < 0.15:
            setting = Setting.random(sized(stock, "text", body * rng.uniform(0.8, 1.3), rng), rng)
        start = top + (0 if aligned else rng.uniform(0, setting.leading))
        _column(block, stock, setting, left, left + measure, start)
        left += measure + gutter
        if ruled and left < block.width:
            block.rule((left - gutter / 2 - 1, top, left - gutter / 2 - 1, block.height), weight, shade, dash)


def paragraphs(block: Block, stock: Stock, body: float) -> None:
    setting = Setting.random(sized(stock, "text", body, block.rng), block.rng)
    _column(block, stock, setting, 0, block.width, 0)


def _column(block: Block, stock: Stock, setting: Setting, left: float, right: float, top: float) -> None:
    rng, type, body = block.rng, setting.type, setting.type.body
    indent, after = rng.choice((0, 2, 4)) * body, rng.choice((0, 0, 0.5, 1)) * setting.leading
    marker = rng.choice(("bullet", "box", "ring", "number")) if rng.random() < 0.12 else None
    marked = rng.choice((0, 0, 0, 0.04, 0.25))
    y, opens = top + type.extent / 2, False
    while y < block.height - type.extent / 2:
        x = left + (4.5 * body if marker else indent * opens)
        if marker == "number" and opens:
            # A number set close to its item is part of the item's line.
            row = block.number(type, 3.5 * body, short=True)
            block.write(type, row, left, y, 0)
            if row and x - block.lines[-1].x1 < 2.5 * body:
                block.lines[-1] = block.lines[-1]._replace(x1=x + body)
        elif marker and opens:
            block.box(x - 2.6 * body, y, 1.6 * body, marker)
        opens = rng.random() < setting.paragraphs
        start, end = set_line(block, setting, x, right, y, rng.uniform(0.1, 0.9) if opens else 1)
        if rng.random() < marked:
            _mark(block, body, rng.uniform(start, (start + end) / 2), end, y)
        y += setting.leading + after * opens
        if opens and rng.random() < 0.15:
            y -= type.extent / 2 - body / 2
            if rng.random() < 0.4:
                block.rule((left, y, right, y), rng.uniform(1, 3))
                y += body
            y = headline(block, stock, body * rng.uniform(1, 2.2), left, right, y) + type.extent / 2


def set_line(
    block: Block, setting: Setting, left: float, right: float, y: float, share: float = 1
) -> tuple[float, float]:
    """One line that fills at most this share of its measure. Returns where it starts and ends."""
    type, space = setting.type, setting.space
    rows = (block.words(type, (right - left) * share, space) for _ in range(setting.tries))
    row = max(rows, key=lambda row: length(type, row, space))
    spare = right - left - length(type, row, space)
    if setting.align == "justify" and share == 1 and len(row) > 1 and type.case.kind != "hand":
        space = min(space + spare / (len(row) - 1), MAX_SPACE * type.body)
    elif setting.align != "justify":
        left += spare * {"left": 0, "centre": 0.5, "right": 1}[setting.align]
    return left, block.write(type, row, left, y, space)


def _mark(block: Block, body: float, left: float, right: float, y: float) -> None:
    """Underline, strike or highlight part of a line."""
    rng = block.rng
    if (kind := rng.random()) < 0.7:
        level = y + body * (rng.uniform(0.6, 1) if kind < 0.5 else 0)
        block.stroke((left, level, right, level), body * rng.uniform(0.08, 0.18))
    else:
        block.tint((left, y - body, right, y + body), rng.uniform(30, 130))


def headline(block: Block, stock: Stock, body: float, left: float, right: float, top: float) -> float:
    rng = block.rng
    setting = Setting.random(sized(stock, "display", body, rng), rng)
    start = top
    for _ in range(rng.choice((1, 1, 2))):
        if top + setting.type.extent < block.height:
            set_line(block, setting, left, right, top + setting.type.extent * 0.55, rng.uniform(0.7, 1))
            top += setting.type.extent * rng.uniform(1.1, 1.35)
    if rng.random() < 0.2:
        block.reverse((left - 1, start, right + 1, top))
        top += body / 3
    return top


def display(block: Block, stock: Stock, body: float) -> None:
    """Lines of several sizes, as on a poster, a sign or a title page."""
    rng, top, setting = block.rng, 0.0, None
    body, airy = min(body, block.height / 1.7), rng.choice((0.1, 0.4, 1.5))
    for _ in range(rng.choice((1, 2, 4, 30, 30))):
        if setting is None or rng.random() < 0.55:
            size = body if setting is None else max(body * log_uniform(rng, 0.2, 1.3), min(body, 6))
            kind = rng.choices(("display", "text", "hand"), (6, 3, 1.3))[0]
            setting = Setting.random(sized(stock, kind, size, rng), rng)
        type = setting.type
        if top and top + type.extent > block.height:
            break
        y = top + min(type.extent * 0.55, block.height / 2)
        if min(type.widths[:8]) > block.width * 0.7:  # a part of a word that is too large for the picture
            block.write(type, [rng.randrange(8)], -rng.uniform(0, type.body), y, 0)
        else:
            set_line(block, setting, 0, block.width, y, rng.uniform(0.6, 1))
        top += type.extent * (1.05 + airy * rng.random())


def vertical(block: Block, stock: Stock, body: float) -> None:
    """Upright characters written downwards, once the block is turned clockwise."""
    rng = block.rng
    type = SizedType(stock.case("vertical", rng), body)
    setting = Setting(type, type.tracking, type.extent * rng.uniform(1.3, 2.2), "left", 0.15)
    for y in range(round(type.extent / 2), round(block.height - type.extent / 2), round(setting.leading)):
        set_line(block, setting, 0, block.width, y, rng.random() if rng.random() < setting.paragraphs else 1)


def handwriting(block: Block, stock: Stock, body: float) -> None:
    """A letter or a notebook's page, whose ruling is no rule."""
    rng = block.rng
    type = sized(stock, "hand", body, rng)
    leading = max(type.extent, 1.7 * body) * log_uniform(rng, 1, 2.3)
    space, ruled = body * log_uniform(rng, 0.6, 3.4), rng.random() < 0.5
    margin = rng.choice((0, rng.uniform(0, 0.25) * block.width))
    slope, blank = 0 if ruled else rng.gauss(0, 0.015), rng.choice((0, 0.05, 0.3, 1 if ruled else 0))
    shade, weight, drop = rng.uniform(30, 190), rng.uniform(1, 2.4), rng.choice((0.55, 0.7, 1, -0.6)) * body
    y = type.extent / 2
    while y < block.height:
        if ruled:
            block.stroke((0, y + drop, block.width, y + drop), weight, shade)
        if y < block.height - type.extent / 2 and rng.random() >= blank:
            x = margin + rng.uniform(0, 1.5) * body + (rng.random() < 0.2) * rng.uniform(0, 8) * body
            row = block.words(type, (block.width - x) * rng.choice((1, 1, 1, rng.random())), space)
            end = block.write(type, row, x, y, space, slope + rng.gauss(0, 0.004))
            if rng.random() < 0.06:
                _mark(block, body, x, end, y)
        y += leading * (1 if ruled else rng.uniform(0.92, 1.12))
    if ruled and margin:
        block.stroke((margin - body / 2, 0, margin - body / 2, block.height), weight, shade)
    if ruled and rng.random() < 0.08:
        for x in range(0, block.width, round(leading)):
            block.stroke((x, 0, x, block.height), weight, shade)


def manuscript(block: Block, stock: Stock, body: float) -> None:
    """Close lines without spaces, as on a palm leaf, with holes for its string."""
    rng = block.rng
    type = SizedType(
        stock.case(rng.choice(("hand", "hand", "text", "display")), rng), body, rng.uniform(0.8, 1.8)
    )
    space, leading = body * rng.uniform(0, 0.3), max(type.extent, 1.5 * body) * rng.uniform(0.9, 1.3)
    hole_x, hole_y = rng.uniform(0.1, 1.5) * block.width, block.height / 2
    clear = body * rng.uniform(3, 5)
    y = type.extent / 2
    while y < block.height - type.extent / 2:
        beside = abs(y - hole_y) < clear and hole_x < block.width
        for left, right in (
            ((0, hole_x - clear), (hole_x + clear, block.width)) if beside else ((0, block.width),)
        ):
            block.write(type, block.words(type, right - left, space), left, y, space)
        y += leading
    cv2.circle(block.ink, (round(hole_x), round(hole_y)), round(clear / 3), 255, -1, cv2.LINE_AA)
