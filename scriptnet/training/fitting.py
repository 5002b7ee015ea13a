"""Runs Lightning's Trainer for the commands: logs, checkpoints and resuming."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import lightning
import numpy as np
from lightning.pytorch.callbacks import Callback, ModelCheckpoint, TQDMProgressBar
from lightning.pytorch.loggers import CSVLogger, Logger, TensorBoardLogger
from lightning.pytorch.utilities.exceptions import MisconfigurationException
from torch.utils.data import DataLoader, Dataset, Subset

from scriptnet.batch.runners.pool import usable_cores
from scriptnet.errors import UsageError
from scriptnet.training import checkpoints
from scriptnet.training.base_module import BaseModule
from scriptnet.training.hardware import precision_for, use_threads
from scriptnet.training.settings import RunConfig, TrainerSettings

_VALIDATIONS = 6  # in a run


def fit(
    module: BaseModule, config: RunConfig, batches: Dataset, validation: Dataset, output: Path, done: int = 0
) -> bool:
    """Train on every batch after the first `done` steps, and say whether this process is the one to export.

    An item of `batches` is a whole batch, and a function of its number alone. It holds all epochs in a row.
    """
    devices, count = config.trainer.devices, len(batches)  # type: ignore[arg-type]
    use_threads((config.cores or usable_cores()) // devices)
    cv2.setNumThreads(1)
    steps, last = max(1, count // devices), checkpoints.last_checkpoint(output)
    savers = [
        ModelCheckpoint(last.parent, name, enable_version_counter=False, **when)  # type: ignore[arg-type]
        for name, when in (
            (last.stem, {"train_time_interval": timedelta(minutes=1)}),
            ("best", {"monitor": "held_out_loss", "save_on_train_epoch_end": False}),
        )
    ]
    with _without_advice():
        trainer = _trainer(
            config.trainer,
            max_steps=steps,
            val_check_interval=max(1, steps // _VALIDATIONS),
            log_every_n_steps=max(1, min(50, steps // 50)),
            logger=_loggers(output),
            callbacks=[*savers, _EpochCounter(config.epochs), _ProgressBar(refresh_rate=50)],
        )
        # Lightning restarts a loader from its beginning, so a resumed run's begins where it stopped.
        order = np.roll(np.arange(count), -done * devices)
        trainer.fit(
            module,
            DataLoader(Subset(batches, order.tolist()), batch_size=None),
            DataLoader(validation, batch_size=None),
            ckpt_path=last if done else None,
            weights_only=True,
        )
        trainer.save_checkpoint(last, weights_only=False)
    return trainer.is_global_zero


def fit_in_memory(module: BaseModule, loader: DataLoader, steps: int, cores: int, progress: bool) -> None:
    """A short run that leaves no file."""
    use_threads(cores)
    with _without_advice():
        _trainer(
            TrainerSettings(),
            max_steps=steps,
            max_epochs=-1,
            limit_val_batches=0,
            logger=False,
            enable_checkpointing=False,
            enable_progress_bar=progress,
            callbacks=[_ProgressBar(refresh_rate=10)] if progress else [],
        ).fit(module, loader)
    module.eval()


def _trainer(settings: TrainerSettings, **options: Any) -> lightning.Trainer:
    try:
        return lightning.Trainer(
            accelerator=settings.accelerator,
            devices=settings.devices,
            precision=precision_for(settings),
            num_sanity_val_steps=0,
            enable_model_summary=False,
            **options,
        )
    except (ValueError, MisconfigurationException) as error:
        raise UsageError(f"trainer: {error}") from error


def _loggers(output: Path) -> list[Logger]:
    table = CSVLogger(output, "logs", flush_logs_every_n_steps=50)
    if not find_spec("tensorboard"):
        return [table]
    return [table, TensorBoardLogger(output, "logs", "tensorboard", default_hp_metric=False)]


@contextmanager
def _without_advice() -> Iterator[None]:
    """Lightning's advice is for those who write its set-up."""
    loggers = {log: log.level for log in map(logging.getLogger, ("lightning.pytorch", "lightning.fabric"))}
    try:
        for log in loggers:
            log.setLevel(logging.ERROR)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="lightning")
            yield
    finally:
        for log, level in loggers.items():
            log.setLevel(level)


class _EpochCounter(Callback):
    """To Lightning a whole run is one epoch. This logs the passes over the data that are really done."""

    def __init__(self, epochs: int) -> None:
        self._epochs = epochs

    def on_train_batch_start(self, trainer: lightning.Trainer, module: Any, *_: Any) -> None:
        module.log("epoch", float(self._epochs * trainer.global_step // trainer.max_steps), prog_bar=True)

    def on_validation_epoch_end(self, trainer: lightning.Trainer, module: Any) -> None:
        epoch = self._epochs * max(0, trainer.global_step - 1) // trainer.max_steps
        module.log("epoch", float(epoch), sync_dist=True)


class _ProgressBar(TQDMProgressBar):
    def on_train_epoch_start(self, trainer: lightning.Trainer, *rest: Any) -> None:
        super().on_train_epoch_start(trainer, *rest)
        self.train_progress_bar.set_description("training")

    def get_metrics(self, *arguments: Any) -> dict[str, Any]:  # type: ignore[override]
        return {key: value for key, value in super().get_metrics(*arguments).items() if key != "v_num"}
