"""Puts a text map into a model folder, and reads one back to train on from."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from safetensors import SafetensorError
from safetensors.torch import load_file, save

from scriptnet.arrays import Floats
from scriptnet.description import CARD_FILE, MAP_FILE, VERSION, Description, shipped_folder
from scriptnet.errors import ModelError
from scriptnet.synthesis.collage.capture import SIDE
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.exporting import output_folder
from scriptnet.training.exporting.folder import copy_strip_networks
from scriptnet.training.exporting.onnx_file import Quantisation, Signature, write_onnx
from scriptnet.training.text_map.batches import MapBatches
from scriptnet.training.text_map.card import map_card, measure
from scriptnet.training.text_map.exported import ExportedMap
from scriptnet.training.text_map.network import TextMap
from scriptnet.training.text_map.settings import MapConfig

WEIGHTS_FILE = "map.safetensors"
_SIGNATURE = Signature("pages", ("lines", "traits"), free_axes=(2, 3), traced_shape=(1, 1, SIDE, SIDE + 64))
_TYPICAL_BATCHES = 6  # that int8 is set up and checked on


def read_map(folder: Path) -> TextMap:
    if not (shape := Description.load(folder).map):
        raise ModelError(f"{folder} has no map of its own to start from; use `shipped`")
    try:
        network = TextMap(tuple(shape["channels"]))
        network.load_state_dict(load_file(folder / WEIGHTS_FILE))
    except (OSError, SafetensorError, RuntimeError, KeyError, TypeError, ValueError) as error:
        raise ModelError(f"{folder / WEIGHTS_FILE} cannot be loaded: {error}") from error
    return network


def write_folder(checkpoint: Checkpoint, held_out: MapBatches, output: Path) -> None:
    """The folder gets copies of the shipped strip networks."""
    config = checkpoint.config(MapConfig)
    network = TextMap(config.channels)
    network.load_state_dict(checkpoint.weights)
    pages = [p[None].numpy() for n in range(min(_TYPICAL_BATCHES, len(held_out))) for p in held_out[n].pages]
    quantisation = Quantisation(_agreement, ()) if config.quantise else None
    model, quantised = write_onnx(ExportedMap(network), _SIGNATURE, pages, quantisation)
    # Half precision is plenty to train on from.
    weights = {name: w.half() if w.ndim == 4 else w for name, w in network.state_dict().items()}
    shape = {"name": "unet", "channels": list(config.channels)}
    with output_folder.staged(output) as stage:
        copy_strip_networks(shipped_folder(), stage)
        (stage / MAP_FILE).write_bytes(model)
        (stage / WEIGHTS_FILE).write_bytes(save(weights))
        replace(Description.load(shipped_folder()), version=VERSION, map=shape).save(stage)
        card = map_card(config, network, quantised, measure(stage / MAP_FILE, held_out))
        (stage / CARD_FILE).write_text(card, "utf-8")


def _agreement(exact: Floats, rounded: Floats) -> float:
    return float(np.mean((exact[0, 0] > 0) == (rounded[0, 0] > 0)))
