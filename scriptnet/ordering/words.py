"""The order of the words in a line that mixes directions."""

from collections.abc import Sequence
from itertools import groupby

from scriptnet.results import Word
from scriptnet.scripts import COMMON, UNKNOWN, describe


def direction_of(script: str, other: str | None = None) -> int:
    """1 for a script that runs to the right, -1 to the left, and 0 for numerals."""
    script = other if script == UNKNOWN and other else script
    return 0 if script == COMMON else -1 if describe(script).right_to_left else 1


def logical_order(directions: Sequence[int], base: int) -> list[int]:
    """The places, from the left, in the order in which a line of direction `base` is read.

    A run in the other direction, such as English in Urdu, keeps its own order, with the numbers inside it.
    """
    places = list(range(len(directions)))[::base]
    against = [directions[place] == -base for place in places]
    last = None
    for n, place in enumerate(places):
        if against[n] and last is not None:
            against[last:n] = [True] * (n - last)
        if directions[place]:
            last = n if against[n] else None
    runs = groupby(zip(against, places, strict=True), lambda pair: pair[0])
    return [place for turned, run in runs for _, place in list(run)[:: -1 if turned else 1]]


def order_words(words: Sequence[Word], line_script: str) -> tuple[Word, ...]:
    """Words given from the left, in reading order."""
    directions = [direction_of(word.script, word.other) for word in words]
    return tuple(words[place] for place in logical_order(directions, direction_of(line_script) or 1))
