"""The Lightning module: losses, optimiser and schedule."""

import time
from typing import Any

import lightning
import torch
from lightning.pytorch.utilities.types import OptimizerLRScheduler
from torch import Tensor, nn

from scriptnet.training import losses
from scriptnet.training.data.batches import Batch
from scriptnet.training.network import Network
from scriptnet.training.optimiser import MuonAdamW
from scriptnet.training.settings import TrainConfig

CHECKPOINT_VERSION = 2


class Learner(lightning.LightningModule):
    def __init__(self, config: TrainConfig) -> None:
        super().__init__()
        self.config = config
        self._started = time.monotonic()
        self.network = Network(config.network, len(config.labels))
        self.network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        self._frozen = self.network.first_layers(config.frozen)
        for module in self._frozen:
            module.requires_grad_(False)

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["scriptnet"] = {
            "version": CHECKPOINT_VERSION,
            "config": self.config.model_dump_json(),
            "seconds": time.monotonic() - self._started,
        }

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self._started -= checkpoint["scriptnet"]["seconds"]

    def on_train_batch_start(self, batch: Any, batch_index: int) -> None:
        for layer in self._frozen:
            layer.eval()
        # Batches hold one width, and width hints at the label, so their statistics leak it.
        # The last steps therefore run with the fixed statistics that identifying will use.
        if self.global_step >= (1 - self.config.settle) * self.trainer.max_steps:
            for module in self.network.modules():
                if isinstance(module, nn.BatchNorm2d):
                    module.eval()

    def training_step(self, batch: Batch, batch_index: int) -> Tensor:
        loss, accuracy = self._judge(batch)
        self.log_dict({"train_loss": loss, "train_accuracy": accuracy}, prog_bar=True)
        return loss

    def validation_step(self, batch: Batch, batch_index: int) -> None:
        loss, accuracy = self._judge(batch)
        figures = {"held_out_loss": loss, "held_out_accuracy": accuracy}
        self.log_dict(figures, prog_bar=True, batch_size=len(batch[0]), sync_dist=True)

    def _judge(self, batch: Batch) -> tuple[Tensor, Tensor]:
        truth = losses.Truth.of(batch, self.config.labels)
        outputs = self.network(batch[0])
        loss = losses.total(outputs, truth)
        if self.network.quick:
            loss = loss + losses.total(self.network.quick(batch[0]), truth.for_pupil(outputs[0]))
        return loss, truth.accuracy(outputs[0])

    def configure_optimizers(self) -> OptimizerLRScheduler:
        optimiser = MuonAdamW(self.network, self.config.learning_rate, self.config.weight_decay)
        steps = self.trainer.max_steps
        warm_up = min(300, steps / 10)
        schedule = torch.optim.lr_scheduler.LambdaLR(
            optimiser, lambda step: min((step + 1) / warm_up, max(0, 1 - step / steps))
        )
        return {"optimizer": optimiser, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}
