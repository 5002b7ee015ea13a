"""Makes a model folder from a network."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch
from torch.utils.data import Dataset

from scriptnet.arrays import Grey
from scriptnet.description import CARD_FILE, SAMPLE_FILE, VERSION, Calibration, Description, shipped_folder
from scriptnet.errors import UsageError
from scriptnet.training import loading
from scriptnet.training.data import sample
from scriptnet.training.data.strips import Strips
from scriptnet.training.data.words import Words
from scriptnet.training.exporting import calibration, output_folder
from scriptnet.training.exporting.card import short_card
from scriptnet.training.exporting.folder import copy_map, write_networks
from scriptnet.training.network import Network
from scriptnet.training.script_module import ScriptModule

_TYPICAL_STRIPS = 600  # that int8 is set up and checked on


def export(
    model: ScriptModule | Network,
    output: str | Path,
    *,
    held_out: Dataset | None = None,
    quantise: bool = True,
) -> Path:
    """Write a model folder. Confidence is calibrated on `held_out` words, or stays as it was."""
    network = model.network if isinstance(model, ScriptModule) else model
    if not isinstance(network, Network):
        raise UsageError(f"expected a ScriptModule or its network, not a {type(model)}")
    network, folder = _without_stale_pupil(network), Path(output)
    rendered = sample.load(network.origin or shipped_folder(), network.labels)
    words = None if held_out is None else Words.of(held_out).numbered(network.labels)
    with output_folder.staged(folder) as stage:
        strips = typical([words or rendered, rendered])
        description = write_model(network, inherited(network), strips, quantise, stage)[0]
        if words:
            description = calibration.calibrated(description, stage, words)[0]
        if network.origin:
            rendered.save(stage / SAMPLE_FILE, True)
        description.save(stage)
        (stage / CARD_FILE).write_text(short_card(network, len(words.strips) if words else None), "utf-8")
    return folder


def typical(parts: Sequence[Strips]) -> list[Grey]:
    strips = Strips.join(parts).strips
    return [strips[index] for index in np.random.default_rng(0).permutation(len(strips))[:_TYPICAL_STRIPS]]


def inherited(network: Network) -> Description:
    """The folder that a network came from hands down its calibration, priors, thresholds and own map."""
    return Description.load(network.origin) if network.origin else Description((), {}, {})


def write_model(
    network: Network, parent: Description, strips: Sequence[Grey], quantise: bool, folder: Path
) -> tuple[Description, bool]:
    """Write the networks. Returns their description, for the caller to finish and save, and if it is int8."""
    quantised = write_networks(network, strips, quantise, folder)
    # The shipped map is borrowed, so that the folder gains from a better one.
    has_own_map = bool(parent.map) and network.origin != shipped_folder()
    if network.origin and has_own_map:
        copy_map(network.origin, folder)
    description = replace(
        parent,
        labels=network.labels,
        network=network.settings.model_dump(),
        quick=(parent.quick or Calibration()) if network.quick else None,
        version=VERSION,
        map=parent.map if has_own_map else None,
    )
    return description, quantised


def _without_stale_pupil(network: Network) -> Network:
    """A user's own loop trains the large network alone. The small one would then go on answering for it."""
    if not network.quick:
        return network
    first = loading.pretrained(network.origin).state_dict() if network.origin else {}
    same = {
        key: key in first and torch.equal(first[key], weight.cpu())
        for key, weight in network.named_parameters()
    }
    small = [key for key in same if key.startswith("quick.body.")]
    if all(same.values()) or not all(same[key] for key in small):
        return network
    network = deepcopy(network)
    network.quick, network.settings = None, network.settings.model_copy(update={"quick": False})
    return network
