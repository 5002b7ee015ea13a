"""From a page to its parts: the map, its regions, and a segmenter for those that share a turn."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING

from scriptnet.arrays import Colour, Grey
from scriptnet.pyramid import Pyramid
from scriptnet.reading.scan import Scan
from scriptnet.regions.grouping import by_direction, find_regions
from scriptnet.regions.mapping import MappedPage, map_page
from scriptnet.regions.texture import is_noise
from scriptnet.results import Level
from scriptnet.segmentation import STRICT, Layout, Steps, segment, segment_regions

if TYPE_CHECKING:
    from scriptnet.regions.network import MapNetwork

# Lays out some text at a quarter-turn, or from None at the one that the direction of its lines suggests.
Segmenter = Callable[[int | None], Layout]


def cut(scan: Scan, level: Level, rotation: int | None, text_map: "MapNetwork | None") -> Layout:
    """The lines and words that geometry alone finds: the same crops for every method."""
    if level != "page" or text_map is None:
        return segment(scan.grey, level, rotation)
    main, *others = segmenters(scan.grey, scan.colour, text_map, STRICT)[1]
    layout = main(rotation)
    return replace(layout, lines=layout.lines + tuple(line for part in others for line in part(None).lines))


def segmenters(
    grey: Grey,
    colour: Callable[[], Colour | None],
    network: "MapNetwork | None",
    steps: Steps,
    step: float | None = None,
) -> tuple[MappedPage | None, list[Segmenter]]:
    """The page's map, and a segmenter for each part that has a turn of its own; the main part comes first."""
    if is_noise(grey):
        return None, [lambda rotation: Layout(rotation or 0, 0.0, ())]
    if network is None:
        return None, [partial(segment, grey, "page", steps=steps)]
    page = Pyramid(grey)
    text_map = map_page(page, network, step)
    parts, colour = by_direction(find_regions(text_map.cores)), cache(colour)
    return text_map, [partial(segment_regions, page, part, steps=steps, colour=colour) for part in parts]
