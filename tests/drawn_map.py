"""An output of the text map, drawn by hand."""

import cv2
import numpy as np

from scriptnet.regions.cores import Cores
from scriptnet.regions.network import MapOutput

SIDE = 1200


class DrawnMap:
    def __init__(self, height=SIDE, width=SIDE):
        self.core, self.rule = np.full((2, -(-height // 2), -(-width // 2)), -9, np.float32)
        self.traits = np.zeros((4, -(-height // 4), -(-width // 4)), np.float32)

    def line(self, x, y, length, height=8, light=False, angle=0, logit=5):
        turn = np.radians(angle)
        ends = np.array([(x, y), (x + length * np.cos(turn), y + length * np.sin(turn))])
        cv2.line(self.core, *(ends / 2).astype(int).tolist(), logit, max(int(0.3 * height), 1))
        values = np.log(height), 1 if light else -1, np.cos(2 * turn), np.sin(2 * turn)
        for plane, value in zip(self.traits, values, strict=True):
            cv2.line(plane, *(ends / 4).astype(int).tolist(), float(value), int(height / 4) + 2)
        return self

    def paragraph(self, x, y, length=400, rows=8, **traits):
        for row in range(rows):
            self.line(x, y + 24 * row, length, **traits)
        return self

    @property
    def output(self):
        return MapOutput(self.core, self.rule, *self.traits)

    @property
    def cores(self):
        return Cores.of(self.output, 1, (0, 0))
