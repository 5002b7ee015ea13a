"""A training run, from a config to a model folder."""

import os
from datetime import timedelta
from pathlib import Path

import cv2
import lightning
import numpy as np
import torch
from lightning.pytorch.callbacks import ModelCheckpoint, TQDMProgressBar
from lightning.pytorch.loggers import CSVLogger
from lightning.pytorch.utilities.exceptions import MisconfigurationException
from safetensors import SafetensorError
from safetensors.torch import load_file
from torch.utils.data import DataLoader, Subset

from scriptnet.errors import ModelError, UsageError
from scriptnet.methods import shipped_folder
from scriptnet.methods.cnn.description import WEIGHTS_FILE, Description
from scriptnet.synthesis.fonts.library import Library
from scriptnet.training import own_images, shards
from scriptnet.training.batches import Batches
from scriptnet.training.export import export, read_checkpoint
from scriptnet.training.learner import Learner
from scriptnet.training.pictures import draw_curves
from scriptnet.training.settings import NetworkSettings, TrainConfig
from scriptnet.training.shards import Strips


def train(config: TrainConfig, output: Path, resume: bool = False) -> None:
    checkpoint = output / "checkpoints" / "last.ckpt"
    lightning.seed_everything(config.seed, verbose=False)
    learner = _start(config)
    config = learner.config
    done = _steps_done(config, checkpoint, resume)
    Library(config.sources, "train").check(config.scripts)
    own = own_images.load_examples(config.data.folder, config) if config.data.folder else []

    cores = config.cores or os.cpu_count() or 1
    data = shards.render(config, "train", config.data.crops, output / "cache", cores)
    held_out = shards.render(config, "held_out", config.data.validation, output / "cache", cores)
    if own:
        wanted = config.data.crops * config.data.folder_share / (1 - config.data.folder_share)
        data = Strips.join([data, Strips.of(own * max(1, round(wanted / len(own))), config.labels)])

    torch.set_num_threads(max(1, cores // config.trainer.devices))
    cv2.setNumThreads(1)
    batches = Batches(data, config.batch_size, config.epochs, config.seed, augment=True)
    trainer = _trainer(config, output, steps=max(1, len(batches) // config.trainer.devices))
    # Lightning restarts a loader from its beginning, so a resumed run's begins where it stopped.
    order = np.roll(np.arange(len(batches)), -done * config.trainer.devices)
    validation = Batches(held_out, config.batch_size, 1, config.seed, augment=False)
    trainer.fit(
        learner,
        DataLoader(Subset(batches, order.tolist()), batch_size=None),
        DataLoader(validation, batch_size=None),
        ckpt_path=checkpoint if done else None,
        weights_only=True,
    )
    trainer.save_checkpoint(checkpoint, weights_only=False)
    if trainer.is_global_zero:
        export(checkpoint, output, held_out)
        draw_curves(output / "logs", output / "curves.png")


def _start(config: TrainConfig) -> Learner:
    if config.start_from is None:
        return Learner(config)
    folder = shipped_folder() if config.start_from == "shipped" else Path(config.start_from)
    parent = Description.load(folder)
    network = NetworkSettings(**parent.network)
    learner = Learner(config.model_copy(update={"network": network, "names": parent.names | config.names}))
    try:
        learner.network.adopt(load_file(folder / WEIGHTS_FILE), parent.labels, config.labels)
    except (OSError, SafetensorError, KeyError, RuntimeError) as error:
        raise ModelError(f"{folder / WEIGHTS_FILE} cannot be trained from: {error}") from error
    return learner


def _steps_done(config: TrainConfig, checkpoint: Path, resume: bool) -> int:
    if not checkpoint.exists():
        return 0
    if not resume:
        raise UsageError(
            f"{checkpoint.parents[1]} already holds a run; pass --resume or choose another folder"
        )
    saved, state = read_checkpoint(checkpoint)
    changed = [key for key, value in config if key != "cores" and value != getattr(saved, key)]
    if changed:
        raise UsageError(f"{checkpoint} was trained with another {', '.join(changed)}; choose another folder")
    return state["global_step"]


def _trainer(config: TrainConfig, output: Path, steps: int) -> lightning.Trainer:
    precision = config.trainer.precision
    if precision == "auto":
        on_gpu = config.trainer.accelerator != "cpu" and torch.cuda.is_available()
        # Without the processor's own instructions, bfloat16 is far slower than float.
        native = torch.cuda.is_bf16_supported() if on_gpu else torch.cpu._is_avx512_bf16_supported()
        precision = "bf16-mixed" if native else "32-true"
    saver = ModelCheckpoint(
        output / "checkpoints", "last", train_time_interval=timedelta(minutes=1), enable_version_counter=False
    )
    try:
        return lightning.Trainer(
            accelerator=config.trainer.accelerator,
            devices=config.trainer.devices,
            precision=precision,
            max_steps=steps,
            val_check_interval=max(1, steps // 10),
            log_every_n_steps=max(1, min(50, steps // 50)),
            num_sanity_val_steps=0,
            enable_model_summary=False,
            logger=CSVLogger(output, "logs"),
            callbacks=[saver, TQDMProgressBar(refresh_rate=50)],
        )
    except (ValueError, MisconfigurationException) as error:
        raise UsageError(f"trainer: {error}") from error
