"""Orders stacks of lines by cutting the page along its white strips, across and down in turn."""

from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise
from operator import attrgetter

import numpy as np

from scriptnet.arrays import Mask
from scriptnet.ordering.bands import Band, bands_of, columns_of, covered_by, lines_in, stacks_in
from scriptnet.ordering.geometry import RuledLines
from scriptnet.ordering.lines import Lines
from scriptnet.ordering.sections import BREAK, HEADLINE, sections_of
from scriptnet.ordering.stacks import Stack
from scriptnet.ordering.tables import Columns, Passage

# Lengths are in heights of the page's usual words.
_HEAD = 1.0  # the least white under a running head
_FACING = 3.5  # the least white between facing pages
_INTO_LINE = 0.35  # how far into a line's box the rule next to it may lie
_DEEPEST = 24  # cuts within cuts; what is still tangled then is read from the top

Pieces = list[list[Stack]]


class PageCutter:
    def __init__(self, lines: Lines, rules: RuledLines, size: float) -> None:
        """`rules` run across, and `size` is the height of the page's usual words."""
        self._lines, self._rules, self._size = lines, rules, size

    def passages(self, stacks: list[Stack], depth: int = 0) -> Iterator[Passage]:
        if len(stacks) == 1 or depth > _DEEPEST:
            yield from (Passage([stack.lines]) for stack in sorted(stacks, key=attrgetter("top")))
            return
        bands = bands_of(stacks)
        pieces = sections_of(bands, self._size)
        if len(pieces) == 1 and len(columns := columns_of(pieces[0])) == 1:
            pieces = _least_overlap(stacks)
        elif len(pieces) == 1:
            table = Columns(self._lines, [lines_in(column) for column in columns], self._rules)
            if (parted := table.parted()).any():
                cut = self._cut_across(bands)
                pieces = [stacks_in(bands[:cut]), stacks_in(bands[cut:])] if cut else _apart(columns, parted)
            elif table.is_table or len(pieces := _round_outliers(bands, columns)) == 1:
                yield from table.passages()
                return
        for piece in pieces:
            yield from self.passages(piece, depth + 1)

    def _cut_across(self, bands: list[Band]) -> int:
        """The band above which columns are cut before they are parted, for a head, a foot or a rule; or 0."""
        if len(bands) == 1:
            return 0
        if self._has_head(bands):
            return 1
        if bands[-1].is_one_line and bands[-1].top - bands[-2].bottom > BREAK * self._size:
            return len(bands) - 1
        if not self._rules:
            return 0
        first, second, *_, last = *(covered := covered_by(stacks_in(bands))), covered[-1]
        places = np.array([sum(first), first[1] + second[0], sum(last)])[:, None] / 2
        upper, lower = np.array([(a.bottom, b.top) for a, b in pairwise(bands)]).T
        reach = _INTO_LINE * self._size
        ruled = np.flatnonzero(self._rules.between(places, upper - reach, lower + reach).all(axis=0))
        return int(ruled[len(ruled) // 2]) + 1 if len(ruled) else 0

    def _has_head(self, bands: list[Band]) -> bool:
        head, size = bands[0], self._size
        if not head.is_one_line or len(head.covered) == 1:
            return False
        rest = covered_by(stacks_in(bands[1:]))
        if rest[-1][1] < head.covered[-1][0]:  # a date or a number with nothing under it
            return True
        return (
            bands[1].top - head.bottom > _HEAD * size
            and not bands[1].runs_on()
            and all(stack.height < HEADLINE * size for stack in head.stacks)
            and all(b[0] - a[1] < _FACING * size for a, b in pairwise(rest))  # facing pages have a head each
        )


def _apart(columns: Pieces, parted: Mask) -> Pieces:
    edges = [0, *(parted.nonzero()[0] + 1).tolist(), len(columns)]
    return [[stack for column in columns[start:end] for stack in column] for start, end in pairwise(edges)]


def _round_outliers(bands: list[Band], columns: Pieces) -> Pieces:
    """Runs of the bands that lie within the fullest column, and of those with a word or two beside it."""
    fullest = {stack.lines[0] for stack in max(columns, key=lambda column: len(lines_in(column)))}
    runs = groupby(bands, lambda band: all(stack.lines[0] in fullest for stack in band.stacks))
    return [stacks_in(run) for _, run in runs]


def _least_overlap(stacks: list[Stack]) -> Pieces:
    """Two groups of stacks that no white strip parts, chosen to reach least far into each other."""
    best: tuple[float, list[Stack], int] = np.inf, stacks, 1
    for edges in (attrgetter("top", "bottom"), attrgetter("left", "right")):
        ranked = sorted(stacks, key=lambda stack: sum(edges(stack)))
        near, far = zip(*map(edges, ranked), strict=True)
        ends, starts = accumulate(far[:-1], max), reversed(list(accumulate(near[:0:-1], min)))
        overlap, at = min((a - b, n) for n, (a, b) in enumerate(zip(ends, starts, strict=True), 1))
        if overlap < best[0]:
            best = overlap, ranked, at
    _, ranked, at = best
    return [ranked[:at], ranked[at:]]
