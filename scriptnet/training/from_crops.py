"""Trains a small network from nothing on given word crops, to compare it with other methods on equal data."""

from collections.abc import Callable, Sequence

import numpy as np
import torch
from torch.utils.data import DataLoader

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.training.data.batches import Batches
from scriptnet.training.data.words import Words, as_tensor
from scriptnet.training.fitting import fit_in_memory
from scriptnet.training.network import Network
from scriptnet.training.script_module import ScriptModule

_LEARNING_RATE = 0.004  # that of the example config `quick`, which has this network's default size


def teach(
    crops: Sequence[Grey],
    scripts: Sequence[str],
    *,
    seed: int,
    epochs: int,
    channels: Sequence[int],
    batch_size: int,
    augment: bool,
) -> Callable[[Sequence[Grey]], tuple[list[str], Floats]]:
    """A function that gives each crop's script and embedding. It has no priors and no calibration.

    The same arguments give the same network on one machine.
    """
    codes = sorted(set(scripts))
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        network = Network(codes, {"channels": channels, "spaces": False})
        strips = Words([prepare(crop) for crop in crops], scripts).numbered(network.labels)
        batches = Batches.of(strips, batch_size, epochs, seed, augment)
        module = ScriptModule(network, learning_rate=_LEARNING_RATE)
        fit_in_memory(module, DataLoader(batches, batch_size=None), len(batches), cores=1, progress=False)

    def answer(asked: Sequence[Grey]) -> tuple[list[str], Floats]:
        logits, embeddings = logits_and_embeddings(network, asked)
        return [codes[column] for column in logits[:, : len(codes)].argmax(axis=1)], embeddings

    return answer


def logits_and_embeddings(network: Network, crops: Sequence[Grey]) -> tuple[Floats, Floats]:
    """A row for each crop. The logits' columns are `network.labels`."""
    with torch.inference_mode():
        outputs = [network.outputs(as_tensor(prepare(crop))[None], embeds=True) for crop in crops]
    logits, embeddings = (np.concatenate([own[part].numpy() for own in outputs]) for part in (0, -1))
    return logits[:, : len(network.labels)], embeddings
