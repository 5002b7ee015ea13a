"""Puts the strip networks into a model folder."""

import shutil
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

import numpy as np
import torch
from safetensors.torch import save
from torch import Tensor, nn

from scriptnet.arrays import Floats, Grey
from scriptnet.description import ONNX_FILE, QUICK_FILE, SAMPLE_FILE, WEIGHTS_FILE
from scriptnet.methods.cnn.network import EXTRA_OUTPUTS
from scriptnet.methods.cnn.preparation import HEIGHT
from scriptnet.training.exporting.onnx_file import Quantisation, Signature, write_onnx
from scriptnet.training.exporting.output_folder import MAP_FILES
from scriptnet.training.network import Network

_TIE = 0.3  # between logits this close, either answer is as good
_MOST_CHECKED = 2000  # strips


def write_networks(network: Network, strips: Sequence[Grey], quantise: bool, folder: Path) -> bool:
    """Returns whether the large network is in int8. `strips` show the range of its activations."""
    network = deepcopy(network).to("cpu", torch.float32, memory_format=torch.contiguous_format)  # type: ignore[call-overload]
    model, quantised = to_onnx(network, strips, quantise, embeds=True)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / ONNX_FILE).write_bytes(model)
    weights = {name: values.contiguous() for name, values in network.state_dict().items()}
    if network.quick:
        (folder / QUICK_FILE).write_bytes(to_onnx(network.quick, strips, quantise, embeds=False)[0])
        # Half precision is plenty to train on from, and keeps two networks small enough to ship.
        weights = {name: values.half() if values.ndim == 4 else values for name, values in weights.items()}
    (folder / WEIGHTS_FILE).write_bytes(save(weights))
    return quantised


def copy_strip_networks(source: Path, target: Path) -> None:
    _copy([source / name for name in (ONNX_FILE, QUICK_FILE, WEIGHTS_FILE, SAMPLE_FILE)], target)


def copy_map(source: Path, target: Path) -> None:
    _copy([source / name for name in MAP_FILES], target)


def _copy(paths: Sequence[Path], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in filter(Path.is_file, paths):
        shutil.copyfile(path, folder / path.name)


def to_onnx(network: Network, strips: Sequence[Grey], quantise: bool, embeds: bool) -> tuple[bytes, bool]:
    names = ("logits", "columns", *["spaces"] * (network.spaces is not None), *["embedding"] * embeds)
    return write_onnx(
        _Deployed(network, embeds),
        Signature("strips", names, free_axes=(0, 3), traced_shape=(2, 1, HEIGHT, 96)),
        [np.array(strip)[None, None] for strip in strips[:_MOST_CHECKED]],
        Quantisation(_agreement, ("network.head.", "network.spaces."), portable=embeds) if quantise else None,
    )


def _agreement(exact: Floats, rounded: Floats) -> float:
    exact, rounded = exact[0, :-EXTRA_OUTPUTS], rounded[0, :-EXTRA_OUTPUTS]
    second, best = np.sort(exact)[-2:]
    return float(exact.argmax() == rounded.argmax() or best - second < _TIE)


class _Deployed(nn.Module):
    """The network as its ONNX file has it: bytes in, and every head out."""

    def __init__(self, network: Network, embeds: bool) -> None:
        super().__init__()
        self.network, self._embeds = network, embeds
        if isinstance(network.body[0], nn.PixelUnshuffle):
            network.body[0] = _Unshuffle(network.body[0].downscale_factor)

    def forward(self, strips: Tensor) -> tuple[Tensor, ...]:
        return self.network.outputs(strips.float() / 255, self._embeds)


class _Unshuffle(nn.Module):
    """`nn.PixelUnshuffle` for one channel, by moving a single axis, which ONNX Runtime does far faster."""

    def __init__(self, step: int) -> None:
        super().__init__()
        self.step = step

    def forward(self, strips: Tensor) -> Tensor:
        rows, step = HEIGHT // self.step, self.step
        squares = strips.reshape(strips.shape[0] * rows, step, -1, step).transpose(1, 2)
        return squares.reshape(strips.shape[0], rows, -1, step**2).permute(0, 3, 1, 2)
