"""The networks: a body that turns a strip into columns of features, and one head for them all."""

import torch
from torch import Tensor, nn

from scriptnet.training.settings import NetworkSettings

EXTRA_OUTPUTS = 4  # after the labels: handwriting, then upright, upside down, sideways


class ChannelsLast(nn.Module):
    """With one input channel PyTorch picks a memory layout that halves the speed of training."""

    def forward(self, features: Tensor) -> Tensor:
        if torch.onnx.is_in_onnx_export():
            return features
        return features.contiguous(memory_format=torch.channels_last)


def _layer(
    before: int,
    after: int,
    size: tuple[int, int] = (3, 3),
    stride: int = 1,
    padding: tuple[int, int] = (1, 1),
) -> list[nn.Module]:
    return [nn.Conv2d(before, after, size, stride, padding, bias=False), nn.BatchNorm2d(after), nn.ReLU(True)]


def _strip_body(channels: tuple[int, int, int, int]) -> tuple[nn.Module, int]:
    """Plain convolutions, which quantise well and run fastest. One column for every 8 pixels."""
    a, b, c, d = channels
    layers = [
        nn.PixelUnshuffle(2),
        ChannelsLast(),
        *_layer(4, a),
        *_layer(a, a),
        *_layer(a, b, stride=2),
        *_layer(b, b),
        *_layer(b, c, stride=2),
        *_layer(c, c),
        *_layer(c, d, (4, 1), padding=(0, 0)),
        *_layer(d, d, (1, 3), padding=(0, 1)),
    ]
    return nn.Sequential(*layers), d


def _torchvision_body(name: str) -> tuple[nn.Module, int]:
    """These reduce by 32, so a strip becomes one row of columns."""
    from torchvision import models

    to_colour = nn.Conv2d(1, 3, 1)
    if name == "resnet18":
        return nn.Sequential(to_colour, ChannelsLast(), *list(models.resnet18().children())[:-2]), 512
    return nn.Sequential(to_colour, ChannelsLast(), models.mobilenet_v3_small().features), 576


class Network(nn.Module):
    """Each column gives logits and a weight; the word's logits are their weighted mean.

    The weights let letters outvote attached punctuation and empty paper.
    """

    def __init__(self, settings: NetworkSettings, label_count: int) -> None:
        super().__init__()
        ours = settings.name == "strip"
        self.body, width = _strip_body(settings.channels) if ours else _torchvision_body(settings.name)
        self.head = nn.Conv2d(width, label_count + EXTRA_OUTPUTS + 1, 1)

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        """From uint8 [batch, 1, 32, width] to the word's logits, and each column's with its weight."""
        columns = self.head(self.body(strips.float() / 255))[:, :, 0].float()
        logits, weights = columns[:, :-1], columns[:, -1:].softmax(dim=2)
        return (logits * weights).sum(dim=2), torch.cat((logits, weights), dim=1)

    def adopt(self, weights: dict[str, Tensor], theirs: tuple[str, ...], ours: tuple[str, ...]) -> None:
        """Take another model's weights. A label that it lacks starts as a copy of its Zzzz."""
        adopted = dict(weights)
        for key in ("head.weight", "head.bias"):
            rows = self.state_dict()[key].clone()
            rows[len(ours) :] = weights[key][len(theirs) :]
            for row, label in enumerate(ours):
                if (source := label if label in theirs else "Zzzz") in theirs:
                    rows[row] = weights[key][theirs.index(source)]
            adopted[key] = rows
        self.load_state_dict(adopted)
