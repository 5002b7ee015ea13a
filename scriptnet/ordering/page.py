"""Puts a page's words in lines, and its lines in blocks and in reading order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scriptnet.arrays import Floats, Ints, quantile
from scriptnet.ordering import stacks
from scriptnet.ordering.cuts import PageCutter
from scriptnet.ordering.geometry import Frame, level_rules
from scriptnet.ordering.mending import mend
from scriptnet.ordering.words import logical_order

_OWN_DIRECTION = 2  # a block runs against its page if that way has so many times the text


class OrderedLine(NamedTuple):
    words: list[int]  # in reading order
    row: int | None = None  # in its table


Block = list[OrderedLine]


def arrange(
    boxes: Ints,
    lines: Ints,
    rotations: Ints,
    directions: Ints,
    rotation: int = 0,
    skew: float = 0.0,
    rules: Sequence[Sequence[float]] = (),
) -> list[Block]:
    """The blocks of a page in reading order, with each word once.

    The arrays have a row for each word: its box, its line, the clockwise turn after which that runs across,
    and `words.direction_of` its script. A line's words come together, from the left; lines come in any order.
    `rotation` and `skew` are the page's, and `rules` holds the two ends of each ruled line.
    """
    ends = np.array(rules, float).reshape(-1, 4)
    blocks: list[Block] = []
    for turn in sorted(set(rotations.tolist()), key=lambda turn: (turn - rotation) % 360):
        own = (rotations == turn).nonzero()[0]
        turned = _arrange_level(own, boxes[own], lines[own], directions[own], turn, skew, ends)
        at = _place_among(blocks, own, boxes, Frame(rotation, skew)) if blocks else 0
        blocks[at:at] = turned
    return blocks


def _arrange_level(
    numbers: Ints, boxes: Ints, given: Ints, directions: Ints, turn: int, skew: float, rules: Floats
) -> list[Block]:
    """The same for words, with these numbers, whose lines all run one way."""
    amounts = directions * (boxes[:, 2:] - boxes[:, :2])[:, 1 if turn % 180 else 0]
    base = -1 if amounts.sum() < 0 else 1
    # Mirrored, a right-to-left page is read like any other.
    numbers, boxes, given, directions, amounts = (
        a[::base] for a in (numbers, boxes, given, directions, amounts)
    )
    frame = Frame(turn, skew, mirrored=base < 0)
    words = frame.words(boxes, given)
    size = quantile(words.height)
    across, down = level_rules(rules, frame, size / 2)
    lines = mend(words, given, directions != 0, down, size)
    size = quantile(lines.spans.height.repeat(lines.words))
    above = stacks.above_each(lines, size)
    edges, follows = [*lines.starts.tolist(), len(boxes)], above.tolist()
    passages = PageCutter(lines, across, size).passages(stacks.stack(lines.spans, above, across))

    listed = numbers[lines.order].tolist()
    blocks: list[list[tuple[int, int | None]]] = []
    for passage in passages:
        members = [
            (line, n if passage.is_table else None) for n, row in enumerate(passage.rows) for line in row
        ]
        if blocks and not passage.is_table and blocks[-1][-1] == (follows[members[0][0]], None):
            blocks[-1] += members
        else:
            blocks.append(members)
    if not (directions == -base).any():
        return [[OrderedLine(listed[edges[n] : edges[n + 1]], row) for n, row in block] for block in blocks]

    ways, amounts = (directions[lines.order] * base).tolist(), amounts[lines.order] * base
    along, against = (np.add.reduceat(side.clip(0), lines.starts).tolist() for side in (amounts, -amounts))
    ordered = []
    for block in blocks:
        way = -1 if sum(against[n] - _OWN_DIRECTION * along[n] for n, _ in block) > 0 else 1
        places = [logical_order(ways[edges[n] : edges[n + 1]], way) for n, _ in block]
        ordered.append(
            [
                OrderedLine([listed[edges[n] + place] for place in own], row)
                for (n, row), own in zip(block, places, strict=True)
            ]
        )
    return ordered


def _place_among(blocks: list[Block], turned: Ints, boxes: Ints, frame: Frame) -> int:
    """Turned text is read after the last block that starts above its foot."""
    y = frame.points(boxes[:, 0] + boxes[:, 2], boxes[:, 1] + boxes[:, 3])[1]
    higher = (y[[block[0].words[0] for block in blocks]] <= y[turned].max()).nonzero()[0]
    return int(higher[-1]) + 1 if len(higher) else 0
