"""Deals strips into batches of one width, varying them a little each time."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.utils.data import Dataset

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.methods.cnn.preparation import CELL, HEIGHT, WIDTH_STEP
from scriptnet.training.data.crops import MAX_WIDTH, UPRIGHT, UPSIDE_DOWN
from scriptnet.training.data.strips import IGNORED, Strips

# Longer words give a window of one of these widths: it is cheaper, and asks more of each letter.
_WINDOWS = tuple(steps * WIDTH_STEP for steps in (5, 5, 6, 6, 7, 9))
_UPSIDE_DOWN_SHARE = 0.06
_HIDDEN_SHARE = 0.15

Batch = tuple[Tensor, Tensor, Tensor]  # strips, their targets, and their cells


class Batches(Dataset):
    """Every batch of a run in a row, each a function of the seed and its number alone.

    So a resumed or distributed run sees the same data as a plain one. The data comes in rounds of
    `counts` strips, which `load` gives; each is gone through `epochs` times before the next is loaded.
    """

    def __init__(
        self,
        counts: Sequence[int],
        load: Callable[[int], Strips],
        size: int,
        epochs: int,
        seed: int,
        augment: bool,
    ) -> None:
        self._load, self._seed, self._augment = lru_cache(1)(load), seed, augment
        self._deal = lru_cache(1)(self._dealt)
        self._passes = [
            (number, max(1, count // size)) for number, count in enumerate(counts) for _ in range(epochs)
        ]
        self._starts = np.cumsum([0] + [batches for _, batches in self._passes])

    @classmethod
    def of(cls, data: Strips, size: int, epochs: int, seed: int, augment: bool) -> "Batches":
        return cls([len(data.strips)], lambda _: data, size, epochs, seed, augment)

    def _dealt(self, number: int) -> list[Ints]:
        data, count = self._load(self._passes[number][0]), self._passes[number][1]
        rng = np.random.default_rng((self._seed, number, 1))
        widths = np.array([strip.shape[1] for strip in data.strips]).clip(max=max(_WINDOWS))
        # Neighbouring widths mix, since a batch of one width would be a batch of few labels.
        batches = np.array_split(np.argsort(widths * rng.lognormal(0, 0.1, len(widths))), count)
        return [batches[index] for index in rng.permutation(count)]

    def __len__(self) -> int:
        return int(self._starts[-1])

    def __getitem__(self, number: int) -> Batch:
        at = int(np.searchsorted(self._starts, number, "right")) - 1
        data, members = self._load(self._passes[at][0]), self._deal(at)[number - self._starts[at]]
        rng = np.random.default_rng((self._seed, number))
        targets = data.targets[members]
        width = int(np.quantile([data.strips[index].shape[1] for index in members], 0.6, method="higher"))
        width = min(width, rng.choice(_WINDOWS) if self._augment else MAX_WIDTH)
        pairs = [
            _window(data.strips[i], data.cells[i], width, rng if self._augment else None) for i in members
        ]
        strips, cells = (np.array(part) for part in zip(*pairs, strict=True))
        if self._augment:
            # Marks and the user's own images have no handwriting target, and teach no way up either.
            targets[targets[:, 1] == IGNORED, 2] = IGNORED
            flip = (targets[:, 2] == UPRIGHT) & (rng.random(len(members)) < _UPSIDE_DOWN_SHARE)
            targets[flip, 2], strips[flip] = UPSIDE_DOWN, strips[flip, ::-1, ::-1]
            for strip, hand in zip(strips, targets[:, 1], strict=True):
                _vary(strip, hand, rng)
        return torch.from_numpy(strips[:, None]), torch.from_numpy(targets), torch.from_numpy(cells).long()


def _window(strip: Grey, cells: Ints, width: int, rng: np.random.Generator | None) -> tuple[Grey, Ints]:
    """Any `width` columns of the strip, or its middle ones; a narrow strip gets paper on both sides."""
    spare = strip.shape[1] - width
    start = spare // 2 if rng is None else int(rng.integers(min(spare, 0) - 2, max(spare, 0) + 3))
    columns = np.arange(start, start + width)
    inside = (columns >= 0) & (columns < strip.shape[1])
    middles = slice(CELL // 2, None, CELL)
    return (
        strip.take(columns, axis=1, mode="clip") * inside,
        np.where(inside[middles], cells.take(columns[middles] // CELL, mode="clip"), IGNORED),
    )


@cache
def _waves() -> Floats:
    """A smooth field of shifts, of which each elastic warp takes a window."""
    noise = np.random.default_rng(0).standard_normal((512, 1024, 2), np.float32)
    field = cv2.GaussianBlur(noise, (0, 0), 6)
    return field / field.std()


def _vary(strip: Grey, hand: int, rng: np.random.Generator) -> None:
    """`hand` is 1, 0 for print, or IGNORED. Nothing moves far sideways, for the cells stay where they are."""
    squash, shear, tilt, drop, gamma, luck = rng.uniform(-1, 1, 6)
    width = strip.shape[1]
    # Some strips are left in place, since resampling blurs and real ones are sharp.
    if luck > (-0.4 if hand else 0.1):
        y, x = np.indices(strip.shape, np.float32)
        top, left = rng.integers(512 - HEIGHT), rng.integers(1024 - width)
        shifts = _waves()[top : top + HEIGHT, left : left + width] * (1.3 * rng.random() if hand else 0)
        lean = (0.2 if hand else 0.06) * shear * (y - HEIGHT / 2)
        rise = 0.09 * squash * (y - HEIGHT / 2) + 0.025 * tilt * (x - width / 2) + 1.2 * drop
        maps = (
            (x + lean + shifts[..., 0]).astype(np.float32),
            (y + rise + shifts[..., 1]).astype(np.float32),
        )
        strip[:] = cv2.remap(strip, *maps, cv2.INTER_CUBIC)
    strip[:] = cv2.LUT(strip, (255.5 * np.linspace(0, 1, 256) ** (1.5**gamma)).astype(np.uint8))
    if hand == 1 and rng.random() < _HIDDEN_SHARE:
        # Fonts give a script away by one sign, such as Telugu's tick, which many hands do not keep.
        rows = rng.integers(4, 9)
        start = rng.integers(0, HEIGHT // 2 - 4 if rng.random() < 0.7 else HEIGHT - rows)
        strip[start : start + rows] = 0
