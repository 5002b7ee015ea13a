"""Cuts a page across. Bands that share a gutter stay together, or columns would part wherever blanks meet."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scriptnet.arrays import ranges
from scriptnet.ordering.bands import Band, covered_by, lines_in, stacks_in
from scriptnet.ordering.geometry import firsts
from scriptnet.ordering.stacks import Stack

# Lengths are in heights of the page's usual words.
HEADLINE = 1.3  # the least height of a headline's words
BREAK = 3.0  # white that parts columns from what stands above or below just one of them
_LEADING = 1.5  # the most white between lines that belong together
_COLUMN = 8.0  # the least width of a column of prose
_TOGETHER = 4.0  # how far the tops of columns under headlines may differ
_STRAYS = 3  # lines together that may have been joined across a gutter
_LESSER_SIDE = 0.1  # a strip with less than this share of its text on one side counts for less
_STEP, _MOST_STEPS = 0.25, 1000  # gutters are tried this far apart, but in no more places than this


class _Section(NamedTuple):
    """The bands from `start` up to `end` have a gutter at `x`."""

    start: int
    end: int
    x: float


def sections_of(bands: list[Band], size: float) -> list[list[Stack]]:
    """The stacks of each run of bands with a gutter, and of the runs between; with none, of each band."""
    sections: list[_Section] = []
    taken = bytearray(len(bands))
    for run in _white_runs(bands, size):
        if 1 not in taken[run.start : run.end] and (section := _side_by_side(bands, run, size)):
            taken[section.start : section.end] = b"\1" * (section.end - section.start)
            sections.append(section)
    if not sections:
        return [band.stacks for band in bands]
    sections.sort()
    cuts = {0, len(bands), *(edge for section in sections for edge in section[:2])}
    for upper, lower in pairwise(sections):
        if _trim_strays(bands, upper, lower, size):
            cuts -= {upper.end, lower.start}
    return [stacks_in(bands[start:end]) for start, end in pairwise(sorted(cuts))]


def _white_runs(bands: list[Band], size: float) -> list[_Section]:
    """The white strips down the bands that have text on both sides, those with most beside them first."""
    stacks = stacks_in(bands)
    if len(bands) == 1 or max(stack.left for stack in stacks) <= min(stack.right for stack in stacks):
        return []
    left, top, right, bottom = np.array([stack[:4] for stack in stacks]).T
    band = np.arange(len(bands)).repeat([len(band.stacks) for band in bands])
    origin = left.min()
    step = max(_STEP * size, (right.max() - origin) / _MOST_STEPS)
    first, last = (np.ceil((edge - origin) / step).astype(int) for edge in (left, right))
    # [place across, band]: whether there is text, and the depth of all that lies before it.
    ink = np.zeros((last.max() + 1, len(bands) + 1), bool)
    stack, place = ranges(first, last)
    ink[place, band[stack]] = True
    ink[:, -1] = True
    before = np.bincount(last * ink.shape[1] + band, bottom - top, ink.size).reshape(ink.shape).cumsum(axis=0)
    tier = np.cumsum([*(_opens_stories(bands, n, size) for n in range(len(bands))), False])
    heads = firsts((2 * tier + ink).ravel())
    sides = np.add.reduceat(np.stack((before, before[-1] - before)).reshape(2, -1), heads, axis=1)
    amounts = np.minimum(sides.sum(axis=0), sides.min(axis=0) / _LESSER_SIDE)
    best = (-amounts).argsort(kind="stable")
    best = best[(amounts[best] > size / 100) & ~ink.ravel()[heads[best]]]
    place, start = np.divmod(heads[best], ink.shape[1])
    runs = zip(start.tolist(), (start + np.diff(heads)[best]).tolist(), place.tolist(), strict=True)
    places: dict[tuple[int, int], float] = {}
    for run in runs:
        places.setdefault(run[:2], origin + run[2] * step)
    return [_Section(*run, x) for run, x in places.items()]


def _side_by_side(bands: list[Band], run: _Section, size: float) -> _Section | None:
    """The part of a white run in which text stands on both sides, with the ends of those columns."""
    sides = {
        n: (bands[n].covered[0][0] < run.x) + 2 * (bands[n].covered[-1][1] > run.x) for n in range(*run[:2])
    }

    def white(n: int) -> float:
        return (bands[n].top - bands[n - 1].bottom) / size

    level = [n for n in sides if sides[n] == 3]
    # Columns of unlike leading take turns instead.
    turns = [n for n in sides if n > run.start and sides[n] != sides[n - 1] and white(n) < 1]
    if not level and len(turns) < 4:
        return None
    both = level + turns + [n - 1 for n in turns] if len(turns) >= 4 else level
    start, end = min(both), max(both) + 1
    # A later column may start higher than the first, as beside a picture; but a title or a date is no column.
    higher = start
    while higher > run.start and sides[higher - 1] == 2 and white(higher) <= BREAK:
        higher -= 1
    lines = lines_in(stacks_in(band for band in bands[higher:start] if not _is_headline(band, size)))
    if len(lines) > 1 or (lines and white(start) < _LEADING):
        start = higher
    # A page number, or the next heading, only happens to lie under one column.
    while end < run.end and white(end) <= BREAK:
        if (
            end == run.end - 1
            and white(end) > _LEADING
            and bands[end].is_one_line
            and not bands[end].runs_on()
        ):
            break
        end += 1
    return _Section(start, end, run.x)


def _is_headline(band: Band, size: float) -> bool:
    return len(band.covered) == 1 and all(stack.height > HEADLINE * size for stack in band.stacks)


def _opens_stories(bands: list[Band], at: int, size: float) -> bool:
    """Whether only headlines start the band, over columns of smaller type that start together."""
    band = bands[at]
    headlines = [stack for stack in band.stacks if stack.top < band.top + _LEADING * size]
    if any(stack.height <= HEADLINE * size for stack in headlines) or band.runs_on():
        return False
    least = min(stack.height for stack in headlines)
    text = [stack for stack in stacks_in(bands[at : at + 4]) if stack.height * HEADLINE < least]
    level = covered_by(stack for stack in text if stack.top < text[0].top + _TOGETHER * size)
    return sum(right - left > _COLUMN * size for left, right in level) > 1


def _trim_strays(bands: list[Band], upper: _Section, lower: _Section, size: float) -> bool:
    """If a line or two cross a gutter in the thick of its columns, take them as lines of the first."""
    between, gutter = bands[upper.end : lower.start], upper.x
    if not between or len(between) > 2 * _STRAYS or abs(lower.x - gutter) > _COLUMN * size:
        return False
    strays = [stack for stack in stacks_in(between) if stack.left < gutter < stack.right]
    columns = [covered_by(stacks_in(bands[start:end])) for start, end, _ in (upper, lower)]
    if (
        not 0 < len(lines_in(strays)) <= _STRAYS
        or any(sum(right - left > _COLUMN * size for left, right in covered) < 2 for covered in columns)
        or any(stack.height > HEADLINE * size for stack in strays)
        or any(
            b.top - a.bottom > _LEADING * size for a, b in pairwise(bands[upper.end - 1 : lower.start + 1])
        )
    ):
        return False
    end = max((right for _, right in columns[0] if right <= gutter), default=gutter)
    for band in between:
        band.stacks = [
            s._replace(left=min(s.left, end), right=end) if s in strays else s for s in band.stacks
        ]
    return True
