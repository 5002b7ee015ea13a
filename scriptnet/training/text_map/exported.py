"""The text map as it is exported: the same sums, arranged for ONNX Runtime.

Its int8 convolutions keep channels last. It is slow at a convolution of one channel, at Resize and at
DepthToSpace, so here they are products and reshapes in that layout.
"""

from typing import Any

from torch import Tensor, nn
from torch.nn.utils import fuse_conv_bn_eval

from scriptnet.training.text_map.network import TextMap


class ExportedMap(nn.Module):
    def __init__(self, network: TextMap) -> None:
        super().__init__()
        parts: Any = network.eval()
        first = _fused(parts.down[0][0])
        patches = _pointwise(first.weight.flatten(1) / 255, first.bias)
        self.down = nn.ModuleList([nn.Sequential(patches, parts.down[0][1]), *parts.down[1:]])
        self.up = nn.ModuleList(
            [_twice(parts.up[0]), *(nn.Sequential(wide, _twice(narrow)) for wide, narrow in parts.up[1:])]
        )
        self.last, self.lines, self.traits = network.last, network.lines, network.traits

    def forward(self, pages: Tensor) -> tuple[Tensor, Tensor]:
        rows, columns = pages.shape[2] // 4, pages.shape[3] // 4
        patches = pages.reshape(rows, 4, columns, 4).transpose(1, 2).reshape(1, rows, columns, 16)
        features, levels = patches.permute(0, 3, 1, 2).float(), []
        for step in self.down:
            levels.append(features := step(features))
        for step, finer in zip(self.up, levels[-2::-1], strict=True):
            features = _added(finer, step(features))
        features = self.last(features)
        pairs = self.lines(features).reshape(4, 2, -1).transpose(1, 2).reshape(2, 2, rows, 2 * columns)
        return pairs.transpose(1, 2).reshape(1, 2, 2 * rows, 2 * columns), self.traits(features)


def _added(fine: Tensor, coarse: Tensor) -> Tensor:
    """`coarse` has its channels twice, so that each of its rows is as long as the two that it is added to."""
    _, channels, rows, columns = fine.shape
    length = columns * channels
    total = fine.permute(0, 2, 3, 1).reshape(-1, 2, length) + coarse.permute(0, 2, 3, 1).reshape(
        -1, 1, length
    )
    return total.reshape(1, rows, columns, channels).permute(0, 3, 1, 2)


def _twice(layer: nn.Sequential) -> nn.Sequential:
    fused = _fused(layer)
    return _pointwise(fused.weight.flatten(1).repeat(2, 1), fused.bias.repeat(2))


def _fused(layer: Any) -> Any:
    return fuse_conv_bn_eval(layer[0], layer[1])


def _pointwise(weight: Tensor, bias: Tensor) -> nn.Sequential:
    convolution = nn.Conv2d(weight.shape[1], len(weight), 1)
    convolution.load_state_dict({"weight": weight[..., None, None], "bias": bias})
    return nn.Sequential(convolution, nn.ReLU())
