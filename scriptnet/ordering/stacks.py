"""Finds which line follows which down a column, and stacks those of one width, to be ordered as one."""

from typing import NamedTuple

import numpy as np

from scriptnet.arrays import Ints, quantile, ranges
from scriptnet.ordering.geometry import RuledLines, Spans, chain_heads, firsts
from scriptnet.ordering.lines import Lines

# Lengths are in heights of the line's words.
_PITCH = (1.7, 3.4)  # the bounds of the greatest step from line to line in a block
_LOOSER = 1.35  # that step, against the page's usual one
_LIKE_HEIGHT, _LIKE_HEIGHT_SHORT = 1.45, 2.0  # ratios; one or two words tell their height less well
_LIKE_EDGE = 3.0  # how far the ends of stacked lines may differ
_TRIM = 0.15  # taken off each side, so that boxes which only touch leave white between them


class Stack(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    height: float  # of its words
    follows: bool  # it carries on a paragraph
    lines: list[int]


def above_each(lines: Lines, size: float) -> Ints:
    """For each line, the one that it follows in its paragraph, or -1."""
    spans, count = lines.spans, len(lines.spans)
    upper, lower = _adjacent(spans, size)
    above = np.full(count, -1)
    if not len(upper):
        return above
    heights = spans.height[upper], spans.height[lower]
    taller, smaller = np.maximum(*heights), np.minimum(*heights)
    pitch = (spans.y[lower] - spans.y[upper]) / np.maximum((taller + smaller) / 2, size)
    nearest = np.full(count, np.inf)
    np.minimum.at(nearest, lower, pitch)
    near = pitch <= min(max(_LOOSER * quantile(nearest[lower]), _PITCH[0]), _PITCH[1])
    near &= pitch < 1.5 * nearest[lower]
    alone = (np.bincount(upper, near, count)[upper] == 1) & (np.bincount(lower, near, count)[lower] == 1)
    few = np.minimum(lines.words[upper], lines.words[lower]) < 3
    follows = near & alone & (taller < np.where(few, _LIKE_HEIGHT_SHORT, _LIKE_HEIGHT) * smaller)
    above[lower[follows]] = upper[follows]
    return above


def stack(spans: Spans, above: Ints, rules: RuledLines) -> list[Stack]:
    """`rules` run across."""
    overhang = np.maximum(np.abs(spans.left - spans.left[above]), np.abs(spans.right - spans.right[above]))
    lower = ((above >= 0) & (overhang < _LIKE_EDGE * spans.height)).nonzero()[0]
    if rules:
        middle = (spans.left + spans.right)[lower] / 2
        lower = lower[~rules.between(middle, spans.y[above[lower]], spans.y[lower])]
    heads = chain_heads(len(spans), above[lower], lower)
    order = np.lexsort((spans.y, heads))
    starts, spans = firsts(heads[order]), spans.take(order)
    ends = np.concatenate((starts[1:], (len(order),)))
    inset = np.minimum(_TRIM * spans.height, (spans.right - spans.left) / 4)
    half, listed = (0.5 - _TRIM) * spans.height, order.tolist()
    return list(
        map(
            Stack,
            np.minimum.reduceat(spans.left + inset, starts).tolist(),
            (spans.y - half)[starts].tolist(),
            np.maximum.reduceat(spans.right - inset, starts).tolist(),
            (spans.y + half)[ends - 1].tolist(),
            (np.add.reduceat(spans.height, starts) / (ends - starts)).tolist(),
            (above[order[starts]] >= 0).tolist(),
            [listed[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)],
        )
    )


def _adjacent(spans: Spans, size: float) -> tuple[Ints, Ints]:
    """The pairs of lines that a plumb line meets one after the other."""
    down = spans.y.argsort(kind="stable")
    step, count = 1.5 * size, len(spans)
    first = np.ceil(spans.left[down] / step).astype(int)
    rank, place = ranges(first, np.maximum(np.ceil(spans.right[down] / step).astype(int), first + 1))
    place, rank = np.divmod(np.sort(place * count + rank), count)
    pairs = np.sort((rank[:-1] * count + rank[1:])[place[1:] == place[:-1]])
    upper, lower = np.divmod(pairs[firsts(pairs)], count)
    return down[upper], down[lower]
