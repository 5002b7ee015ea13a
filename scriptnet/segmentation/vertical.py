"""Sets the letters of a vertical line of Han, Japanese or Korean side by side, as the methods expect them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.segmentation.values import Layout, LineSegment, Segment

_PITCH = 0.75, 1.35  # of a column's width: where the cut after a letter may lie


def as_vertical(layout: Layout) -> Layout:
    """`layout` is of columns turned by 270 degrees, so that their letters lie on their sides."""

    def stood_up(segment: Segment) -> Callable[[], Grey]:
        return partial(_cut, segment.crop)

    lines = tuple(
        LineSegment(line.box, stood_up(line), tuple(Segment(word.box, stood_up(word)) for word in line.words))
        for line in layout.lines
    )
    return replace(layout, lines=lines, vertical=True)


def _cut(crop: Callable[[], Grey]) -> Grey:
    return side_by_side(crop())


def side_by_side(column: Grey) -> Grey:
    """Letters are about square, so each ends at the lightest row near a width further on."""
    width, length = column.shape
    lightness = cv2.blur(column.mean(axis=0, keepdims=True), (3, 1))[0]
    cuts = [0]
    while cuts[-1] + _PITCH[1] * width < length:
        first, last = (cuts[-1] + max(round(share * width), 1) for share in _PITCH)
        off_pitch = np.abs(np.arange(first, last) - cuts[-1] - width) / width
        cuts.append(first + int((lightness[first:last] - off_pitch).argmax()))
    letters = [
        np.rot90(column[:, start:end], -1) for start, end in zip(cuts, [*cuts[1:], length], strict=True)
    ]
    row = np.full((max(map(len, letters)), width * len(letters)), 255, np.uint8)
    for number, letter in enumerate(letters):
        top = (len(row) - len(letter)) // 2
        row[top : top + len(letter), number * width : (number + 1) * width] = letter
    return row
