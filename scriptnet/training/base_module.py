"""What the Lightning modules of both networks share: optimiser, schedule and checkpoint record."""

import math
import time
from typing import Any

import lightning
from lightning.pytorch.utilities.types import OptimizerLRScheduler
from torch import Tensor, nn
from torch.optim.lr_scheduler import LambdaLR

from scriptnet.training import checkpoints
from scriptnet.training.optimiser import MuonAdamW
from scriptnet.training.settings import RunConfig

_LONGEST_WARM_UP = 300  # steps


class BaseModule(lightning.LightningModule):
    """A subclass gives `measure`. Its network has `hidden_weights()`, which names those that Muon trains."""

    def __init__(
        self, network: nn.Module, learning_rate: float, weight_decay: float, config: RunConfig | None = None
    ) -> None:
        super().__init__()
        self.network: Any = network
        self.learning_rate, self.weight_decay, self.config = learning_rate, weight_decay, config
        self.total_steps = math.inf
        self._started = time.monotonic()

    def measure(self, batch: Any) -> dict[str, Tensor]:
        """A batch's `loss`, and any other figures to log."""
        raise NotImplementedError

    def training_step(self, batch: Any, batch_index: int) -> Tensor:
        figures = self.measure(batch)
        size = len(batch[0])
        self.log_dict({f"train_{key}": value for key, value in figures.items()}, True, batch_size=size)
        self.log("learning_rate", self.trainer.optimizers[0].param_groups[0]["lr"], batch_size=size)
        return figures["loss"]

    def validation_step(self, batch: Any, batch_index: int, dataloader_idx: int = 0) -> None:
        self._log_means("held_out", batch)

    def test_step(self, batch: Any, batch_index: int, dataloader_idx: int = 0) -> None:
        self._log_means("test", batch)

    def _log_means(self, split: str, batch: Any) -> None:
        figures = {f"{split}_{key}": value for key, value in self.measure(batch).items()}
        self.log_dict(figures, prog_bar=True, batch_size=len(batch[0]), sync_dist=True)

    def configure_optimizers(self) -> OptimizerLRScheduler:
        """The rate rises, then falls to 0 at the last step. In a run of unknown length it stays level."""
        estimate = self.trainer.estimated_stepping_batches
        self.total_steps = steps = estimate if estimate > 0 else math.inf
        warm_up = min(_LONGEST_WARM_UP, steps / 10)
        optimiser = MuonAdamW(self.network, self.learning_rate, self.weight_decay)
        schedule = LambdaLR(optimiser, lambda step: min((step + 1) / warm_up, max(0, 1 - step / steps)))
        return {"optimizer": optimiser, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["scriptnet"] = {
            "version": checkpoints.VERSION,
            "seconds": time.monotonic() - self._started,
        }
        if self.config:
            checkpoint["scriptnet"] |= {"task": self.config.task, "config": self.config.model_dump_json()}

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self._started = time.monotonic() - checkpoint["scriptnet"]["seconds"]
