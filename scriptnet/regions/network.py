"""Runs the text map's ONNX file on a picture."""

from pathlib import Path

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.records import record

SIDE_STEP = 32  # the network takes sides that are multiples of this
FINE, COARSE = 2, 4  # pixels of the picture to a cell of each output
_TILE_PIXELS = 1_500_000  # a larger picture is mapped in tiles, which bounds the memory
_OVERLAP = 96  # pixels; about as far as the network sees


@record
class MapOutput:
    """The first two have a value for every FINE pixels, and the rest for every COARSE pixels."""

    core: Floats  # the logit of lying along the middle of a line of writing
    rule: Floats  # the logit of lying on a ruled line
    log_height: Floats  # the natural log of the letters' height, in the picture's pixels
    light: Floats  # the logit of light writing on a dark ground
    # The line's direction, as the cosine and sine of twice its clockwise angle from level.
    cosine: Floats
    sine: Floats


class MapNetwork:
    def __init__(self, path: Path, threads: int = 1) -> None:
        from scriptnet.sessions import open_session  # segmentation with no map needs no onnxruntime

        self._session = open_session(path, threads, {"lines", "traits"})

    def __call__(self, picture: Grey) -> MapOutput:
        height, width = picture.shape
        padded = cv2.copyMakeBorder(
            picture, 0, -height % SIDE_STEP, 0, -width % SIDE_STEP, cv2.BORDER_REPLICATE
        )
        lines, traits = self._run(padded)
        return MapOutput(
            *lines[:, : -(-height // FINE), : -(-width // FINE)],
            *traits[:, : -(-height // COARSE), : -(-width // COARSE)],
        )

    def _run(self, picture: Grey) -> list[Floats]:
        if picture.size <= _TILE_PIXELS:
            return [
                part[0] for part in self._session.run(["lines", "traits"], {"pages": picture[None, None]})
            ]
        axis = int(picture.shape[1] > picture.shape[0])
        middle = picture.shape[axis] // (2 * SIDE_STEP) * SIDE_STEP
        first = self._run(np.split(picture, [middle + _OVERLAP], axis)[0].copy())
        second = self._run(np.split(picture, [middle - _OVERLAP], axis)[1].copy())
        return [
            np.concatenate(
                (np.split(a, [middle // cell], axis + 1)[0], np.split(b, [_OVERLAP // cell], axis + 1)[1]),
                axis + 1,
            )
            for a, b, cell in zip(first, second, (FINE, COARSE), strict=True)
        ]
