"""The text map: a very small U-net."""

import torch
from torch import Tensor, nn
from torchvision.ops import Conv2dNormActivation

_USUAL_LOG_HEIGHT = 1.7


def _layer(inputs: int, outputs: int, kernel: int = 3, stride: int = 1) -> nn.Module:
    return Conv2dNormActivation(
        inputs, outputs, kernel, stride, padding=(kernel - 1) // 2 if kernel % 2 else 0
    )


class TextMap(nn.Module):
    """Takes uint8 pages whose sides are multiples of 32, and gives `lines` and `traits` (see docs/map.md).

    `channels` are the widths at strides 4, 8, 16 and 32. Fast int8 kernels want multiples of 16.
    """

    def __init__(self, channels: tuple[int, int, int, int] = (16, 32, 64, 96)) -> None:
        super().__init__()
        self.channels = c4, c8, c16, c32 = channels
        self.down = nn.ModuleList(
            [
                nn.Sequential(_layer(1, 2 * c4, 4, 4), _layer(2 * c4, c4)),
                nn.Sequential(_layer(c4, c8, stride=2), _layer(c8, c8)),
                nn.Sequential(_layer(c8, c16, stride=2), _layer(c16, c16), _layer(c16, c16)),
                nn.Sequential(_layer(c16, c32, stride=2), _layer(c32, c32), _layer(c32, c32)),
            ]
        )
        # Each narrows a level to the width of the next finer one, to which it is then added.
        self.up = nn.ModuleList(
            [
                _layer(c32, c16, 1),
                nn.Sequential(_layer(c16, c16), _layer(c16, c8, 1)),
                nn.Sequential(_layer(c8, c8), _layer(c8, c4, 1)),
            ]
        )
        self.last = _layer(c4, 2 * c4)
        self.lines = nn.Conv2d(2 * c4, 2 * 4, 1)
        self.traits = nn.Conv2d(2 * c4, 4, 1)
        # Most of a page is neither core nor rule, and most writing is dark and level.
        self.lines.bias = nn.Parameter(torch.tensor([-2.0] * 4 + [-4.0] * 4))
        self.traits.bias = nn.Parameter(torch.tensor([_USUAL_LOG_HEIGHT, -1, 0.7, 0]))

    def hidden_weights(self) -> list[Tensor]:
        convolutions = [m for m in self.modules() if isinstance(m, nn.Conv2d)]
        return [convolution.weight for convolution in convolutions[1:-2]]

    def forward(self, pages: Tensor) -> tuple[Tensor, Tensor]:
        features, levels = pages.float() / 255, []
        for step in self.down:
            levels.append(features := step(features))
        for step, finer in zip(self.up, levels[-2::-1], strict=True):
            features = finer + nn.functional.interpolate(step(features), scale_factor=2.0)
        features = self.last(features)
        return nn.functional.pixel_shuffle(self.lines(features), 2), self.traits(features)
