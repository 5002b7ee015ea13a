"""The shapes that several formats derive from a page."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.scripts import COMMON


@dataclass(frozen=True, kw_only=True)
class Block(Label):
    """Consecutive lines of one column or paragraph, with the script and style of most of them."""

    box: Box
    lines: tuple[Line, ...]


def blocks(page: Page) -> list[Block]:
    return [_block(tuple(lines)) for _, lines in groupby(page.lines, key=lambda line: line.block)]


def finest(lines: Iterable[Line]) -> list[Word | Line]:
    """The words, with a line standing in where it has none."""
    return [part for line in lines for part in line.words or (line,)]


def enclosing(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def upright_box(box: Box, page: Page) -> tuple[float, float, float, float]:
    """Where a box lies once the page is turned upright, in fractions of that page's sides."""
    left, top, right, bottom = (
        edge / side for edge, side in zip(box, (page.width, page.height) * 2, strict=True)
    )
    for _ in range(page.rotation // 90):
        left, top, right, bottom = 1 - bottom, left, 1 - top, right
    return left, top, right, bottom


def tilt(page: Page) -> float:
    """The whole clockwise turn that levels the page, above -180 and up to 180 degrees."""
    return round(180 - (180 - round(page.rotation + page.skew, 2)) % 360, 2)


def _block(lines: tuple[Line, ...]) -> Block:
    lengths: Counter[str] = Counter()
    for part in finest(lines):
        left, top, right, bottom = part.box
        lengths[part.script] += 0 if part.script == COMMON else max(right - left, bottom - top)
    style = Counter(line.style for line in lines).most_common(1)[0][0]
    box = enclosing(line.box for line in lines)
    return Block(script=lengths.most_common(1)[0][0], style=style, box=box, lines=lines)
