"""Strips with their targets, in memory and in a file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scriptnet.arrays import Grey, Ints
from scriptnet.methods.cnn.preparation import CELL
from scriptnet.training.data.crops import Example

IGNORED = -100  # a target that the loss leaves out
SPACE = -1


@dataclass(frozen=True)
class Strips:
    """`targets` has a row for each strip: its label's number, handwriting, turn.

    `cells` has, for every CELL pixels of each strip, a label's number, SPACE or IGNORED.
    """

    strips: list[Grey]
    targets: Ints
    cells: list[Ints]

    @classmethod
    def of(cls, examples: Sequence[Example], labels: Sequence[str]) -> "Strips":
        rows = [(labels.index(e.label), IGNORED if e.hand is None else e.hand, e.turn) for e in examples]
        cells = [_cells(example, labels) for example in examples]
        return cls([example.strip for example in examples], np.array(rows, np.int64).reshape(-1, 3), cells)

    @classmethod
    def join(cls, parts: Sequence["Strips"]) -> "Strips":
        strips, cells = [s for part in parts for s in part.strips], [c for part in parts for c in part.cells]
        return cls(strips, np.concatenate([part.targets for part in parts]), cells)

    def take(self, indices: Ints) -> "Strips":
        return Strips(
            [self.strips[i] for i in indices], self.targets[indices], [self.cells[i] for i in indices]
        )

    @property
    def single(self) -> Ints:
        """Whether each strip holds one word and nothing else."""
        return np.array(
            [(own == label).all() for own, label in zip(self.cells, self.targets[:, 0], strict=True)]
        )

    def save(self, path: Path, compressed: bool = False) -> None:
        """A `compressed` file keeps only eight shades."""
        columns = np.concatenate([strip.T for strip in self.strips])
        if compressed:
            columns = np.round(np.round(np.arange(256) / 255 * 7) / 7 * 255).astype(np.uint8)[columns]
        partial_path = path.with_suffix(f".{os.getpid()}.partial")
        with partial_path.open("wb") as file:
            (np.savez_compressed if compressed else np.savez)(
                file,
                columns=columns,
                widths=[strip.shape[1] for strip in self.strips],
                targets=self.targets,
                cells=np.concatenate(self.cells),
            )
        partial_path.replace(path)

    @classmethod
    def load(cls, path: Path) -> "Strips":
        with np.load(path) as shard:
            ends = np.cumsum(shard["widths"])[:-1]
            strips = [piece.T for piece in np.split(shard["columns"], ends)]
            return cls(strips, shard["targets"], np.split(shard["cells"], ends // CELL))


def _cells(example: Example, labels: Sequence[str]) -> Ints:
    middles = np.arange(CELL / 2, example.strip.shape[1], CELL)
    cells = np.full(len(middles), IGNORED if example.spans else labels.index(example.label), np.int16)
    for left, right, label in example.spans:
        cells[(middles > left - CELL / 2) & (middles < right + CELL / 2)] = labels.index(label)
    for left, right in example.spaces:
        # However narrow, a space takes in one cell.
        cells[np.abs(middles - (left + right) / 2) <= max(right - left + 1, CELL) / 2] = SPACE
    return cells
