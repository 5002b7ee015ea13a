"""Groups stacks of lines between the white strips that run across them, or down."""

import math
from collections.abc import Iterable
from operator import attrgetter

from scriptnet.ordering.stacks import Stack

Extent = tuple[float, float]


class Band:
    """The stacks between two white strips across, from the top. `covered` is what they cover sideways."""

    def __init__(self, stacks: list[Stack]) -> None:
        self.stacks = stacks
        self.top, self.bottom = stacks[0].top, max([stack.bottom for stack in stacks])
        self.covered = covered_by(stacks)

    @property
    def is_one_line(self) -> bool:
        return self.bottom - self.top < 1.5 * max(stack.height for stack in self.stacks)

    def runs_on(self) -> bool:
        """Whether it carries on a paragraph of the band above."""
        return any(stack.follows for stack in self.stacks if stack.top < self.top + stack.height)


def bands_of(stacks: list[Stack]) -> list[Band]:
    return [Band(group) for group in _split(stacks, "top", "bottom")]


def columns_of(stacks: list[Stack]) -> list[list[Stack]]:
    return _split(stacks, "left", "right")


def stacks_in(bands: Iterable[Band]) -> list[Stack]:
    return [stack for band in bands for stack in band.stacks]


def lines_in(stacks: Iterable[Stack]) -> list[int]:
    return [line for stack in stacks for line in stack.lines]


def covered_by(stacks: Iterable[Stack]) -> list[Extent]:
    merged: list[Extent] = []
    for left, right in sorted([(stack.left, stack.right) for stack in stacks]):
        if not merged or left > merged[-1][1]:
            merged.append((left, right))
        elif right > merged[-1][1]:
            merged[-1] = merged[-1][0], right
    return merged


def _split(stacks: list[Stack], near_edge: str, far_edge: str) -> list[list[Stack]]:
    start, end, reach = attrgetter(near_edge), attrgetter(far_edge), -math.inf
    groups: list[list[Stack]] = []
    for stack in sorted(stacks, key=start):
        if start(stack) > reach:
            groups.append([])
        groups[-1].append(stack)
        reach = max(reach, end(stack))
    return groups
