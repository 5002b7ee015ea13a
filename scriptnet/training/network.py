"""The networks: a body that turns a strip into columns of features, and one head for them all."""

import torch
from torch import Tensor, nn

from scriptnet.methods.cnn.network import EXTRA_OUTPUTS
from scriptnet.methods.cnn.preparation import CELL
from scriptnet.training.settings import NetworkSettings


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


class Along(nn.Module):
    """Lets a column hear from those `reach` away. It starts as no change, so it can join a trained body."""

    def __init__(self, width: int, reach: int) -> None:
        super().__init__()
        self.mix = nn.Conv2d(width, width, (1, 3), padding=(0, reach), dilation=(1, reach), bias=False)
        self.norm = nn.BatchNorm2d(width)
        nn.init.zeros_(self.norm.weight)

    def forward(self, features: Tensor) -> Tensor:
        return (features + self.norm(self.mix(features))).relu()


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


def _quick_body() -> tuple[nn.Module, int]:
    """An eighth of the default network's work: it starts from squares of four pixels."""
    layers = [
        nn.PixelUnshuffle(4),
        ChannelsLast(),
        *_layer(16, 32),
        *_layer(32, 48, stride=2),
        *_layer(48, 48),
        *_layer(48, 96, (4, 1), padding=(0, 0)),
        *_layer(96, 96, (1, 3), padding=(0, 1)),
        Along(96, 2),
    ]
    return nn.Sequential(*layers), 96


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

    def __init__(self, settings: NetworkSettings, label_count: int, small: bool = False) -> None:
        super().__init__()
        ours = settings.name == "strip"
        if small:
            self.body, width = _quick_body()
        else:
            self.body, width = _strip_body(settings.channels) if ours else _torchvision_body(settings.name)
        self.context = nn.Sequential(
            *(Along(width, (2, 4, 1)[n % 3]) for n in range(settings.context * (not small)))
        )
        self.head = nn.Conv2d(width, label_count + EXTRA_OUTPUTS + 1, 1)
        # A column is 8 pixels wide; torchvision's are too coarse to place a space.
        self.spaces = nn.Conv2d(width, 8 // CELL, 1) if settings.spaces and ours else None
        self.quick = (
            Network(settings, label_count, small=True) if settings.quick and ours and not small else None
        )

    def forward(self, strips: Tensor) -> tuple[Tensor, ...]:
        """From uint8 [batch, 1, 32, width] to the word's logits, and each column's with its weight.

        A network that marks spaces adds the logit of one for every CELL pixels.
        """
        features = self.context(self.body(strips.float() / 255))
        columns = self.head(features)[:, :, 0].float()
        logits, weights = columns[:, :-1], columns[:, -1:].softmax(dim=2)
        outputs = (logits * weights).sum(dim=2), torch.cat((logits, weights), dim=1)
        if self.spaces is None:
            return outputs
        return *outputs, self.spaces(features)[:, :, 0].float().transpose(1, 2).flatten(1)

    def first_layers(self, count: int) -> list[nn.Conv2d | nn.BatchNorm2d]:
        """So many convolutions, each with its normalisation."""
        return [m for m in self.body.modules() if isinstance(m, nn.Conv2d | nn.BatchNorm2d)][: 2 * count]

    def hidden_weights(self) -> list[Tensor]:
        """Those of the full convolutions, but for the first and the heads."""
        convolutions = (
            m for part in (self.body, self.context) for m in part.modules() if isinstance(m, nn.Conv2d)
        )
        own: list[Tensor] = [m.weight for m in convolutions if m.groups == 1][1:]
        return own + (self.quick.hidden_weights() if self.quick else [])

    def adopt(self, weights: dict[str, Tensor], theirs: tuple[str, ...], ours: tuple[str, ...]) -> None:
        """Take another model's weights. A label that it lacks starts as a copy of its Zzzz."""
        own = self.state_dict()
        # The parts that the other model may lack keep their fresh weights.
        adopted = {
            key: own[key] for key in own if key.startswith(("context.", "spaces.", "quick."))
        } | weights
        for key in weights:
            if key.endswith(("head.weight", "head.bias")):
                adopted[key] = rows = own[key].clone()
                rows[len(ours) :] = weights[key][len(theirs) :]
                for row, label in enumerate(ours):
                    if (source := label if label in theirs else "Zzzz") in theirs:
                        rows[row] = weights[key][theirs.index(source)]
        self.load_state_dict(adopted)
