"""Collages in batches. They are pasted a round at a time, and each round is learnt several times over."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.utils.data import Dataset

from scriptnet.synthesis.collage.capture import Camera

_ROUND = 2048  # collages held at once: 400 MB
_NEGATIVE_SHARE = 0.2  # of repeated collages change polarity
_SLICED_SHARE = 0.08  # of repeated batches are cut into strips as low as the crop of one word


class MapBatch(NamedTuple):
    pages: Tensor
    lines: Tensor
    core_weights: Tensor
    traits: Tensor
    trait_weights: Tensor


class MapBatches(Dataset):
    """A batch is a function of its number alone, so that a run can be resumed."""

    def __init__(self, camera: Camera, collages: int, size: int, epochs: int, seed: int) -> None:
        self._camera, self._size, self._epochs, self._seed = camera, size, epochs, seed
        batches = max(1, collages // size)
        self._rounds = -(-batches // max(1, _ROUND // size))
        self._batches_a_round = max(1, batches // self._rounds)
        self._held: tuple[int, dict[int, MapBatch]] = (0, {})

    def __len__(self) -> int:
        return self._rounds * self._epochs * self._batches_a_round

    def __getitem__(self, number: int) -> MapBatch:
        if not 0 <= number < len(self):
            raise IndexError(number)
        sweep, place = divmod(number, self._batches_a_round)
        round, epoch = divmod(sweep, self._epochs)
        order = np.random.default_rng((self._seed, sweep)).permutation(self._batches_a_round * self._size)
        chosen = [self._sample(round, index) for index in order[place * self._size :][: self._size].tolist()]
        pages, *targets = (torch.stack(parts) for parts in zip(*chosen, strict=True))
        batch = MapBatch(pages, *(target.float() for target in targets))
        return _varied(batch, epoch, np.random.default_rng((self._seed, sweep, place))) if epoch else batch

    def _sample(self, round: int, index: int) -> MapBatch:
        if self._held[0] != round:
            self._held = round, {}
        held = self._held[1]
        if index not in held:
            sample = self._camera.sample(self._seed, round * self._batches_a_round * self._size + index)
            targets = sample.lines, sample.core_weights, sample.traits, sample.trait_weights
            held[index] = MapBatch(
                torch.from_numpy(sample.picture)[None], *(torch.from_numpy(t).half() for t in targets)
            )
        return held[index]


def _varied(batch: MapBatch, epoch: int, rng: np.random.Generator) -> MapBatch:
    """Other tones; and mirrored every second time, which at this scale is just another script."""
    gain = torch.from_numpy(rng.uniform(0.7, 1.25, (len(batch.pages), 1, 1, 1))).float()
    pivot = torch.from_numpy(rng.uniform(100, 255, gain.shape)).float()
    batch = batch._replace(pages=torch.addcmul(pivot * (1 - gain), batch.pages, gain).clamp_(0, 255).byte())
    negative = torch.from_numpy(rng.random(len(gain)) < _NEGATIVE_SHARE)
    batch.pages[negative] = 255 - batch.pages[negative]
    batch.traits[negative, 1] = 1 - batch.traits[negative, 1]
    if epoch % 2:
        batch = MapBatch(*(part.flip(-1) for part in batch))
        batch.traits[:, 3] *= -1
    if rng.random() < _SLICED_SHARE:
        count = int(rng.choice((4, 4, 8)))
        batch = MapBatch(*(torch.cat(part.chunk(count, -2)) for part in batch))
    return batch
