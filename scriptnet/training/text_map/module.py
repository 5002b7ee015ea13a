"""The text map's Lightning module."""

import torch
from torch import Tensor
from torch.nn import functional

from scriptnet.training.base_module import BaseModule
from scriptnet.training.text_map.batches import MapBatch
from scriptnet.training.text_map.network import TextMap
from scriptnet.training.text_map.settings import MapConfig

# Keeps the logit of polarity small, so that in int8 the traits share a fine scale.
_SMOOTHING = 0.02
_TRAITS_WEIGHT, _INVENTION_WEIGHT = 0.7, 3


class MapModule(BaseModule):
    def __init__(self, network: TextMap, config: MapConfig) -> None:
        network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        super().__init__(network, config.learning_rate, config.weight_decay, config)

    def measure(self, batch: MapBatch) -> dict[str, Tensor]:
        """`accuracy` is the overlap (Dice) of the cores that are found with the true ones."""
        lines, traits = (output.float().contiguous() for output in self.network(batch.pages))
        loss = _line_loss(lines, batch) + _TRAITS_WEIGHT * _trait_loss(traits, batch)
        found, true = lines[:, 0].detach() > 0, batch.lines[:, 0] >= 0.5
        overlap = 2 * (found & true).count_nonzero() / (found.count_nonzero() + true.count_nonzero() + 1)
        return {"loss": loss, "accuracy": overlap}


def _line_loss(logits: Tensor, batch: MapBatch) -> Tensor:
    # Nearly all of a picture is easy. The few cells that look like writing are what would invent words.
    clear = (batch.trait_weights == 0).repeat_interleave(2, 1).repeat_interleave(2, 2) & (
        batch.lines[:, 0] == 0
    )
    tempting = logits[:, 0].detach().sigmoid() * clear
    weights = torch.stack((batch.core_weights + _INVENTION_WEIGHT * tempting, 0.6 + batch.lines[:, 1]), 1)
    return 2 * functional.binary_cross_entropy_with_logits(logits, batch.lines, weights)


def _trait_loss(traits: Tensor, batch: MapBatch) -> Tensor:
    truth = batch.traits
    height = functional.smooth_l1_loss(traits[:, 0], truth[:, 0], reduction="none", beta=0.1)
    light = truth[:, 1] * (1 - 2 * _SMOOTHING) + _SMOOTHING
    polarity = functional.binary_cross_entropy_with_logits(traits[:, 1], light, reduction="none")
    direction = functional.smooth_l1_loss(traits[:, 2:], truth[:, 2:], reduction="none", beta=0.2).sum(1)
    return ((1.2 * height + 1.2 * polarity + 0.5 * direction) * batch.trait_weights).mean()
