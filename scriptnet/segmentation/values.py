"""What segmentation hands to the classifiers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from scriptnet.arrays import Floats, Grey
from scriptnet.results import Box

if TYPE_CHECKING:
    from scriptnet.segmentation.ink.sheet import Sheet


@dataclass(frozen=True)
class Segment:
    """A word. `box` is in the pixels of the image that was segmented, before any turning.

    `crop()` cuts it out on demand: upright, level, dark ink on paper flattened to white, with the
    grey of the strokes kept, a margin of about two pixels, and other lines' ink wiped.
    """

    box: Box
    crop: Callable[[], Grey]


@dataclass(frozen=True)
class Proposal(Segment):
    """What may be a word, several words, or no writing at all."""

    frame: Callable[[], Floats]  # the affine map from the crop's pixels to the image's
    space: float  # the width from which geometry alone would take a gap for a space, in the crop's pixels
    widest_gap: float  # against that
    doubted: bool  # whether it has the shape of dirt or a picture


@dataclass(frozen=True)
class LineSegment(Segment):
    """A line, with at least one word; words run left to right on the upright page."""

    block: int
    words: tuple[Segment, ...]


@dataclass(frozen=True)
class Layout:
    """Lines in reading order, after turning clockwise by `rotation` and then by `skew` degrees."""

    rotation: int
    skew: float
    lines: tuple[LineSegment, ...]
    sheet: "Sheet | None" = field(default=None, compare=False, repr=False)  # all the ink, used or not
    negative: bool = False  # whether the light tone was taken for the ink
