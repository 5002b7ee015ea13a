"""The Lightning module: losses, optimiser and schedule."""

import time
from typing import Any

import lightning
import torch
from lightning.pytorch.utilities.types import OptimizerLRScheduler
from torch import Tensor, nn
from torch.nn import functional

from scriptnet.training.crops import UPRIGHT
from scriptnet.training.network import EXTRA_OUTPUTS, Network
from scriptnet.training.optimiser import MuonAdamW
from scriptnet.training.settings import TrainConfig
from scriptnet.training.shards import IGNORED

CHECKPOINT_VERSION = 1


class Learner(lightning.LightningModule):
    def __init__(self, config: TrainConfig) -> None:
        super().__init__()
        self.config = config
        self._started = time.monotonic()
        self.network = Network(config.network, len(config.labels))
        self.network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["scriptnet"] = {
            "version": CHECKPOINT_VERSION,
            "config": self.config.model_dump_json(),
            "seconds": time.monotonic() - self._started,
        }

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self._started -= checkpoint["scriptnet"]["seconds"]

    def on_train_batch_start(self, batch: Any, batch_index: int) -> None:
        # Batches hold one width, and width hints at the label, so their statistics leak it.
        # The last steps therefore run with the fixed statistics that identifying will use.
        if self.global_step >= (1 - self.config.settle) * self.trainer.max_steps:
            for module in self.network.modules():
                if isinstance(module, nn.BatchNorm2d):
                    module.eval()

    def training_step(self, batch: tuple[Tensor, Tensor], batch_index: int) -> Tensor:
        loss, accuracy = self._judge(*batch)
        self.log_dict({"train_loss": loss, "train_accuracy": accuracy}, prog_bar=True)
        return loss

    def validation_step(self, batch: tuple[Tensor, Tensor], batch_index: int) -> None:
        loss, accuracy = self._judge(*batch)
        figures = {"held_out_loss": loss, "held_out_accuracy": accuracy}
        self.log_dict(figures, prog_bar=True, batch_size=len(batch[0]), sync_dist=True)

    def _judge(self, strips: Tensor, targets: Tensor) -> tuple[Tensor, Tensor]:
        logits, _ = self.network(strips)
        scripts, hand, turns = logits.split((logits.shape[1] - EXTRA_OUTPUTS, 1, 3), dim=1)
        label, by_hand, turn = targets.unbind(dim=1)
        # The script of a turned word is never used, so no capacity is spent on it.
        counted = (turn == UPRIGHT) | (turn == IGNORED)
        script_loss = functional.cross_entropy(scripts, label, label_smoothing=0.02, reduction="none")
        soft_hand = 0.02 + 0.96 * (by_hand == 1)
        hand_loss = functional.binary_cross_entropy_with_logits(hand[:, 0], soft_hand, reduction="none")
        turn_loss = functional.cross_entropy(turns, turn, ignore_index=IGNORED, reduction="none")
        loss = (script_loss * counted + 0.2 * hand_loss * (by_hand != IGNORED) + 0.4 * turn_loss).mean()
        return loss, ((scripts.argmax(dim=1) == label) & counted).sum() / counted.sum().clamp(min=1)

    def configure_optimizers(self) -> OptimizerLRScheduler:
        optimiser = MuonAdamW(self.network, self.config.learning_rate, self.config.weight_decay)
        steps = self.trainer.max_steps
        warm_up = min(300, steps / 10)
        schedule = torch.optim.lr_scheduler.LambdaLR(
            optimiser, lambda step: min((step + 1) / warm_up, max(0, 1 - step / steps))
        )
        return {"optimizer": optimiser, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}
