"""What segmentation hands to the classifiers."""

from collections.abc import Callable
from dataclasses import dataclass

from scriptnet.arrays import Grey
from scriptnet.results import Box


@dataclass(frozen=True)
class Region:
    """A word. `box` is in the pixels of the image that was segmented, before any turning.

    `crop()` cuts it out on demand: upright, level, dark ink on paper flattened to white, with the
    grey of the strokes kept, a margin of about two pixels, and other lines' ink wiped.
    """

    box: Box
    crop: Callable[[], Grey]


@dataclass(frozen=True)
class LineRegion(Region):
    """A line, with at least one word; words run left to right on the upright page."""

    block: int
    words: tuple[Region, ...]


@dataclass(frozen=True)
class Layout:
    """Lines in reading order, after turning clockwise by `rotation` and then by `skew` degrees."""

    rotation: int
    skew: float
    lines: tuple[LineRegion, ...]
