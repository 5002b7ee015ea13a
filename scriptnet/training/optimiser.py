"""Muon for the convolutions and AdamW for the rest, as one optimiser.

PyTorch's own Muon takes only matrices, and a second optimiser would need a manual training loop.
The method is Keller Jordan's, "Muon: An optimizer for hidden layers in neural networks".
"""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

from scriptnet.training.hardware import cpu_has_bfloat16

_MOMENTUM = 0.95


class MuonAdamW(torch.optim.AdamW):
    def __init__(self, network: Any, learning_rate: float, weight_decay: float) -> None:
        # The first and last layers, and depthwise ones, do better with AdamW.
        hidden = [weight for weight in network.hidden_weights() if weight.requires_grad]
        rest = [p for p in network.parameters() if all(p is not weight for weight in hidden)]
        groups = [{"params": hidden, "weight_decay": weight_decay}, {"params": rest, "weight_decay": 0.0}]
        super().__init__(groups, learning_rate, betas=(0.9, 0.99))

    def step(self, closure: Callable[[], Any] | None = None) -> Any:  # type: ignore[override]
        loss = closure() if closure else None
        group = self.param_groups[0]
        with torch.no_grad():
            for weight in group["params"]:
                if weight.grad is None:
                    continue
                state = self.state[weight]
                if not state:
                    state.update(step=torch.zeros(()), momentum=torch.zeros_like(weight))
                momentum = state["momentum"].lerp_(weight.grad, 1 - _MOMENTUM)
                update = _orthogonalise(weight.grad.lerp(momentum, _MOMENTUM).flatten(1))
                # Scaled to the size of an AdamW step, so that one learning rate serves both.
                size = group["lr"] * 0.2 * max(update.shape) ** 0.5
                weight.mul_(1 - group["lr"] * group["weight_decay"]).sub_(
                    update.view(weight.shape), alpha=size
                )
                weight.grad = None  # so that AdamW passes over it
        super().step()
        return loss


def _orthogonalise(matrix: Tensor) -> Tensor:
    """Newton-Schulz steps that bring every singular value near 1."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalise(matrix.T).T.contiguous()
    x = matrix / (matrix.norm() + 1e-7)
    x = x.bfloat16() if x.is_cuda or cpu_has_bfloat16() else x
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x.float()
