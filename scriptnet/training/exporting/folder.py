"""Puts a network into a model folder, and takes one out."""

from collections.abc import Sequence
from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save

from scriptnet.arrays import Grey
from scriptnet.description import ONNX_FILE, QUICK_FILE, WEIGHTS_FILE, Description
from scriptnet.errors import ModelError
from scriptnet.training.exporting.onnx_file import write_onnx
from scriptnet.training.network import Network


def write_networks(network: Network, strips: Sequence[Grey], quantise: bool, folder: Path) -> bool:
    """Returns whether the large network is in int8. `strips` show the range of its activations."""
    network = network.eval().to(memory_format=torch.contiguous_format)  # type: ignore[call-overload]
    model, quantised = write_onnx(network, strips, quantise)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / ONNX_FILE).write_bytes(model)
    (folder / QUICK_FILE).unlink(missing_ok=True)
    if network.quick:
        (folder / QUICK_FILE).write_bytes(write_onnx(network.quick, strips, quantise)[0])
    weights = {name: values.contiguous() for name, values in network.state_dict().items()}
    if (
        network.quick
    ):  # half precision is plenty to train on from, and keeps two networks small enough to ship
        weights = {name: values.half() if values.ndim == 4 else values for name, values in weights.items()}
    (folder / WEIGHTS_FILE).write_bytes(save(weights))
    return quantised


def read_weights(network: Network, labels: tuple[str, ...], folder: Path) -> None:
    try:
        network.adopt(load_file(folder / WEIGHTS_FILE), Description.load(folder).labels, labels)
    except (OSError, SafetensorError, KeyError, RuntimeError) as error:
        raise ModelError(f"{folder / WEIGHTS_FILE} cannot be trained from: {error}") from error
