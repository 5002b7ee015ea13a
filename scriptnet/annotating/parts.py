"""What the three formats have in common: pages of regions, lines and words, each with a place."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from scriptnet.annotating import limits
from scriptnet.annotating.parsing import Element
from scriptnet.arrays import Floats
from scriptnet.errors import InputError
from scriptnet.results import Label, Level
from scriptnet.scripts import NO_TEXT
from scriptnet.segmentation.given import corners

_LARGEST = 1e9
_SEPARATORS = str.maketrans(",()", "   ")
_UNLABELLED = Label(script=NO_TEXT)


@dataclass(eq=False, slots=True)
class Part:
    """`level` is what it holds: `page` for a region, None where only its ink can tell."""

    element: Element
    level: Level | None
    outline: Floats | None = None
    baseline: Floats | None = None
    children: list["Part"] = field(default_factory=list)
    label: Label = _UNLABELLED
    second: str | None = None  # the script of most of its other text

    def walk(self) -> Iterator["Part"]:
        waiting = [self]
        while waiting:
            yield (part := waiting.pop())
            waiting += part.children[::-1]


@dataclass(frozen=True)
class LayoutPage:
    """`size` and all places are in the layout's units: pixels, unless `units_an_inch` is set."""

    part: Part
    image: str
    number: int | None = None  # its page in the document, from 1
    size: tuple[float, float] | None = None
    units_an_inch: float | None = None


class LayoutFile(Protocol):
    pages: list[LayoutPage]

    def stated(self, element: Element) -> str | None:
        """The script that the file names on this very element."""

    def other(self, element: Element) -> str | None:
        """The code that `scriptnet identify` gave beside `Zzzz`."""

    def mark(self, keep: bool) -> None:
        """Put each part's label in the markup; with `keep`, only where it names no script."""


def page_part(page: Element, content: Iterable[Element], read: Callable[[Element], Part | None]) -> Part:
    """A page with the parts in `content`, looking through whatever `read` does not know."""
    whole, count = Part(page, "page"), 0
    waiting = [(whole, iter(content))]
    while waiting:
        parent, elements = waiting[-1]
        if (element := next(elements, None)) is None:
            waiting.pop()
            continue
        if part := read(element):
            parent.children.append(part)
            if (count := count + 1) > limits.MAX_PAGE_PARTS:
                raise limits.exceeded(limits.MAX_PAGE_PARTS, f"regions, lines and words in its {page}")
        if element.children:
            waiting.append((part or parent, iter(element.children)))
    return whole


def numbers(text: str, element: Element) -> list[float]:
    written = text.translate(_SEPARATORS).split(maxsplit=2 * limits.MAX_POINTS)
    if len(written) > 2 * limits.MAX_POINTS:
        raise limits.exceeded(limits.MAX_POINTS, f"points in {element}")
    try:
        values = list(map(float, written))
    except ValueError:
        values = [np.nan]
    if not all(abs(value) < _LARGEST for value in values):
        raise InputError(f"has {text[:40]!r} where {element} needs numbers")
    return values


def points(text: str, element: Element) -> Floats | None:
    values = numbers(text, element)
    if len(values) % 2:
        raise InputError(f"has an x without a y in the points of {element}")
    return np.reshape(values, (-1, 2)) if len(values) >= 4 else None


def outline(text: str, element: Element) -> Floats | None:
    """Two points are the corners of a box."""
    found = points(text, element)
    return corners(found.ravel().tolist()) if found is not None and len(found) == 2 else found


def size(width: str, height: str, element: Element) -> tuple[float, float] | None:
    sides = numbers(f"{width} {height}", element)
    return (sides[0], sides[1]) if len(sides) == 2 and min(sides) > 0 else None


def whole_number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"\s*\d{1,9}\s*", text) else None
