"""What segmentation hands to the classifiers."""

from collections.abc import Callable

from scriptnet.arrays import Floats, Grey
from scriptnet.records import record
from scriptnet.results import Box


@record
class Segment:
    """A word. `box` is in the pixels of the image that was segmented, before any turning.

    `crop()` cuts it out on demand: upright, level, dark ink on paper flattened to white, with the
    grey of the strokes kept, a margin of about two pixels, and other lines' ink wiped.
    """

    box: Box
    crop: Callable[[], Grey]


@record
class Proposal(Segment):
    """What may be a word, several words, or no writing at all."""

    frame: Callable[[], Floats]  # the affine map from the crop's pixels to the image's
    space: float  # the width from which geometry alone would take a gap for a space, in the crop's pixels
    widest_gap: float  # against that
    support: float  # from 0 to 1: how far the map, or else its shape, says that it is writing


@record
class LineSegment(Segment):
    """A line, with at least one word; words run left to right on the upright page."""

    words: tuple[Segment, ...]


@record
class Layout:
    """Lines, in no order, that are upright once turned clockwise by `rotation` and then by `skew`."""

    rotation: int
    skew: float
    lines: tuple[LineSegment, ...]
    vertical: bool = False  # whether the lines run down the page with their letters upright
    large_letters: tuple[tuple[Box, float], ...] = ()  # each with the height of the letters around it
