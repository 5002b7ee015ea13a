"""What the three formats have in common: pages of regions, lines and words, each with a place."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from scriptnet.annotating.markup import Element
from scriptnet.arrays import Floats
from scriptnet.errors import InputError
from scriptnet.results import Label, Level
from scriptnet.scripts import NO_TEXT
from scriptnet.segmentation.given import corners

_LARGEST = 1e9


@dataclass(eq=False)
class Part:
    """`level` is what it holds: `page` for a region, None where only its ink can tell."""

    element: Element
    level: Level | None
    outline: Floats | None = None
    baseline: Floats | None = None
    children: list["Part"] = field(default_factory=list)
    label: Label = field(default_factory=lambda: Label(script=NO_TEXT))
    second: str | None = None  # the script of most of its other text

    def walk(self) -> Iterator["Part"]:
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class Sheet:
    """One page of a layout. `size` and all places are in its units: pixels, unless `units_an_inch` is set."""

    part: Part
    image: str
    number: int | None = None  # its page in an image file of several
    size: tuple[float, float] | None = None
    units_an_inch: float | None = None


class Format(Protocol):
    sheets: list[Sheet]

    def mark(self, keep: bool) -> None:
        """Put each part's label in the markup; with `keep`, only where it names no script."""


def parts_in(element: Element, read: Callable[[Element], Part | None]) -> list[Part]:
    """The parts below an element, looking through whatever `read` does not know."""
    parts = []
    for child in element.children:
        inner = parts_in(child, read)
        if part := read(child):
            part.children = inner
        parts += [part] if part else inner
    return parts


def numbers(text: str, element: Element) -> list[float]:
    try:
        values = [float(number) for number in re.findall(r"[^\s,()]+", text)]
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
