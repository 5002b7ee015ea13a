"""Deals strips into batches of one width, varying them a little each time."""

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.utils.data import Dataset

from scriptnet.arrays import Grey, Ints
from scriptnet.methods.cnn.preparation import HEIGHT, WIDTH_STEP
from scriptnet.training.crops import UPRIGHT, UPSIDE_DOWN
from scriptnet.training.shards import IGNORED, Strips

# Longer words give a window of this width: it is cheaper, and asks more of each letter.
_WINDOW = 6 * WIDTH_STEP
_UPSIDE_DOWN_SHARE = 0.08
_HIDDEN_SHARE = 0.25


class Batches(Dataset):
    """Every epoch's batches in a row, each a function of the seed and its number alone.

    So a resumed or distributed run sees the same data as a plain one.
    """

    def __init__(self, data: Strips, size: int, epochs: int, seed: int, augment: bool) -> None:
        self._data, self._seed, self._augment = data, seed, augment
        widths = np.array([strip.shape[1] for strip in data.strips])
        self._widths = widths.clip(max=_WINDOW) if augment else widths
        rng = np.random.default_rng(seed)
        self._batches = [batch for _ in range(epochs) for batch in self._deal(size, rng)]

    def _deal(self, size: int, rng: np.random.Generator) -> list[Ints]:
        batches = []
        for width in np.unique(self._widths):
            members = rng.permutation(np.flatnonzero(self._widths == width))
            # Batch normalisation cannot learn from a single strip.
            if len(members) > self._augment:
                batches += np.array_split(members, max(1, len(members) // size))
        return [batches[index] for index in rng.permutation(len(batches))]

    def __len__(self) -> int:
        return len(self._batches)

    def __getitem__(self, number: int) -> tuple[Tensor, Tensor]:
        members = self._batches[number]
        strips, targets = [self._data.strips[index] for index in members], self._data.targets[members]
        if self._augment:
            rng = np.random.default_rng((self._seed, number))
            # Marks and the user's own images have no handwriting target, and teach no way up either.
            targets[targets[:, 1] == IGNORED, 2] = IGNORED
            flip = (targets[:, 2] == UPRIGHT) & (rng.random(len(members)) < _UPSIDE_DOWN_SHARE)
            targets[flip, 2] = UPSIDE_DOWN
            width = int(self._widths[members[0]])
            strips = [_vary(s[::-1, ::-1] if f else s, width, rng) for s, f in zip(strips, flip, strict=True)]
            for index in np.flatnonzero((targets[:, 1] == 1) & (rng.random(len(members)) < _HIDDEN_SHARE)):
                _hide_band(strips[index], rng)
        return torch.from_numpy(np.array(strips)[:, None]), torch.from_numpy(targets)


def _hide_band(strip: Grey, rng: np.random.Generator) -> None:
    """Fonts give a script away by one sign, such as Telugu's tick, which many hands do not keep."""
    rows = rng.integers(5, 10)
    top = rng.integers(0, HEIGHT // 2 - 4 if rng.random() < 0.7 else HEIGHT - rows)
    strip[top : top + rows] = 0


def _vary(strip: Grey, width: int, rng: np.random.Generator) -> Grey:
    stretch, squash, shear, tilt, drop, place, gamma, warp = rng.uniform(-1, 1, 8)
    spare = strip.shape[1] - width
    x = strip.shape[1] / 2 + place * (spare / 2 + 2)
    linear = np.array([[1 + 0.08 * stretch, 0.08 * shear], [0.025 * tilt, 1 + 0.07 * squash]])
    # Half the strips only move, since resampling blurs and real ones are sharp.
    if warp < 0:
        linear, x, drop = np.eye(2), round(x), round(drop)
    matrix = np.column_stack((linear, (x, HEIGHT / 2 + drop * 1.2) - linear @ (width / 2, HEIGHT / 2)))
    moved = cv2.warpAffine(strip, matrix, (width, HEIGHT), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    return cv2.LUT(moved, (255.5 * np.linspace(0, 1, 256) ** (1.5**gamma)).astype(np.uint8))
