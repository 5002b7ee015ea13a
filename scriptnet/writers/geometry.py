"""The shapes that several formats derive from a page."""

from collections.abc import Iterable
from dataclasses import replace

from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.scripts import describe

# By EXIF orientation: a viewer turns the stored pixels clockwise by this much, and then may mirror them.
_EXIF_TURNS = {1: 0, 2: 0, 3: 180, 4: 180, 5: 90, 6: 90, 7: 270, 8: 270}
_EXIF_MIRRORED = (2, 4, 5, 7)


def rotation_of(line: Line, page: Page) -> int:
    return page.rotation if line.rotation is None else line.rotation


def reading_turn(line: Line, page: Page) -> int:
    """The clockwise turn after which a line lies across the page. A vertical one then starts at the left."""
    return (rotation_of(line, page) + 270 * line.vertical) % 360


def is_right_to_left(label: Label) -> bool:
    return describe(label.other or label.script).right_to_left


def as_stored(page: Page) -> Page:
    """The page in its file's own pixels, for tools that ignore EXIF orientation.

    No format can declare a mirror image, so of one the turns only bring the tops of the letters up.
    """
    if page.exif_orientation == 1:
        return page
    turn, mirrored = _EXIF_TURNS[page.exif_orientation], page.exif_orientation in _EXIF_MIRRORED
    sign = -1 if mirrored else 1

    def moved(box: Box) -> Box:
        left, top, right, bottom = box
        width, height = page.width, page.height
        if mirrored:
            left, right = width - right, width - left
        for _ in range(turn // 90):
            left, top, right, bottom = top, width - right, bottom, width - left
            width, height = height, width
        return left, top, right, bottom

    lines = tuple(
        replace(
            line,
            box=moved(line.box),
            words=tuple(replace(word, box=moved(word.box)) for word in line.words),
            rotation=None if line.rotation is None else (turn + sign * line.rotation) % 360,
        )
        for line in page.lines
    )
    width, height = (page.height, page.width) if turn % 180 else (page.width, page.height)
    return replace(
        page,
        width=width,
        height=height,
        exif_orientation=1,
        rotation=(turn + sign * page.rotation) % 360,
        skew=sign * page.skew,
        lines=lines,
        warnings=tuple(replace(warning, box=warning.box and moved(warning.box)) for warning in page.warnings),
    )


def finest(lines: Iterable[Line]) -> list[Word | Line]:
    """The words, with a line standing in where it has none."""
    return [part for line in lines for part in line.words or (line,)]


def finest_with_turns(page: Page) -> list[tuple[Word | Line, int]]:
    """Each with the clockwise turn that it still needs once the page is upright."""
    return [
        (part, (rotation_of(line, page) - page.rotation) % 360)
        for line in page.lines
        for part in finest([line])
    ]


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


def tilt(rotation: int, skew: float) -> float:
    """The whole clockwise turn that levels text, above -180 and up to 180 degrees."""
    return round(180 - (180 - round(rotation + skew, 2)) % 360, 2)
