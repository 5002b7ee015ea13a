"""The networks: a body that turns a strip into columns of features, and one head for them all."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn

from scriptnet.errors import UsageError
from scriptnet.methods.cnn.network import EXTRA_OUTPUTS
from scriptnet.methods.cnn.preparation import CELL, HEIGHT, WIDTH_STEP
from scriptnet.scripts import NO_TEXT, UNKNOWN, resolve_or_new
from scriptnet.synthesis.settings import check
from scriptnet.training.settings import NetworkSettings

_OVERSHOOT = 0.01  # beyond 0 and 1, as resampling leaves it
_MOST_INK = 0.7  # a batch with a higher mean has white paper


class StripError(UsageError, ValueError, TypeError):
    """A network was given something other than strips."""


def checked(strips: Tensor) -> Tensor:
    """A batch of strips, padded to a width that the networks take. Anything else is refused."""
    if not isinstance(strips, Tensor) or not strips.is_floating_point():
        kind = strips.dtype if isinstance(strips, Tensor) else type(strips).__name__
        raise StripError(f"strips must be a float tensor from 0 to 1, not {kind}; to_strip makes one")
    if torch.jit.is_tracing() or torch.compiler.is_compiling():
        return strips
    if strips.ndim != 4 or strips.shape[1:3] != (1, HEIGHT) or not strips.numel():
        raise StripError(
            f"strips must be [batch, 1, {HEIGHT}, width], not {list(strips.shape)}; use to_strip(image)[None]"
        )
    least, most = map(float, strips.detach().aminmax())
    if not (least >= -_OVERSHOOT and most <= 1 + _OVERSHOOT):
        raise StripError(f"strips must be from 0 to 1, not from {least:.3g} to {most:.3g}")
    if strips.mean() > _MOST_INK and least < 0.5:
        warnings.warn("these strips are mostly 1, but paper must be 0 and ink 1; use to_strip", stacklevel=2)
    return padded(strips, -(-strips.shape[3] // WIDTH_STEP) * WIDTH_STEP)


def padded(strips: Tensor, width: int) -> Tensor:
    spare = width - strips.shape[3]
    return nn.functional.pad(strips, (spare // 2, spare - spare // 2))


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


def _strip_body(channels: tuple[int, int, int, int]) -> tuple[nn.Sequential, int]:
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


def _quick_body() -> tuple[nn.Sequential, int]:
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


def _torchvision_body(name: str) -> tuple[nn.Sequential, int]:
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

    def __init__(
        self,
        labels: Iterable[str],
        settings: NetworkSettings | Mapping[str, Any] | None = None,
        small: bool = False,
    ) -> None:
        """An untrained network for these scripts and Zxxx. `settings` is a config's `network` section."""
        super().__init__()
        self.labels = tuple(dict.fromkeys((*map(resolve_or_new, labels), NO_TEXT)))
        self.settings = settings = check(settings or {}, NetworkSettings, "network")
        self.origin: Path | None = None  # the model folder that its weights came from
        ours = settings.name == "strip"
        if small:
            self.body, width = _quick_body()
        else:
            self.body, width = _strip_body(settings.channels) if ours else _torchvision_body(settings.name)
        self.context = nn.Sequential(
            *(Along(width, (2, 4, 1)[n % 3]) for n in range(settings.context * (not small)))
        )
        self.head = nn.Conv2d(width, len(self.labels) + EXTRA_OUTPUTS + 1, 1)
        # A column is 8 pixels wide; torchvision's are too coarse to place a space.
        self.spaces = nn.Conv2d(width, 8 // CELL, 1) if settings.spaces and ours else None
        self.quick = (
            Network(self.labels, settings, small=True) if settings.quick and ours and not small else None
        )

    def forward(self, strips: Tensor) -> Tensor:
        """From floats [batch, 1, 32, width] to logits [batch, len(labels)]."""
        return self.outputs(checked(strips))[0][:, :-EXTRA_OUTPUTS]

    def embed(self, strips: Tensor) -> Tensor:
        """[batch, features]: the weighted mean of the columns' features. The logits are linear in it."""
        return self.outputs(checked(strips), embeds=True)[-1]

    def outputs(self, strips: Tensor, embeds: bool = False) -> tuple[Tensor, ...]:
        """The word's logits with those of style and turn, and each column's with its weight.

        A network that marks spaces adds the logit of one for every CELL pixels. The embedding comes last.
        """
        features = self.context(self.body(strips.to(self.head.weight.dtype)))
        columns = self.head(features)[:, :, 0].float()
        logits, weights = columns[:, :-1], columns[:, -1:].softmax(dim=2)
        outputs = [(logits * weights).sum(dim=2), torch.cat((logits, weights), dim=1)]
        if self.spaces is not None:
            outputs.append(self.spaces(features)[:, :, 0].float().transpose(1, 2).flatten(1))
        if embeds:
            outputs.append((features[:, :, 0].float() @ weights.transpose(1, 2))[:, :, 0])
        return tuple(outputs)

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

    def adopt(self, weights: dict[str, Tensor], theirs: tuple[str, ...]) -> None:
        """Take another model's weights. A label that it lacks starts as a copy of its Zzzz."""
        own, ours = self.state_dict(), self.labels
        # The parts that the other model may lack keep their fresh weights.
        adopted = {
            key: own[key] for key in own if key.startswith(("context.", "spaces.", "quick."))
        } | weights
        for key in weights:
            if key.endswith(("head.weight", "head.bias")):
                adopted[key] = rows = own[key].clone()
                rows[len(ours) :] = weights[key][len(theirs) :]
                for row, label in enumerate(ours):
                    if (source := label if label in theirs else UNKNOWN) in theirs:
                        rows[row] = weights[key][theirs.index(source)]
        self.load_state_dict(adopted)
