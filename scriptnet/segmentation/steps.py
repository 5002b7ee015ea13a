"""The interchangeable steps of segmentation, by name."""

from collections.abc import Callable

from scriptnet.arrays import Floats, Ints
from scriptnet.records import record
from scriptnet.segmentation.ink.binarise import binarise
from scriptnet.segmentation.ink.binarised import Binariser
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.layout.lines import ridge_lines
from scriptnet.segmentation.layout.words import find_words, gap_words


@record
class Steps:
    """If `generous`, geometry leaves unclear gaps open and doubtful marks in, for a network to judge."""

    binarise: Binariser = binarise
    lines: Callable[[Marks, float, Floats], Ints] = ridge_lines
    words: Callable[[Marks, Ints, Floats], Ints] = gap_words
    generous: bool = False
    pixels: int = 330_000  # a page's regions are segmented at a finer scale for as long as they fit in these

    def find_words(self, marks: Marks, line: Ints, sizes: Floats) -> tuple[Ints, Floats]:
        """The word of each run, and the width of a space beside each mark."""
        return (
            find_words(marks, line, sizes, True) if self.generous else (self.words(marks, line, sizes), sizes)
        )
