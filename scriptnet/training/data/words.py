"""Words as PyTorch's data: a strip and its script's code."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.utils.data import DataLoader, Dataset, IterableDataset

from scriptnet.arrays import Grey
from scriptnet.errors import InputError
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.reading import Source, read
from scriptnet.segmentation import segment
from scriptnet.segmentation.ink.levels import on_white
from scriptnet.training.data.batches import Batches
from scriptnet.training.data.crops import Example
from scriptnet.training.data.strips import Strips
from scriptnet.training.network import checked, padded

Word = tuple[Tensor, str]
_DARKEST_PAPER = 170


def to_strip(image: Source) -> Tensor:
    """A word's picture, in any colours, as floats [1, 32, width]: paper is 0 and ink 1."""
    scan = next(iter(read(image)))
    if isinstance(scan, InputError):
        raise scan
    crop = word_crop(scan.grey)
    return as_tensor(prepare(np.zeros((1, 1), np.uint8) if crop is None else crop))


def word_crop(grey: Grey) -> Grey | None:
    """The word as dark ink on white, or None from a blank picture."""
    light = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1]
    # The ground is the commoner tone, most of all along the edges.
    if light.mean() + light[[0, -1]].mean() < 1:
        grey = 255 - grey
    if not (lines := segment(grey, "word", 0).lines):
        return None
    # Segmentation's cleaning expects thin strokes on paper, and hollows out a sign's letters.
    is_paper = np.median(grey) > _DARKEST_PAPER
    return lines[0].crop() if is_paper else on_white(grey)


def as_tensor(strip: Grey) -> Tensor:
    return torch.from_numpy(strip.astype(np.float32, order="C") / 255)[None]


class Words(Dataset[Word]):
    """Strips in memory, a byte to a pixel."""

    def __init__(self, strips: Sequence[Grey], scripts: Sequence[str]) -> None:
        self.strips, self.scripts = list(strips), list(scripts)

    def __len__(self) -> int:
        return len(self.strips)

    def __getitem__(self, index: int) -> Word:
        return as_tensor(self.strips[index]), self.scripts[index]

    def take(self, chosen: np.ndarray) -> "Words":
        return Words(list(compress(self.strips, chosen)), list(compress(self.scripts, chosen)))

    def numbered(self, labels: Sequence[str]) -> Strips:
        pairs = zip(self.strips, self.scripts, strict=True)
        return Strips.of([Example(strip, script, None) for strip, script in pairs], labels)

    @staticmethod
    def of(words: Any) -> "Words":
        """From any data set or list of strips and codes."""
        pairs = list(words) if isinstance(words, IterableDataset) else [words[n] for n in range(len(words))]
        strips = [(checked(strip[None])[0, 0] * 255).round().byte().numpy(force=True) for strip, _ in pairs]
        return Words(strips, [script for _, script in pairs])


def loader(
    words: Dataset, batch_size: int = 32, *, shuffle: bool = True, augment: bool | None = None, **options: Any
) -> DataLoader:
    """Batches of strips [batch, 1, 32, width] and their codes. `options` are those of `DataLoader`.

    Augmented strips, by default those that are shuffled, are warped a little and cut to a common width.
    Others are whole, with paper on both sides.
    """
    collate = _augmented if (shuffle if augment is None else augment) else _whole
    ordered = "sampler" in options or isinstance(words, IterableDataset)
    return DataLoader(words, batch_size, shuffle and not ordered, collate_fn=collate, **options)


def _whole(words: Sequence[Word]) -> tuple[Tensor, list[str]]:
    strips = [checked(strip[None]) for strip, _ in words]
    width = max(strip.shape[3] for strip in strips)
    return torch.cat([padded(strip, width) for strip in strips]), [script for _, script in words]


def _augmented(batch: Sequence[Word]) -> tuple[Tensor, list[str]]:
    words = Words.of(batch)
    codes = sorted(set(words.scripts))
    seed = int(torch.randint(2**31, ()))  # PyTorch seeds each worker, for each epoch
    strips, targets, _ = Batches.of(words.numbered(codes), len(words), 1, seed, augment=True)[0]
    return strips.float() / 255, [codes[number] for number in targets[:, 0]]
