"""A coarse raster over the levelled page, with cells in proportion to the letters."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.records import record
from scriptnet.segmentation.ink.marks import Marks


@record
class Grid:
    left: float
    top: float
    cell_width: float
    cell_height: float
    shape: tuple[int, int]

    @classmethod
    def over(cls, marks: Marks, cell_width: float, cell_height: float, margin: int = 3) -> "Grid":
        left, top = marks.boxes[:2].min(axis=1).tolist()
        right, bottom = marks.boxes[2:].max(axis=1).tolist()
        rows, columns = int((bottom - top) / cell_height), int((right - left) / cell_width)
        shape = (rows + 2 * margin + 2, columns + 2 * margin + 2)
        return cls(left - margin * cell_width, top - margin * cell_height, cell_width, cell_height, shape)

    def columns(self, u: Floats) -> Ints:
        return ((u - self.left) / self.cell_width).astype(np.intp)

    def rows(self, v: Floats) -> Ints:
        return ((v - self.top) / self.cell_height).astype(np.intp)

    def cells(self, u: Floats, v: Floats) -> Ints:
        """Indices into the flattened raster."""
        return self.rows(v) * self.shape[1] + self.columns(u)

    def total(self, cells: Ints, weights: Floats | None = None) -> Floats:
        sums = np.bincount(cells, weights, self.shape[0] * self.shape[1])
        return sums.astype(np.float32).reshape(self.shape)

    def cover(self, boxes: Floats) -> Mask:
        """The cells that any of the boxes touches."""
        rows, columns = self.shape
        left, right = np.clip([self.columns(boxes[0]), self.columns(boxes[2]) + 1], 0, columns - 1)
        top, bottom = np.clip([self.rows(boxes[1]), self.rows(boxes[3]) + 1], 0, rows - 1) * columns
        corners = np.concatenate([top + left, bottom + right, top + right, bottom + left])
        steps = self.total(corners, np.repeat([1.0, -1.0], 2 * len(left)))
        return (cv2.integral(steps, sdepth=cv2.CV_32F)[1:, 1:] > 0.5).view(np.uint8)
