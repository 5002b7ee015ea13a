"""The interchangeable steps of segmentation, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from scriptnet.arrays import Floats, Ints
from scriptnet.segmentation.ink.binarise import binarise
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.ink.sheet import Binariser
from scriptnet.segmentation.layout.lines import ridge_lines
from scriptnet.segmentation.layout.words import gap_words


@dataclass(frozen=True)
class Methods:
    binarise: Binariser = binarise
    lines: Callable[[Marks, float, Floats], Ints] = ridge_lines
    words: Callable[[Marks, Ints, Floats], Ints] = gap_words
