"""The cores of lines that the map shows, in the page's own pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.regions.network import COARSE, FINE, MapOutput

_FAINT_LOGIT = -1.2  # a probability of 0.23; such writing is offered to the strip network, with doubt
_FAINT_MARGIN = np.ones((5, 7), np.uint8)  # cells; nearer to a clear core, a faint one is only its fringe
_MIN_AREA = 0.12  # square letter heights; the core of a lone 1 has about twice that
_MIN_ELONGATION = 5  # the shape of a shorter core says less about its direction than the network does
_PER_POINT = ("x", "y", "probability")
_PER_CORE = ("height", "light", "angle", "length", "strength")


@dataclass(frozen=True)
class Cores:
    """Point i lies at (`x`, `y`) on core `core`. The fields after that have a value for each core."""

    x: Floats
    y: Floats
    probability: Floats
    core: Ints
    height: Floats  # of the letters
    light: Mask  # whether they are light on dark
    angle: Floats  # degrees clockwise from level, from -90 to 90
    length: Floats
    strength: Floats  # the mean probability

    @classmethod
    def of(cls, output: MapOutput, step: float, corner: tuple[float, float]) -> "Cores":
        """A pixel of the mapped picture is `step` of the page's, and its first lies at `corner`."""
        clear = (output.core > 0).view(np.uint8)
        faint = (output.core > _FAINT_LOGIT) & (cv2.dilate(clear, _FAINT_MARGIN) == 0)
        marked = clear | faint.view(np.uint8)
        count, labels = cv2.connectedComponents(marked)
        at = np.flatnonzero(marked.view(bool))
        at = at[labels.take(at).astype(np.min_scalar_type(count)).argsort(kind="stable")]
        core, (row, column) = labels.take(at).astype(np.intp) - 1, np.divmod(at, marked.shape[1])
        probability = 1 / (1 + np.exp(-output.core[row, column]))
        cells = np.bincount(core, minlength=count - 1)
        starts = cells.cumsum() - cells
        weight = np.add.reduceat(probability, starts)

        def mean(values: Floats) -> Floats:
            return np.add.reduceat(values * probability, starts) / weight

        coarse = row // (COARSE // FINE), column // (COARSE // FINE)
        height = np.exp(mean(output.log_height[coarse])) * step
        x, y = (column + 0.5) * FINE * step + corner[0], (row + 0.5) * FINE * step + corner[1]
        across, down = x - mean(x)[core], y - mean(y)[core]
        xx, xy, yy = mean(across * across), mean(across * down), mean(down * down)
        # A bar's variance is a twelfth of its length squared.
        spread = np.hypot(xx - yy, 2 * xy)
        length, thickness = (
            np.sqrt(6 * np.abs(xx + yy + sign * spread) + (FINE * step) ** 2) for sign in (1, -1)
        )
        doubled = np.where(
            length > _MIN_ELONGATION * np.maximum(thickness, height),
            np.arctan2(2 * xy, xx - yy),
            np.arctan2(mean(output.sine[coarse]), mean(output.cosine[coarse])),
        )
        light = mean(output.light[coarse]) > 0
        cores = cls(x, y, probability, core, height, light, np.degrees(doubled) / 2, length, weight / cells)
        return cores.only(cells * (FINE * step) ** 2 > _MIN_AREA * height**2)

    @classmethod
    def join(cls, parts: Sequence["Cores"]) -> "Cores":
        firsts = np.cumsum([0, *map(len, parts)])
        return cls(
            core=np.concatenate([part.core + first for part, first in zip(parts, firsts, strict=False)]),
            **{
                name: np.concatenate([getattr(part, name) for part in parts])
                for name in _PER_POINT + _PER_CORE
            },
        )

    def __len__(self) -> int:
        return len(self.height)

    def only(self, keep: Mask) -> "Cores":
        if keep.all():
            return self
        points = np.flatnonzero(keep[self.core])
        return Cores(
            core=(np.cumsum(keep) - 1)[self.core[points]],
            **{name: getattr(self, name)[points] for name in _PER_POINT},
            **{name: getattr(self, name)[keep] for name in _PER_CORE},
        )

    @property
    def amount(self) -> Floats:
        """Of text in each, in letter heights of length."""
        return self.length / self.height * self.strength

    def share(self, points: Mask) -> Floats:
        """The share of each core that these points make up."""
        return np.bincount(self.core, points, len(self)) / np.bincount(self.core, minlength=len(self))

    def around(self, x: Floats, y: Floats, reach: float = 0.33) -> Ints:
        """For each point, a core that lies within about `reach` of its letter heights, or -1."""
        found = np.full(len(x), -1)
        octaves = np.log2(self.height).round()
        for octave in set(octaves.tolist()):
            own = np.flatnonzero((octaves == octave)[self.core])
            cell = 2**octave * reach
            rows, columns = (self.y[own] / cell).astype(np.intp), (self.x[own] / cell).astype(np.intp)
            numbers = np.zeros((rows.max() + 3, columns.max() + 3), np.float32)
            numbers[rows, columns] = self.core[own] + 1
            numbers = cv2.dilate(numbers, np.ones((3, 3), np.uint8))
            at = np.minimum(y / cell, len(numbers) - 1), np.minimum(x / cell, numbers.shape[1] - 1)
            found = np.maximum(
                found, numbers[at[0].astype(np.intp), at[1].astype(np.intp)].astype(np.intp) - 1
            )
        return found
