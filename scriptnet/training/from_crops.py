"""Trains a small network from nothing on given word crops, to compare it with other methods on equal data."""

from collections.abc import Sequence

import numpy as np
import torch

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.training.data.words import Words, as_tensor, loader
from scriptnet.training.fitting import fit_in_memory
from scriptnet.training.network import Network
from scriptnet.training.script_module import ScriptModule


def train_on_crops(
    crops: Sequence[Grey],
    scripts: Sequence[str],
    seed: int,
    steps: int,
    *,
    channels: Sequence[int] = (16, 32, 64, 96),
    batch_size: int = 32,
    augment: bool = True,
    threads: int = 1,
) -> Network:
    """The same arguments give the same network on one machine. `crops` have dark ink on light paper."""
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        network = Network(sorted(set(scripts)), {"channels": channels, "spaces": False})
        words = Words([prepare(crop) for crop in crops], scripts)
        batches = loader(words, min(batch_size, len(words)), augment=augment, drop_last=True)
        fit_in_memory(ScriptModule(network, learning_rate=0.006), batches, steps, threads, progress=False)
    return network


def logits_and_embeddings(network: Network, crops: Sequence[Grey]) -> tuple[Floats, Floats]:
    """A row for each crop. The logits' columns are `network.labels`."""
    with torch.inference_mode():
        outputs = [network.outputs(as_tensor(prepare(crop))[None], embeds=True) for crop in crops]
    logits, embeddings = (np.concatenate([own[part].numpy() for own in outputs]) for part in (0, -1))
    return logits[:, : len(network.labels)], embeddings
