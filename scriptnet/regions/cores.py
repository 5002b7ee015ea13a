"""The cores of lines that the map shows, in the page's own pixels."""

from collections.abc import Sequence
from functools import cached_property

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.records import record
from scriptnet.regions.network import COARSE, FINE, MapOutput

_FAINT_LOGIT = -1.2  # a probability of 0.23; such writing is offered to the strip network, with doubt
_FAINT_MARGIN = np.ones((5, 7), np.uint8)  # cells; nearer to a clear core, a faint one is only its fringe
_MIN_AREA = 0.12  # square letter heights; the core of a lone 1 has about twice that
_MIN_ELONGATION = 5  # the shape of a shorter core says less about its direction than the network does
_PER_POINT = ("x", "y", "probability")
_PER_CORE = ("points", "height", "light", "angle", "length", "strength")


@record
class Cores:
    """The first three fields list the points of one core after another. The rest have a value a core."""

    x: Floats
    y: Floats
    probability: Floats
    points: Ints
    height: Floats  # of the letters
    light: Mask  # whether they are light on dark
    angle: Floats  # degrees clockwise from level, from -90 to 90
    length: Floats
    strength: Floats  # the mean probability

    @classmethod
    def of(cls, output: MapOutput, step: float, corner: tuple[float, float]) -> "Cores":
        """A pixel of the mapped picture is `step` of the page's, and its first lies at `corner`."""
        row, column, cells = _marked_cells(output.core)
        starts = cells.cumsum() - cells
        probability = 1 / (1 + np.exp(-output.core.take(row * output.core.shape[1] + column)))
        weight = np.add.reduceat(probability, starts)

        def mean(values: Floats) -> Floats:
            return np.add.reduceat(values * probability, starts) / weight

        coarse = row // (COARSE // FINE) * output.light.shape[1] + column // (COARSE // FINE)
        log_height, light, cosine, sine = (
            mean(trait.take(coarse))
            for trait in (output.log_height, output.light, output.cosine, output.sine)
        )
        cell, height = FINE * step, np.exp(log_height) * step
        x = column.astype(np.float32) * cell + (corner[0] + cell / 2)
        y = row.astype(np.float32) * cell + (corner[1] + cell / 2)
        across, down = x - mean(x).repeat(cells), y - mean(y).repeat(cells)
        xx, xy, yy = mean(across * across), mean(across * down), mean(down * down)
        # A bar's variance is a twelfth of its length squared.
        spread = np.hypot(xx - yy, 2 * xy)
        length, thickness = (np.sqrt(6 * np.abs(xx + yy + sign * spread) + cell**2) for sign in (1, -1))
        elongated = length > _MIN_ELONGATION * np.maximum(thickness, height)
        angle = np.degrees(np.where(elongated, np.arctan2(2 * xy, xx - yy), np.arctan2(sine, cosine))) / 2
        cores = cls(x, y, probability, cells, height, light > 0, angle, length, weight / cells)
        return cores.only(cells * cell**2 > _MIN_AREA * height**2)

    @classmethod
    def join(cls, parts: Sequence["Cores"]) -> "Cores":
        names = _PER_POINT + _PER_CORE
        return cls(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in names})

    def __len__(self) -> int:
        return len(self.height)

    def only(self, keep: Mask) -> "Cores":
        if keep.all():
            return self
        kept = keep.repeat(self.points)
        return Cores(
            **{name: getattr(self, name)[kept] for name in _PER_POINT},
            **{name: getattr(self, name)[keep] for name in _PER_CORE},
        )

    @cached_property
    def core(self) -> Ints:
        """That which each point lies on."""
        return np.arange(len(self)).repeat(self.points)

    @cached_property
    def starts(self) -> Ints:
        """The first point of each."""
        return self.points.cumsum() - self.points

    @cached_property
    def amount(self) -> Floats:
        """Of text in each, in letter heights of length."""
        return self.length / self.height * self.strength

    @cached_property
    def boxes(self) -> Floats:
        """Left, top, right and bottom, one core a row."""
        ends = (
            end.reduceat(axis, self.starts) for end in (np.minimum, np.maximum) for axis in (self.x, self.y)
        )
        return np.column_stack(tuple(ends))

    def share(self, points: Mask) -> Floats:
        """The share of each core that these points make up."""
        return np.add.reduceat(points, self.starts, dtype=np.intp) / self.points

    def around(self, x: Floats, y: Floats, reach: float = 0.33) -> Ints:
        """For each point, a core that lies within about `reach` of its letter heights, or -1."""
        found = np.zeros(len(x), np.float32)
        octaves = np.log2(self.height).round()
        for octave in set(octaves.tolist()):
            own, cell = (octaves == octave).repeat(self.points), 2**octave * reach
            rows, columns = (self.y[own] / cell).astype(np.intp), (self.x[own] / cell).astype(np.intp)
            numbers = np.zeros((rows.max() + 3, columns.max() + 3), np.float32)
            numbers[rows, columns] = self.core[own] + 1
            numbers = cv2.dilate(numbers, np.ones((3, 3), np.uint8))
            row = np.minimum(y / cell, len(numbers) - 1).astype(np.int32)
            column = np.minimum(x / cell, numbers.shape[1] - 1).astype(np.int32)
            found = np.maximum(found, numbers.take(row * numbers.shape[1] + column))
        return found.astype(np.intp) - 1


def _marked_cells(logits: Floats) -> tuple[Ints, Ints, Ints]:
    """The rows and columns of the cells of one core after another, and how many each core has."""
    clear = (logits > 0).view(np.uint8)
    marked = clear | ((logits > _FAINT_LOGIT) & (cv2.dilate(clear, _FAINT_MARGIN) == 0))
    count, labels = cv2.connectedComponents(marked)
    at = np.flatnonzero(marked.view(bool))
    label = labels.take(at).astype(np.min_scalar_type(count))  # small integers sort fastest
    at = at.take(label.argsort(kind="stable"))
    row = at // marked.shape[1]
    return row, at - row * marked.shape[1], np.bincount(label, minlength=count)[1:]
