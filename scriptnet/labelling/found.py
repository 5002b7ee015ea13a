"""The words of a page, with a method's verdicts on them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from scriptnet.arrays import Floats, Ints, Mask, quantile
from scriptnet.methods.protocol import Verdicts
from scriptnet.records import record
from scriptnet.results import Box
from scriptnet.segmentation import Layout, Segment


@record
class FoundWords:
    """One row for each word, line by line; `rotations` are those after which their lines run across."""

    boxes: Ints
    lines: Ints
    rotations: Ints
    vertical: Mask  # whether its letters are upright, though its line runs down
    sizes: Floats  # the amount of text
    crops: NDArray[np.object_]  # of functions that cut each word out
    verdicts: Verdicts

    @classmethod
    def of(cls, layout: Layout, words: Sequence[Segment], lines: Ints, verdicts: Verdicts) -> "FoundWords":
        count = len(words)
        boxes = np.array([word.box for word in words], np.intp).reshape(-1, 4)
        length, height = (boxes[:, 2:] - boxes[:, :2]).clip(min=1).T[:: -1 if layout.rotation % 180 else 1]
        # A word's length in heights, whatever the size of its type.
        sizes = length / np.maximum(height, quantile(height) if count else 1)
        crops = np.array([word.crop for word in words], object)
        rotations, vertical = np.full(count, layout.rotation), np.full(count, layout.vertical)
        return cls(boxes, lines, rotations, vertical, sizes, crops, verdicts)

    @classmethod
    def join(cls, parts: Sequence["FoundWords"]) -> "FoundWords":
        parts = [part for part in parts if len(part)] or parts[:1]
        if len(parts) == 1:
            return parts[0]
        firsts = np.cumsum([0, *(part.lines.max() + 1 for part in parts)])
        parts = [replace(part, lines=part.lines + first) for part, first in zip(parts, firsts, strict=False)]
        names = [name for name in vars(parts[0]) if name != "verdicts"]
        columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        return cls(**columns, verdicts=Verdicts.join([part.verdicts for part in parts]))

    def __len__(self) -> int:
        return len(self.boxes)

    def where(self, keep: Mask) -> "FoundWords":
        if keep.all():
            return self
        rows = np.flatnonzero(keep)
        columns = {name: column[rows] for name, column in vars(self).items() if name != "verdicts"}
        return FoundWords(**columns, verdicts=self.verdicts.take(rows))


@record
class PageText:
    """All that was found on a page. `sureness` is that of its turn."""

    found: FoundWords
    rotation: int
    skew: float
    sureness: float | None = None
    unread: tuple[Box, ...] = ()  # writing that got no words
    rules: tuple[tuple[float, float, float, float], ...] = ()  # the two ends of each ruled line
