"""Orders stacks of lines by cutting the page along its white strips, across and down in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from operator import attrgetter

import numpy as np

from scriptnet.ordering.geometry import Rules
from scriptnet.ordering.lines import Lines
from scriptnet.ordering.stacks import Stack
from scriptnet.ordering.tables import Columns

# Lengths are in heights of the page's usual words.
_HEADLINE = 1.3  # the least height of a headline's words
_LEADING = 1.5  # the most white between trimmed lines that belong together
_BREAK = 3.0  # white that parts columns from what stands above or below just one of them
_DEEPEST = 48  # cuts within cuts; what is still tangled then is read from the top

Extent = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """Lines in reading order: one list of them, or one for each row of a table."""

    rows: list[list[int]]
    is_table: bool = False


class _Band:
    """Stacks between two white strips across. `covered` is what they cover from side to side."""

    def __init__(self, stacks: list[Stack]) -> None:
        self.stacks = stacks
        self.top, self.bottom = stacks[0].top, max(stack.bottom for stack in stacks)
        self.covered = _merged([(stack.left, stack.right) for stack in stacks])

    @property
    def depth(self) -> float:
        """About how many lines deep it is."""
        return (self.bottom - self.top) / max(stack.height for stack in self.stacks)


class Cutter:
    def __init__(self, lines: Lines, rules: Rules, size: float) -> None:
        """`rules` run across, and `size` is the height of the page's usual words."""
        self._lines, self._rules, self._size = lines, rules, size

    def parts(self, stacks: list[Stack], depth: int = 0) -> Iterator[Part]:
        if len(stacks) == 1 or depth > _DEEPEST:
            yield from (Part([stack.lines]) for stack in sorted(stacks, key=attrgetter("top")))
            return
        bands = [_Band(group) for group in _split(stacks, down=False)]
        pieces = [_stacks(section) for section in self._sections(bands)]
        if len(pieces) == 1 and len(columns := _split(stacks, down=True)) > 1:
            table = Columns(self._lines, [_lines(column) for column in columns], self._rules)
            parted = table.parted()
            if not parted.any():
                yield from _table(table.rows())
                return
            if cut := self._across_columns(bands):
                pieces = [_stacks(bands[:cut]), _stacks(bands[cut:])]
            else:
                edges = [0, *(parted.nonzero()[0] + 1).tolist(), len(columns)]
                pieces = [[stack for column in columns[a:b] for stack in column] for a, b in pairwise(edges)]
        elif len(pieces) == 1:
            pieces = _least_overlap(stacks)
        for piece in pieces:
            yield from self.parts(piece, depth + 1)

    def _sections(self, bands: list[_Band]) -> list[list[_Band]]:
        """Bands that share a gutter stay together, or columns would be cut wherever their blanks meet."""
        sections: list[list[_Band]] = []
        start = 0
        while start < len(bands):
            covered, end = bands[start].covered, start + 1
            while end < len(bands) and len(covered) > 1 and not self._opens_story(bands, end):
                if not (wider := _keeping_gutter(covered, bands[end].covered)):
                    break
                covered, end = wider, end + 1
            section = bands[start : self._end_of_columns(bands, start, end)]
            start += len(section)
            # A later column may start higher than the first, as it does beside a picture.
            reach = _LEADING
            while (
                len(covered) > 1 and sections and len(sections[-1]) == 1 and len(sections[-1][0].covered) == 1
            ):
                band = sections[-1][0]
                wider = _keeping_gutter(covered, band.covered)
                if not wider or section[0].top - band.bottom > reach * self._size:
                    break
                if reach == _LEADING and (band.covered[0][0] < covered[0][1] or self._is_headline(band)):
                    break
                covered, section, reach = wider, sections.pop() + section, _BREAK
            sections.append(section)
        return sections

    def _end_of_columns(self, bands: list[_Band], start: int, end: int) -> int:
        """Leaves out what only happens to lie under one column: a page number, or the next heading."""
        last = max(n for n in range(start, end) if n == start or len(bands[n].covered) > 1)
        for n in range(last + 1, end):
            white = (bands[n].top - bands[n - 1].bottom) / self._size
            if white > _BREAK or (white > _LEADING and n == end - 1 and bands[n].depth < 1.5):
                return n
        return end

    def _is_headline(self, band: _Band) -> bool:
        return len(band.covered) == 1 and all(s.height > _HEADLINE * self._size for s in band.stacks)

    def _opens_story(self, bands: list[_Band], at: int) -> bool:
        """Whether a headline stands alone, over columns that start level beneath it."""
        if not self._is_headline(bands[at]):
            return False
        below = next((band for band in bands[at + 1 : at + 4] if not self._is_headline(band)), None)
        if below is None:
            return False
        level = [(s.left, s.right) for s in below.stacks if s.top < below.top + _BREAK * self._size]
        return len(tops := _merged(level)) > 1 and len(tops) >= len(bands[at - 1].covered)

    def _across_columns(self, bands: list[_Band]) -> int:
        """Where to cut across columns before parting them: at a running head or foot, or a rule. Else 0."""
        if len(bands) == 1:
            return 0
        whites = [(lower.top - upper.bottom) / self._size for upper, lower in pairwise(bands)]
        if bands[0].depth < 1.5 and len(bands[0].covered) > 1:
            is_small = all(stack.height < _HEADLINE * self._size for stack in bands[0].stacks)
            rest = _merged([extent for band in bands[1:] for extent in band.covered])
            if (is_small and whites[0] > _LEADING) or rest[-1][1] < bands[0].covered[-1][0]:
                return 1
        if bands[-1].depth < 1.5 and whites[-1] > _BREAK:
            return len(bands) - 1
        if self._rules:
            covered = _merged([extent for band in bands for extent in band.covered])
            upper, lower = np.array([(a.bottom, b.top) for a, b in pairwise(bands)]).T
            places = [sum(covered[0]) / 2, (covered[0][1] + covered[1][0]) / 2, sum(covered[-1]) / 2]
            ruled = np.all(
                [self._rules.between(np.full(len(upper), x), upper, lower) for x in places], axis=0
            )
            if ruled.any():
                return int(ruled.argmax()) + 1
        return 0


def _table(rows: list[list[int]]) -> Iterator[Part]:
    """A line alone above or below the rows is a title or a note."""
    several = [n for n, row in enumerate(rows) if len(row) > 1]
    start, end = (several[0], several[-1] + 1) if len(several) > 1 else (0, 0)
    yield from (Part([row]) for row in rows[:start])
    if end:
        yield Part(rows[start:end], is_table=True)
    yield from (Part([row]) for row in rows[end:])


def _stacks(bands: Sequence[_Band]) -> list[Stack]:
    return [stack for band in bands for stack in band.stacks]


def _lines(stacks: Sequence[Stack]) -> list[int]:
    return [line for stack in stacks for line in stack.lines]


def _split(stacks: list[Stack], down: bool) -> list[list[Stack]]:
    """The groups between the white strips that run down, or across."""
    start, end = (0, 2) if down else (1, 3)
    groups: list[list[Stack]] = []
    reach = -np.inf
    for stack in sorted(stacks, key=attrgetter("left" if down else "top")):
        edges = stack[:4]
        if edges[start] > reach:
            groups.append([])
        groups[-1].append(stack)
        reach = max(reach, edges[end])
    return groups


def _merged(extents: list[Extent]) -> list[Extent]:
    merged: list[Extent] = []
    for left, right in sorted(extents):
        if not merged or left > merged[-1][1]:
            merged.append((left, right))
        elif right > merged[-1][1]:
            merged[-1] = merged[-1][0], right
    return merged


def _keeping_gutter(covered: list[Extent], more: list[Extent]) -> list[Extent]:
    """What both cover, if part of a gutter of the first stays open; else nothing."""
    both = _merged(covered + more)
    return both if any(covered[0][0] < right < covered[-1][0] for _, right in both[:-1]) else []


def _least_overlap(stacks: list[Stack]) -> list[list[Stack]]:
    """Two groups of stacks that no white strip parts, chosen to reach least far into each other."""
    best: tuple[float, list[Stack], int] = np.inf, stacks, 1
    for start, end in ((1, 3), (0, 2)):
        ranked = sorted(stacks, key=lambda stack: stack[:4][start] + stack[:4][end])
        ends = accumulate((stack[:4][end] for stack in ranked[:-1]), max)
        starts = list(accumulate((stack[:4][start] for stack in ranked[:0:-1]), min))[::-1]
        overlap, at = min((a - b, n) for n, (a, b) in enumerate(zip(ends, starts, strict=True), 1))
        if overlap < best[0]:
            best = overlap, ranked, at
    _, ranked, at = best
    return [ranked[:at], ranked[at:]]
