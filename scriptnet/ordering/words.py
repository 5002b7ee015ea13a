"""Segmentation reads left to right. Once scripts are known, this mends the order for Arabic."""

from collections.abc import Sequence
from itertools import groupby
from typing import Protocol, TypeVar

import numpy as np

from scriptnet.arrays import upright
from scriptnet.results import Line
from scriptnet.scripts import COMMON, describe


class _HasScript(Protocol):
    @property
    def script(self) -> str: ...


Word = TypeVar("Word", bound=_HasScript)


def order_words(words: Sequence[Word], line_script: str) -> tuple[Word, ...]:
    """A run in the other direction, such as an English phrase in an Urdu line, keeps its own order."""
    backwards = describe(line_script).right_to_left

    def goes_against(word: Word) -> bool:
        return (
            word.script != COMMON
            and describe(getattr(word, "other", None) or word.script).right_to_left != backwards
        )

    ordered: list[Word] = []
    for against, run in groupby(reversed(words) if backwards else words, goes_against):
        ordered += list(run)[:: -1 if against else 1]
    return tuple(ordered)


def order_blocks(lines: Sequence[Line], rotation: int) -> tuple[Line, ...]:
    """The lines of a right-to-left page: columns that stand side by side change places."""
    # A band is a row of columns, and a column is the blocks that were read one under another.
    bands: list[list[list[Line]]] = []
    for _, group in groupby(lines, lambda line: line.block):
        block = list(group)
        left, top, right, _ = _extent(block, rotation)
        if not bands:
            bands.append([block])
            continue
        last_left, _, last_right, last_bottom = _extent(bands[-1][-1], rotation)
        if left >= last_right and top < last_bottom:
            bands[-1].append(block)
        elif len(bands[-1]) > 1 and left >= _extent(bands[-1][-2], rotation)[2] and right > last_left:
            bands[-1][-1] += block
        else:
            bands.append([block])
    return tuple(line for band in bands for column in reversed(band) for line in column)


def _extent(lines: Sequence[Line], rotation: int) -> tuple[int, int, int, int]:
    """The box around lines on the upright page, but for a shift."""
    lefts, tops, rights, bottoms = zip(*(line.box for line in lines), strict=True)
    box = np.array([[min(lefts), min(tops), max(rights), max(bottoms)]])
    left, top, right, bottom = upright(box, rotation)[0].tolist()
    return left, top, right, bottom
