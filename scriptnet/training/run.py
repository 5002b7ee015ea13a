"""A training run of the strip network, from a config to a model folder."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import lightning
import numpy as np

from scriptnet.batch.runners.pool import usable_cores
from scriptnet.description import CARD_FILE, SAMPLE_FILE, VERSION, Description
from scriptnet.scripts import COMMON, FURTHER, NO_TEXT, UNKNOWN
from scriptnet.synthesis.fonts.library import Library
from scriptnet.training import checkpoints, loading
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.data import own_data, shards
from scriptnet.training.data.batches import Batches
from scriptnet.training.data.crops import UPRIGHT
from scriptnet.training.data.labelled import LabelledWords
from scriptnet.training.data.strips import Strips
from scriptnet.training.exporting import calibration, output_folder, pictures
from scriptnet.training.exporting import export as exporting
from scriptnet.training.exporting.card import own_data_card, write_card
from scriptnet.training.fitting import fit
from scriptnet.training.network import Network
from scriptnet.training.script_module import ScriptModule
from scriptnet.training.settings import TrainConfig

CONFIG = TrainConfig
_SAMPLE = 3000  # rendered words that a folder keeps, for `adapt` to mix in
log = logging.getLogger(__name__)


def train(config: TrainConfig, output: Path, resume: bool = False) -> None:
    previous = checkpoints.previous_run(output, resume)
    config = _with_parents_network(config)
    words = own_data.load(config) if config.data.folder else None
    if words and not config.data.crops:
        config = own_data.with_its_scripts(config, words)
    if previous:
        config = _resumed(config, previous)
    lightning.seed_everything(config.seed, verbose=False)
    network = Network(config.labels, config.network)
    if config.start_from:
        loading.read_weights(network, loading.model_folder(config.start_from))

    with _data(config, words, output / "cache") as (batches, held_out):
        validation = Batches.of(held_out, config.batch_size, 1, config.seed, augment=False)
        module = ScriptModule.for_run(network, config)
        if not fit(module, config, batches, validation, output, previous.step if previous else 0):
            return
    export(Checkpoint.read(checkpoints.last_checkpoint(output)), output, held_out)
    pictures.draw_curves(output / "logs", output / "curves.png")


@contextmanager
def _data(config: TrainConfig, words: LabelledWords | None, cache: Path) -> Iterator[tuple[Batches, Strips]]:
    """The batches to learn, and the held-out words."""
    if words and not config.data.crops:
        learnt, held_out = own_data.split(words, config)
        yield Batches.of(learnt, config.batch_size, config.epochs, config.seed, augment=True), held_out
        return
    check_fonts(config)
    own = own_data.numbered(words, config) if words else Strips.of([], config.labels)
    cores = config.cores or usable_cores()
    held_out = shards.render(config, "held_out", config.data.validation, cache, cores)
    with closing(shards.Shards(config, "train", config.data.crops, cache, cores)) as rendered:
        share, count = config.data.folder_share, len(own.strips)
        repeats = max(1, round(rendered.rounds[0] * share / (1 - share) / max(count, 1)))
        added = own.take(np.tile(np.arange(count), repeats))
        batches = Batches(
            [count + len(added.strips) for count in rendered.rounds],
            lambda number: Strips.join([rendered.load(number), added]),
            config.batch_size,
            config.epochs,
            config.seed,
            augment=True,
        )
        yield batches, held_out


def export(checkpoint: Checkpoint, output: Path, held_out: Strips | None = None) -> None:
    """Quantising and calibrating need held-out words; without them, they are made again."""
    network = loading.network_of(checkpoint)
    if not checkpoint.record.get("config"):
        exporting.export(network, output)
        return
    config = loading.config_of(checkpoint)
    if config.keep < 1:
        _move_toward_start(network, config)
    with output_folder.staged(output) as stage:
        if config.data.crops:
            cache = checkpoint.path.resolve().parent.parent / "cache"
            cache = cache if cache.is_dir() else stage / "cache"
            held_out = held_out or shards.render(config, "held_out", config.data.validation, cache, 1)
            kept = shards.render(config, "train", min(_SAMPLE, config.data.crops), cache, 1)
            kept.save(stage / SAMPLE_FILE, True)
        elif held_out is None:
            held_out = own_data.split(own_data.load(config), config)[1]
        words = held_out.take(np.flatnonzero((held_out.targets[:, 2] == UPRIGHT) & held_out.single))
        _write(checkpoint, config, network, words, stage)


def _move_toward_start(network: Network, config: TrainConfig) -> None:
    start = deepcopy(network)  # so parts that the first model lacked stay as they were trained
    loading.read_weights(start, loading.model_folder(config.start_from))
    for own, first in zip(network.state_dict().values(), start.state_dict().values(), strict=True):
        if own.is_floating_point():
            own.lerp_(first, 1 - config.keep)


def _write(
    checkpoint: Checkpoint, config: TrainConfig, network: Network, words: Strips, folder: Path
) -> None:
    parent = exporting.inherited(network)
    description, quantised = exporting.write_model(network, parent, words.strips, config.quantise, folder)
    description = replace(
        description,
        names=config.names,
        prior=config.rare,
        hand_prior=config.hand_odds,
        further=tuple(code for code in config.labels if code in config.rare and code in FURTHER),
        version=VERSION if checkpoint.record["version"] > 1 else 1,
    )
    description, scores = calibration.calibrated(description, folder, words, config.caution)
    description.save(folder)

    answers, truths = scores.argmax(axis=1), words.targets[:, 0]
    pictures.draw_confusion(scores, truths, config.labels, folder / "confusion.png")
    pictures.draw_reliability(scores, words.targets, folder / "reliability.png")
    if config.data.crops:
        seconds = checkpoint.record["seconds"]
        write_card(folder / CARD_FILE, config, answers, words.targets, network, quantised, seconds)
    else:
        (folder / CARD_FILE).write_text(own_data_card(config, network, answers, truths), "utf-8")


def _with_parents_network(config: TrainConfig) -> TrainConfig:
    """The config may add parts to the network that it starts from, but takes none away."""
    if config.start_from is None:
        return config
    folder = loading.model_folder(config.start_from)
    shape = loading.shape_of(folder)
    added = {part: max(getattr(shape, part), getattr(config.network, part)) for part in ("context", "quick")}
    network, names = shape.model_copy(update=added | {"spaces": True}), Description.load(folder).names
    return config.model_copy(update={"network": network, "names": names | config.names})


def _resumed(config: TrainConfig, previous: Checkpoint) -> TrainConfig:
    saved = loading.config_of(previous)
    if previous.record["version"] == 1:  # it recorded defaults that have changed since
        network = config.network.model_copy(update={"spaces": False})
        sources = saved.sources.model_copy(
            update={key: getattr(config.sources, key) for key in config.sources.model_fields_set}
        )
        config = config.model_copy(update={"network": network, "sources": sources})
    checkpoints.require_same(config, saved, previous)
    return config


def check_fonts(config: TrainConfig) -> None:
    Library(config.sources, "train").check(config.scripts)
    held_out = Library(config.sources, "held_out")
    scripts = [code for code in config.scripts if code not in (COMMON, UNKNOWN, NO_TEXT)]
    if lacking := [code for code in scripts if not held_out.can_draw(code)]:
        log.warning(
            "warning: no font family is held out for %s, so validation and calibration use the training "
            "fonts and will look too good; name a family under sources.also_held_out",
            ", ".join(lacking),
        )
