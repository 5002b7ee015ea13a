"""Runs the map over a page, at each scale that its letters need."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, weighted_quantile
from scriptnet.pyramid import Pyramid, halvings
from scriptnet.records import record
from scriptnet.regions.cores import Cores
from scriptnet.regions.merging import merged
from scriptnet.regions.network import MapNetwork
from scriptnet.regions.rules import find_rules
from scriptnet.regions.windows import lie_within, windows_around

FIRST_PIXELS = 300_000  # at this size the letters of a book page are about 6 pixels high
_MAX_FIRST_STEP = 8  # reduced further, the small print of a broadsheet would not show at all
# Letter heights in the mapped picture's pixels: the network parts lines and columns well between the first
# and the last, and a closer look aims at the second.
_LOWEST, _BEST, _HIGHEST = 3.8, 5.5, 16
_DISPLAY_STEP = 3  # from one look to the next smaller one
_DISPLAY_STRENGTH = 0.7  # the mean probability that a large core needs; people in photographs get less
_MIN_SIDE = 12  # pixels of a picture that can still show a word
_TINY, _TINY_STRENGTH = 5, 0.68  # pixels of the page, and the mean probability that such a core needs
_MIN_STEP = 0.5  # enlarging further shows nothing new
_MAX_CLOSER_PIXELS = 12_000_000
_MIN_SMALL_TEXT = 4  # letter heights of length that are worth a closer look
_MOSTLY_SMALL = 0.3  # of the text; such a page may hold finer print still, so all of it is looked at
# Where the finer look is surer of so much of it, that look has the line. A closer one may see only a part.
_DISPLAY_SAME_SHARE, _CLOSER_SAME_SHARE = 0.25, 0.7
_WINDOW_CELL = 16  # pixels of the first look; small print is looked at with one such cell around it


@record
class MappedPage:
    cores: Cores
    rules: Floats  # the two ends of each ruled line


def first_step(pixels: int) -> float:
    """How far a page of so many pixels is reduced for the first look."""
    return min(max((pixels / FIRST_PIXELS) ** 0.5, 1), _MAX_FIRST_STEP)


def map_page(page: Pyramid, network: MapNetwork, step: float | None = None) -> MappedPage:
    """An excerpt comes with the `step` of its page, and only its body text is wanted."""
    height, width = page.grey.shape
    whole, step = step is None, step or first_step(page.grey.size)
    first = _look(page, network, step, (0, 0, width, height))
    cores = _with_display_type(page, network, first.cores, step) if whole else first.cores
    small = cores.height < _LOWEST * step
    if cores.amount[small].sum() < _MIN_SMALL_TEXT or step <= _MIN_STEP:
        return MappedPage(cores, first.rules)
    windows = windows_around(cores.only(small), _WINDOW_CELL * step, width, height)
    if cores.amount[small].sum() > _MOSTLY_SMALL * cores.amount.sum():
        windows = np.array([(0, 0, width, height)])
    area = (windows[:, 2:] - windows[:, :2]).prod(axis=1).sum()
    closer = weighted_quantile(cores.height[small], cores.amount[small], 0.3) / _BEST
    closer = max(closer, _MIN_STEP, (area / _MAX_CLOSER_PIXELS) ** 0.5)
    looks = [_look(page, network, closer, window) for window in windows.tolist()]
    # The closer look has the last word on all that it saw whole, but for clear letters too large for it.
    large = (cores.height > _HIGHEST * closer) & (cores.strength > _DISPLAY_STRENGTH)
    cores = cores.only(large | ~lie_within(cores, windows))
    seen = Cores.join([look.cores for look in looks])
    # What is tiny and unsure is grain, or a screen of dots.
    legible = seen.only((seen.height > _TINY) | (seen.strength > _TINY_STRENGTH))
    cores = merged(cores, legible, _HIGHEST * closer, _CLOSER_SAME_SHARE)
    return MappedPage(cores, np.vstack([first.rules, *(look.rules for look in looks)]))


def _look(page: Pyramid, network: MapNetwork, step: float, window: tuple[int, int, int, int]) -> MappedPage:
    picture, corner = _reduced(page, step, window)
    output = network(picture)
    return MappedPage(Cores.of(output, step, corner), find_rules(output, step, corner))


def _reduced(page: Pyramid, step: float, window: tuple[int, int, int, int]) -> tuple[Grey, tuple[int, int]]:
    """Halving averages exactly and is fast; what is left over is too little to skip strokes."""
    factor = halvings(step * 1.1)
    left, top, right, bottom = (edge // factor for edge in window)
    picture = page.at(factor)[top : max(bottom, top + 1), left : max(right, left + 1)]
    scale = max(factor / step, 1 / min(picture.shape))
    return cv2.resize(picture, None, fx=scale, fy=scale), (left * factor, top * factor)


def _with_display_type(page: Pyramid, network: MapNetwork, cores: Cores, step: float) -> Cores:
    """Adds what only smaller looks show. Each costs a ninth of the one before."""
    height, width = page.grey.shape
    looks = 0
    while min(height, width) > _MIN_SIDE * _DISPLAY_STEP * step:
        limit, step = _HIGHEST * step, step * _DISPLAY_STEP
        if looks > 1 and len(cores) and cores.height.max() < limit:
            break
        looks += 1
        picture, corner = _reduced(page, step, (0, 0, width, height))
        output = network(picture)
        if (output.log_height[output.core[::2, ::2] > 0] > np.log(limit / step)).any():
            large = Cores.of(output, step, corner)
            large = large.only((large.strength > _DISPLAY_STRENGTH) & (large.height > limit))
            cores = merged(large, cores, limit, _DISPLAY_SAME_SHARE)
    return cores
