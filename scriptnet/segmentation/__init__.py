"""Finds the lines and words of a page, with OpenCV and numpy alone."""

from scriptnet.arrays import Grey
from scriptnet.errors import UsageError
from scriptnet.results import Level
from scriptnet.segmentation.ink.binarise import binarise_crop
from scriptnet.segmentation.mapped import segment_regions
from scriptnet.segmentation.page import segment_page
from scriptnet.segmentation.single import plain_word, segment_single
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.values import Layout, LineSegment, Proposal, Segment

__all__ = [
    "GENEROUS",
    "STRICT",
    "Layout",
    "LineSegment",
    "Proposal",
    "Segment",
    "Steps",
    "binarise_crop",
    "segment",
    "segment_regions",
]

STRICT, GENEROUS = Steps(), Steps(generous=True)


def segment(
    grey: Grey,
    level: Level = "page",
    rotation: int | None = None,
    steps: Steps = STRICT,
) -> Layout:
    """Find the lines and words of a grey image, or only the words of a line, or trim one word.

    A page is taken as one region. `rotation` is the clockwise quarter-turn that makes the image upright;
    without it, the direction of the lines chooses between 0 and 90. Too many marks raise `InputError`.
    """
    if rotation not in (None, 0, 90, 180, 270):
        raise UsageError(f"rotation must be 0, 90, 180 or 270, not {rotation!r}")
    if level not in ("page", "line", "word"):
        raise UsageError(f"level must be page, line or word, not {level!r}")
    if min(grey.shape) < 3:
        return Layout(rotation or 0, 0.0, ())
    if level == "page":
        return segment_page(grey, rotation, steps)
    if level == "word" and not rotation and (layout := plain_word(grey)):
        return layout
    return segment_single(grey, level, rotation, steps)
