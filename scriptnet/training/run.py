"""A training run, from a config to a model folder."""

import os
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import Literal

import cv2
import lightning
import numpy as np
import torch
from lightning.pytorch.callbacks import ModelCheckpoint, TQDMProgressBar
from lightning.pytorch.loggers import CSVLogger
from lightning.pytorch.utilities.exceptions import MisconfigurationException
from torch.utils.data import DataLoader, Subset

from scriptnet.batch.runners.pool import usable_cores
from scriptnet.description import Description, shipped_folder
from scriptnet.errors import UsageError
from scriptnet.synthesis.fonts.library import Library
from scriptnet.training.data import own_images, shards
from scriptnet.training.data.batches import Batches
from scriptnet.training.data.strips import Strips
from scriptnet.training.exporting.export import export, read_checkpoint
from scriptnet.training.exporting.folder import read_weights
from scriptnet.training.exporting.pictures import draw_curves
from scriptnet.training.learner import Learner
from scriptnet.training.settings import NetworkSettings, TrainConfig


def train(config: TrainConfig, output: Path, resume: bool = False) -> None:
    checkpoint = output / "checkpoints" / "last.ckpt"
    lightning.seed_everything(config.seed, verbose=False)
    learner = _start(config)
    config, done = _resumed(learner.config, checkpoint, resume)
    learner = Learner(config) if done else learner
    Library(config.sources, "train").check(config.scripts)
    own = own_images.load_examples(config.data.folder, config) if config.data.folder else []

    cores = config.cores or usable_cores()
    held_out = shards.render(config, "held_out", config.data.validation, output / "cache", cores)
    with closing(shards.Shards(config, "train", config.data.crops, output / "cache", cores)) as rendered:
        share = config.data.folder_share
        repeats = max(1, round(rendered.rounds[0] * share / (1 - share) / max(len(own), 1)))
        added = Strips.of(own * repeats, config.labels)
        batches = Batches(
            [count + len(added.strips) for count in rendered.rounds],
            lambda number: Strips.join([rendered.load(number), added]),
            config.batch_size,
            config.epochs,
            config.seed,
            augment=True,
        )
        if not _fit(learner, batches, held_out, checkpoint, done, cores):
            return
    export(checkpoint, output, held_out)
    draw_curves(output / "logs", output / "curves.png")


def _fit(
    learner: Learner, batches: Batches, held_out: Strips, checkpoint: Path, done: int, cores: int
) -> bool:
    """Whether this process is the one to export the result."""
    config, output = learner.config, checkpoint.parents[1]
    use_threads(cores // config.trainer.devices)
    cv2.setNumThreads(1)
    trainer = _trainer(config, output, steps=max(1, len(batches) // config.trainer.devices))
    # Lightning restarts a loader from its beginning, so a resumed run's begins where it stopped.
    order = np.roll(np.arange(len(batches)), -done * config.trainer.devices)
    validation = Batches.of(held_out, config.batch_size, 1, config.seed, augment=False)
    trainer.fit(
        learner,
        DataLoader(Subset(batches, order.tolist()), batch_size=None),
        DataLoader(validation, batch_size=None),
        ckpt_path=checkpoint if done else None,
        weights_only=True,
    )
    trainer.save_checkpoint(checkpoint, weights_only=False)
    return trainer.is_global_zero


def _start(config: TrainConfig) -> Learner:
    if config.start_from is None:
        return Learner(config)
    packaged = {"shipped": shipped_folder(), "shipped/start": shipped_folder() / "start"}
    folder = packaged.get(str(config.start_from), Path(config.start_from))
    parent = Description.load(folder)
    network = NetworkSettings(**parent.network)
    # The config may add parts to the parent's network, but takes none away.
    added = {
        part: max(getattr(network, part), getattr(config.network, part)) for part in ("context", "quick")
    }
    network = network.model_copy(update=added | {"spaces": True})
    learner = Learner(config.model_copy(update={"network": network, "names": parent.names | config.names}))
    read_weights(learner.network, config.labels, folder)
    return learner


def _resumed(config: TrainConfig, checkpoint: Path, resume: bool) -> tuple[TrainConfig, int]:
    """The config to go on with, and the steps already done."""
    if not checkpoint.exists():
        return config, 0
    if not resume:
        raise UsageError(
            f"{checkpoint.parents[1]} already holds a run; pass --resume or choose another folder"
        )
    saved, state = read_checkpoint(checkpoint)
    if state["scriptnet"]["version"] == 1:  # it recorded defaults that have changed since
        network = config.network.model_copy(update={"spaces": False})
        sources = saved.sources.model_copy(
            update={key: getattr(config.sources, key) for key in config.sources.model_fields_set}
        )
        config = config.model_copy(update={"network": network, "sources": sources})
    changed = [key for key, value in config if key != "cores" and value != getattr(saved, key)]
    if changed:
        raise UsageError(f"{checkpoint} was trained with another {', '.join(changed)}; choose another folder")
    return config, state["global_step"]


def use_threads(count: int) -> None:
    """PyTorch's convolutions wait for ever for threads that OMP_THREAD_LIMIT denies."""
    limit = os.environ.get("OMP_THREAD_LIMIT", "").strip()
    torch.set_num_threads(max(1, min(count, int(limit)) if limit.isdecimal() else count))


def precision_for(config: TrainConfig) -> Literal["32-true", "bf16-mixed", "16-mixed"]:
    if config.trainer.precision != "auto":
        return config.trainer.precision
    on_gpu = config.trainer.accelerator != "cpu" and torch.cuda.is_available()
    # Without the processor's own instructions, bfloat16 is far slower than float.
    native = torch.cuda.is_bf16_supported() if on_gpu else torch.cpu._is_avx512_bf16_supported()
    return "bf16-mixed" if native else "32-true"


def _trainer(config: TrainConfig, output: Path, steps: int) -> lightning.Trainer:
    saver = ModelCheckpoint(
        output / "checkpoints", "last", train_time_interval=timedelta(minutes=1), enable_version_counter=False
    )
    try:
        return lightning.Trainer(
            accelerator=config.trainer.accelerator,
            devices=config.trainer.devices,
            precision=precision_for(config),
            max_steps=steps,
            val_check_interval=max(1, steps // 6),
            log_every_n_steps=max(1, min(50, steps // 50)),
            num_sanity_val_steps=0,
            enable_model_summary=False,
            logger=CSVLogger(output, "logs"),
            callbacks=[saver, TQDMProgressBar(refresh_rate=50)],
        )
    except (ValueError, MisconfigurationException) as error:
        raise UsageError(f"trainer: {error}") from error
