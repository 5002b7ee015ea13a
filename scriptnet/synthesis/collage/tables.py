"""Fills a block with short items: tables, forms and labels. `body` is the letters' height."""

from itertools import pairwise

import cv2
import numpy as np

from scriptnet.synthesis.collage.block import Block, CoreLine, length, log_uniform
from scriptnet.synthesis.collage.paper import screened
from scriptnet.synthesis.collage.prose import sized
from scriptnet.synthesis.collage.stock import Stock
from scriptnet.synthesis.collage.typecase import SizedType
from scriptnet.synthesis.drawing.marks import draw_marks
from scriptnet.synthesis.pages import figures

# The least and greatest width of each kind of column, in letter heights.
_COLUMN_WIDTHS = {
    "tick": (2, 6),
    "sign": (2, 6),
    "digit": (2, 5),
    "number": (4, 11),
    "word": (7, 16),
    "words": (14, 40),
}


def table(block: Block, stock: Stock, body: float) -> None:
    rng = block.rng
    type = sized(stock, "hand" if rng.random() < 0.1 else "text", body, rng)
    down, across = rng.choice(((1, 1), (1, 1), (1, 1), (1, 0.1), (0, 1), (0, 0.1), (0, 0), (0, 0)))
    pad = body * (log_uniform(rng, 0.35, 1.5) if down else log_uniform(rng, 0.9, 3))
    weight, shade = rng.uniform(1, 2.8), rng.choice((255, rng.uniform(60, 255)))
    dash = body * rng.uniform(0.5, 1.2) if rng.random() < 0.07 else 0
    odds, edges, kinds = (
        [rng.random() ** (8 if kind in ("tick", "sign") else 2) for kind in _COLUMN_WIDTHS],
        [0.0],
        [],
    )
    while edges[-1] < block.width - 4 * body:
        kinds.append(rng.choices(list(_COLUMN_WIDTHS), odds)[0])
        edges.append(
            min(edges[-1] + body * rng.uniform(*_COLUMN_WIDTHS[kinds[-1]]) + 2 * pad, block.width - 3)
        )
    aligns = [rng.choice((0, 0, 0.5) if kind.startswith("word") else (0, 0.5, 0.5, 1)) for kind in kinds]
    leading = max(type.extent * 1.1, 1.7 * body) * rng.uniform(1, 1.3)
    air, space = (
        body * log_uniform(rng, 0.2, 3) * (1 if across == 1 else rng.random()),
        body * rng.uniform(0.4, 0.8),
    )
    empty, tall, striped = rng.choice((0, 0, 0.15, 0.6)), rng.choice((1, 1, 3)), rng.choice((0, 0, 0, 25, 70))
    dotted = striped and body > 8 and rng.random() < 0.5
    screen = screened(np.full_like(block.ink, rng.randint(15, 60)), rng, body) if dotted else None
    top, number = 0.0, 0
    while (bottom := top + (depth := rng.randint(1, tall)) * leading + air) < block.height - 3:
        if rng.random() < across or (across and number < 2):
            block.rule((0, top, edges[-1], top), weight, shade, dash)
        if striped and number % 2 == 0:
            block.tint((0, top, edges[-1], bottom), striped, screen)
        for (left, right), kind, align in zip(pairwise(edges), kinds, aligns, strict=True):
            wordy, room = kind.startswith("word") or number == 0, right - left - 2 * pad
            if kind == "tick" and number:
                block.box(left + pad, (top + bottom) / 2, 1.6 * body, "box")
                continue
            if kind == "sign" and number:
                _sign(block, (left + right) / 2, (top + bottom) / 2, body)
                continue
            for line in range(0 if rng.random() < empty else rng.randint(1, depth) if wordy else 1):
                if wordy:
                    row = block.words(type, room, space, rng.randint(1, 2 if kind == "word" else 7))
                else:
                    row = block.number(type, room, short=kind == "digit")
                x = left + pad + weight / 2 + align * (room - length(type, row, space))
                block.write(type, row, x, top + (air + weight) / 2 + (line + 0.5) * leading, space)
        if number % 9 == 0 and rng.random() < 0.2:
            block.reverse((0, top, edges[-1], bottom))
        top, number = bottom, number + 1
    if across and top:
        block.rule((0, top, edges[-1], top), weight, shade, dash)
    for x in edges if down and top else ():
        block.rule((x, 0, x, top), weight, shade, dash)


def _sign(block: Block, x: float, y: float, body: float) -> None:
    """An x or an asterisk as a cell's whole entry, or a dash, which is no writing."""
    rng = block.rng
    if rng.random() < 0.3:
        block.stroke((x - body / 2, y, x + body / 2, y), body / 8)
        return
    kind, size = rng.choice((cv2.MARKER_TILTED_CROSS, cv2.MARKER_STAR)), body * rng.uniform(0.7, 1)
    cv2.drawMarker(block.ink, (round(x), round(y)), 255, kind, round(size), max(1, round(body / 7)))
    block.lines.append(CoreLine(x - size / 2, y, x + size / 2, y, body))


def badge(block: Block, stock: Stock, body: float) -> None:
    """One short number in the middle."""
    type = sized(stock, block.rng.choice(("text", "display")), body, block.rng)
    row = block.number(type, block.width, short=True)
    block.write(type, row, (block.width - length(type, row, 0)) / 2, block.height / 2, 0)


def form(block: Block, stock: Stock, body: float) -> None:
    """Rows of labels, each followed by leader dots, a blank, a comb, choices or a code."""
    rng = block.rng
    type, hand = sized(stock, "text", body, rng), sized(stock, "hand", body * rng.uniform(1, 1.5), rng)
    usual = rng.sample(
        (_leader, _leader, _blank, _comb, _choices, _choices, _choices, _far_value, _code, _code),
        rng.randint(1, 3),
    )
    leading = max(type.extent, 1.8 * body) * rng.uniform(1.15, 2.4)
    y = leading / 2
    while y < block.height - 1.2 * body:
        field = rng.choice(usual)
        x = 0.0
        if field is not _choices or rng.random() < 0.3:
            row = block.words(type, block.width * 0.55, 0.6 * body, rng.randint(1, 5))
            x = block.write(type, row, 0, y, 0.6 * body) + body * rng.uniform(0.5, 1.5)
        y += leading + field(block, hand if field in (_blank, _comb) and rng.random() < 0.6 else type, x, y)


# Each field starts at (x, y), and returns how much more height than a line it took.


def _leader(block: Block, type: SizedType, x: float, y: float) -> float:
    body, rng = type.body, block.rng
    row = block.number(type, block.width - x - 5 * body) if rng.random() < 0.7 else []
    start = block.width - length(type, row, 0) - 1
    pitch = body * (0.5 + type.widths[0] % 7 / 6)  # the same for every row
    for dot in np.arange(x, start - body, pitch):
        cv2.circle(block.ink, (round(dot), round(y + body * 0.4)), round(body * 0.11), 255, -1)
    block.write(type, row, start, y, 0)
    return 0


def _blank(block: Block, type: SizedType, x: float, y: float) -> float:
    body, rng = type.body, block.rng
    right = rng.uniform(x, block.width * 1.3)
    block.stroke(
        (x, y + body * 0.7, right, y + body * 0.7), rng.uniform(1, 2), dash=rng.choice((0, 0, body / 2))
    )
    if rng.random() < 0.5:
        x += body * rng.uniform(3, 8)
        block.write(type, block.words(type, min(right, block.width) - x, body, 3), x, y - body * 0.1, body)
    return 0


def _comb(block: Block, type: SizedType, x: float, y: float) -> float:
    body, rng = type.body, block.rng
    side, x = body * rng.uniform(2, 2.8), x + body
    count = min(rng.randint(3, 20), int((block.width - x) / side))
    top, bottom = y - side * 0.4, y + side * 0.5
    for cell in range(count + 1 if count > 0 else 0):
        block.stroke((x + cell * side, top, x + cell * side, bottom), 1.5)
    for level in (top, bottom) if count > 0 else ():
        block.stroke((x, level, x + count * side, level), 1.5)
    first = len(block.lines)
    for cell in range(rng.randint(0, count) if count > 0 and rng.random() < 0.5 else 0):
        row = block.number(type, side * 0.8, short=True)
        block.write(type, row, x + (cell + 0.5) * side - length(type, row, 0) / 2, y, 0)
    if filled := block.lines[first:]:
        block.lines[first:] = [filled[0]._replace(x1=filled[-1].x1)]
    return body


def _choices(block: Block, type: SizedType, x: float, y: float) -> float:
    body, rng = type.body, block.rng
    kind, side, gap = (
        rng.choice(("box", "box", "ring")),
        body * rng.uniform(1.2, 2.1),
        body * rng.uniform(0.4, 1.5),
    )
    for _ in range(rng.randint(1, 5)):
        block.box(x + body, y, side, kind)
        x += body + side + gap
        x = block.write(
            type, block.words(type, block.width - x, 0.6 * body, rng.randint(1, 2)), x, y, 0.6 * body
        )
        x += body * rng.uniform(1, 5)
    return 0


def _far_value(block: Block, type: SizedType, x: float, y: float) -> float:
    rng, space = block.rng, 0.6 * type.body
    room = block.width - x - 6 * type.body
    row = block.number(type, room) if rng.random() < 0.5 else block.words(type, room, space, 3)
    spare = room - length(type, row, space)
    block.write(type, row, x + 6 * type.body + spare * rng.choice((1, 1, rng.random())), y, space)
    return 0


def _code(block: Block, type: SizedType, x: float, y: float) -> float:
    """A barcode with its digits below, a QR code or a signature."""
    body, rng = type.body, block.rng
    x, top = x + 2 * body, y - body
    if (kind := rng.random()) < 0.55:
        mask = figures.barcode(body * rng.uniform(14, 40), body * rng.uniform(2, 9), rng)
        level = top + len(mask) + body * rng.uniform(0.7, 1.5)
        row = [n for _ in range(4) for n in block.number(type, mask.shape[1] / 4.5)]
        if level < block.height - body:
            block.write(type, row, x + (mask.shape[1] - length(type, row, body / 4)) / 2, level, body / 4)
    elif kind < 0.8:
        cells = figures.clouds((rng.randint(21, 45),) * 2, 1, rng) > 0
        side = round(body * rng.uniform(6, 18))
        mask = cv2.resize(cells * np.uint8(255), (side, side), interpolation=cv2.INTER_NEAREST)
    else:
        mask = figures.signature(body * rng.uniform(0.8, 1.6), rng)
    block.paste(mask, x, top)
    return len(mask) + body


def labels(block: Block, stock: Stock, body: float) -> None:
    """A few words and numbers far apart, as on a map, a diagram or a nearly empty page."""
    rng = block.rng
    type = sized(stock, rng.choice(("text", "text", "display", "hand")), body, rng)
    setting = rng.choices(("plain", "framed", "reversed"), (6, 2, 2))[0]
    y = type.extent * 0.7 + rng.uniform(0, 0.4) * block.height
    while y < block.height - type.extent * 0.6:
        x = rng.uniform(0, 0.8) * block.width
        while x < block.width:
            if rng.random() < 0.3:
                row = block.number(type, block.width - x, rng.random() < 0.6)
            else:
                row = block.words(type, block.width - x, 0.7 * body, rng.randint(1, 3))
            end = block.write(type, row, x, y, 0.7 * body)
            area = x - body, y - type.extent * 0.65, end + body, y + type.extent * 0.65
            if row and setting == "framed":
                left, top, right, bottom = map(round, area)
                cv2.rectangle(block.ink, (left, top), (right, bottom), 255, 1)
            elif row and setting == "reversed":
                block.reverse(area)
            x = end + 7 * body + rng.uniform(0, 1) * block.width
        y += type.extent * 1.4 + rng.uniform(0, 12) * body


def marks(block: Block, stock: Stock, body: float) -> None:
    """Ornaments, codes and other marks that are no writing."""
    rng = block.rng
    for _ in range(rng.randint(1, 6)):
        scale = log_uniform(rng, 0.5, 3)
        mask = cv2.resize(draw_marks(rng), None, fx=scale, fy=scale)
        block.paste(mask, rng.uniform(-0.2, 0.8) * block.width, rng.uniform(-0.1, 0.9) * block.height)
