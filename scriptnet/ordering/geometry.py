"""The level frame in which ordering works, and the searches that its steps share."""

import math

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask, quantile, ranges
from scriptnet.records import record

_STEEP = 32  # degrees; beyond this, a word's box says too little about its height
_HEIGHT_LESS_SPACE = 0.65  # a word's height less the space after it, against its height


@record
class Spans:
    """Words or lines in a frame where text runs level, towards greater x. `y` is the middle."""

    left: Floats
    right: Floats
    y: Floats
    height: Floats

    def __len__(self) -> int:
        return len(self.left)

    def take(self, rows: Ints | slice) -> "Spans":
        return Spans(self.left[rows], self.right[rows], self.y[rows], self.height[rows])


@record
class Frame:
    """The image turned clockwise by `rotation` and `skew` degrees, and mirrored if text runs leftwards."""

    rotation: int
    skew: float
    mirrored: bool = False

    def points(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        angle = math.radians(self.rotation + self.skew)
        cos, sin = round(math.cos(angle), 12), round(math.sin(angle), 12)
        return (y * sin - x * cos if self.mirrored else x * cos - y * sin), x * sin + y * cos

    def words(self, boxes: Ints, lines: Ints) -> Spans:
        """The level words that these upright boxes were drawn round."""
        left, top, right, bottom = boxes.T
        x, y = self.points((left + right) / 2, (top + bottom) / 2)
        wide, tall = (bottom - top, right - left) if self.rotation % 180 else (right - left, bottom - top)
        cos, sin = math.cos(math.radians(self.skew)), abs(math.sin(math.radians(self.skew)))
        both = (wide + tall) / (cos + sin)  # length and height together
        if abs(self.skew) < _STEEP:
            height = (both - (wide - tall) / (cos - sin)) / 2
        else:
            # Neighbours would overlap by a height less a space, if they were as long as `both`.
            excess = ((both[1:] + both[:-1]) / 2 - np.abs(np.diff(x)))[lines[1:] == lines[:-1]]
            typical = quantile(excess) / _HEIGHT_LESS_SPACE if len(excess) else quantile(both) / 4
            height = np.minimum(max(typical, quantile(both) / 8), both * 0.6)
        half = np.maximum(both - height, 1) / 2
        return Spans(x - half, x + half, y, np.maximum(height, np.maximum(both / 30, 1)))


class RuledLines:
    """Ruled lines that run one way. Each row of `ends` is (along, across) for one end and then the other."""

    def __init__(self, ends: Floats, step: float) -> None:
        self._step = step
        self._places = np.empty(0, complex)
        if len(ends):
            ends = np.where(ends[:, :1] > ends[:, 2:3], ends[:, (2, 3, 0, 1)], ends)
            start, across, end, last = ends.T
            rule, band = ranges(np.rint(start / step).astype(int), np.rint(end / step).astype(int) + 1)
            slope = (last - across) / np.maximum(end - start, 1)
            # Complex numbers sort by their real part first: here by band, and then across it.
            self._places = np.sort(band + 1j * (across[rule] + (band * step - start[rule]) * slope[rule]))

    def __bool__(self) -> bool:
        return bool(len(self._places))

    def between(self, along: Floats, start: Floats, end: Floats) -> Mask:
        """Whether a rule passes each place `along` between `start` and `end`."""
        band = np.rint(along / self._step)
        return self._places.searchsorted(band + 1j * start) < self._places.searchsorted(band + 1j * end)


def level_rules(ends: Floats, frame: Frame, step: float) -> tuple[RuledLines, RuledLines]:
    """The rules that run across the frame, and those that run down it."""
    if not len(ends):
        return RuledLines(ends, step), RuledLines(ends, step)
    x, y = frame.points(ends[:, ::2], ends[:, 1::2])
    down = np.abs(y[:, 1] - y[:, 0]) > np.abs(x[:, 1] - x[:, 0])
    return (
        RuledLines(np.stack((x, y), axis=2).reshape(-1, 4)[~down], step),
        RuledLines(np.stack((y, x), axis=2).reshape(-1, 4)[down], step),
    )


def chain_heads(count: int, earlier: Ints, later: Ints) -> Ints:
    """For each of `count` things, the first of the chain that these links put it in."""
    heads = np.arange(count)
    heads[later] = earlier
    for _ in range(len(later).bit_length()):
        heads = heads[heads]
    return heads


def firsts(groups: Ints) -> Ints:
    """Where each run of equal numbers starts."""
    changes = np.ones(len(groups), bool)
    changes[1:] = groups[1:] != groups[:-1]
    return changes.nonzero()[0]
