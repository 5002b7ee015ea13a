"""The Lightning module of the strip network."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import torch
from torch import Tensor, nn

from scriptnet.description import shipped_folder
from scriptnet.errors import UsageError
from scriptnet.methods.cnn.preparation import CELL
from scriptnet.training import loading, losses
from scriptnet.training.base_module import BaseModule
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.data import sample
from scriptnet.training.data.batches import Batch, Batches
from scriptnet.training.data.strips import IGNORED, Strips
from scriptnet.training.network import Network, checked
from scriptnet.training.settings import TrainConfig

_FROM_NOTHING = {"learning_rate": 0.003, "weight_decay": 0.05, "settle": 0.15, "rehearse": False}
# A few writers or scripts must not shift the normalisation that all others rely on.
_FINE_TUNING = {"learning_rate": 0.0002, "weight_decay": 0.0, "settle": 1.0, "rehearse": True}


class ScriptModule(BaseModule):
    """Trains a network on batches of strips and their script codes.

    Settings that are left out depend on whether the network is pretrained. In the last `settle` of the steps,
    normalisation is fixed. To `rehearse` is to learn, at each step, as many of the rendered words that
    the network's model folder keeps, so that it forgets nothing.
    """

    network: Network

    def __init__(
        self,
        network: Network,
        *,
        learning_rate: float | None = None,
        weight_decay: float | None = None,
        settle: float | None = None,
        rehearse: bool | None = None,
    ) -> None:
        if not isinstance(network, Network):
            raise UsageError(f"expected the network of `pretrained` or `Network`, not a {type(network)}")
        given = {
            "learning_rate": learning_rate,
            "weight_decay": weight_decay,
            "settle": settle,
            "rehearse": rehearse,
        }
        options = (_FINE_TUNING if network.origin else _FROM_NOTHING) | {
            key: value for key, value in given.items() if value is not None
        }
        super().__init__(network, options["learning_rate"], options["weight_decay"])
        self.settle, self.rehearse = options["settle"], bool(options["rehearse"])
        self.rehearsal: Strips | None = None
        self._rehearsed: Batches | None = None
        self.network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    @classmethod
    def for_run(cls, network: Network, config: TrainConfig) -> Self:
        module = cls(
            network,
            learning_rate=config.learning_rate,
            weight_decay=config.weight_decay,
            settle=config.settle,
            rehearse=False,
        )
        module.config = config
        for layer in network.first_layers(config.frozen):
            layer.requires_grad_(False)
        return module

    @classmethod
    def load_from_checkpoint(  # type: ignore[override]
        cls, checkpoint_path: str | Path, map_location: Any = None, **options: Any
    ) -> Self:
        """From a checkpoint of any Trainer or any release. `options` replace the saved settings."""
        checkpoint = Checkpoint.read(Path(checkpoint_path))
        for lightnings_own in ("hparams_file", "strict", "weights_only"):
            options.pop(lightnings_own, None)
        network = options.pop("network", None)
        if network is None:
            network = loading.network_of(checkpoint)
        else:
            network.load_state_dict(checkpoint.weights)
        module = cls(network, **checkpoint.record.get("options", {}) | options)
        return module.to(map_location) if isinstance(map_location, str | torch.device) else module

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        super().on_save_checkpoint(checkpoint)
        origin = self.network.origin
        checkpoint["scriptnet"] |= {
            "labels": list(self.network.labels),
            "network": self.network.settings.model_dump(),
            "origin": "shipped" if origin == shipped_folder() else origin and str(origin),
            "options": {key: getattr(self, key) for key in _FINE_TUNING},
        }

    def forward(self, strips: Tensor) -> Tensor:
        return self.network(strips)

    def predict_step(self, batch: Any, batch_index: int, dataloader_idx: int = 0) -> Tensor:
        return self.network(batch if isinstance(batch, Tensor) else batch[0])

    def on_fit_start(self) -> None:
        self.train()
        if self.rehearse and self.rehearsal is None:
            self.rehearsal = sample.load(self.network.origin or shipped_folder(), self.network.labels)

    def on_fit_end(self) -> None:
        self.eval()

    def on_train_batch_start(self, batch: Any, batch_index: int) -> None:
        # Batches hold one width, and width hints at the label, so their statistics leak it.
        # The last steps therefore run with the fixed statistics that identifying will use.
        settled = self.settle >= 1 or self.global_step >= (1 - self.settle) * self.total_steps
        for layer in self.network.modules():
            if isinstance(layer, nn.BatchNorm2d) and (settled or not layer.weight.requires_grad):
                layer.eval()

    def measure(self, batch: Any) -> dict[str, Tensor]:
        # The batches of `scriptnet train` say more of each strip than its script.
        loss, accuracy = self._loss_and_accuracy(batch if len(batch) == 3 else self._of_words(*batch))
        if self.training and self.rehearsal is not None:
            loss = (
                loss + self._loss_and_accuracy(self._next_rehearsal(self.rehearsal, len(batch[0])))[0]
            ) / 2
        return {"loss": loss, "accuracy": accuracy}

    def _loss_and_accuracy(self, batch: Batch) -> tuple[Tensor, Tensor]:
        truth, strips = losses.Targets.of(batch, self.network.labels), batch[0].float() / 255
        outputs = self.network.outputs(strips)
        loss = losses.total(outputs, truth)
        if self.network.quick:
            loss = loss + losses.total(self.network.quick.outputs(strips), truth.for_pupil(outputs[0]))
        return loss, truth.accuracy(outputs[0])

    def _of_words(self, strips: Tensor, scripts: Sequence[str]) -> Batch:
        strips, labels = checked(strips), self.network.labels
        if strange := [code for code in scripts if not isinstance(code, str) or code not in labels]:
            raise UsageError(
                f"{strange[0]!r} is not one of the network's labels; "
                "a batch needs script codes, and pretrained(add=[CODE]) adds one"
            )
        numbers = torch.tensor([labels.index(code) for code in scripts], device=strips.device)
        targets = torch.full((len(numbers), 3), IGNORED, device=strips.device)
        targets[:, 0] = numbers
        inked = strips[:, 0].amax(dim=1).unflatten(1, (-1, CELL)).amax(dim=2) > 0
        return strips * 255, targets, torch.where(inked, numbers[:, None], IGNORED)

    def _next_rehearsal(self, rehearsal: Strips, size: int) -> Batch:
        if self._rehearsed is None:
            passes = 1000  # after which they repeat
            self._rehearsed = Batches.of(rehearsal, size, passes, self.global_rank, augment=True)
        strips, targets, cells = self._rehearsed[self.global_step % len(self._rehearsed)]
        return strips.to(self.device), targets.to(self.device), cells.to(self.device)

    def on_train_end(self) -> None:
        self._rehearsed = None  # its caches cannot be pickled
