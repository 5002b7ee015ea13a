"""Makes a model folder from a checkpoint."""

from pathlib import Path
from typing import Any

import numpy as np
import torch
from safetensors.torch import save

from scriptnet.errors import ModelError
from scriptnet.methods.cnn import classifier as cnn
from scriptnet.methods.cnn.description import CARD_FILE, ONNX_FILE, WEIGHTS_FILE, Description
from scriptnet.training import calibration, pictures, shards
from scriptnet.training.card import write_card
from scriptnet.training.crops import UPRIGHT
from scriptnet.training.learner import CHECKPOINT_VERSION, Learner
from scriptnet.training.network import EXTRA_OUTPUTS
from scriptnet.training.onnx_file import write_onnx
from scriptnet.training.settings import TrainConfig
from scriptnet.training.shards import Strips


def read_checkpoint(path: Path) -> tuple[TrainConfig, dict[str, Any]]:
    try:
        state = torch.load(path, map_location="cpu", weights_only=True)
        if (version := state["scriptnet"]["version"]) > CHECKPOINT_VERSION:
            raise ModelError(f"{path} has a newer format (version {version}); upgrade scriptnet to use it")
        return TrainConfig.model_validate_json(state["scriptnet"]["config"]), state
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from error
    except ModelError:
        raise
    except Exception as error:  # torch.load fails on a strange file in many ways
        raise ModelError(f"{path} is not a checkpoint of `scriptnet train`") from error


def export(checkpoint: Path, output: Path, held_out: Strips | None = None) -> None:
    """Quantising and calibrating need held-out words; without them, the run's cache is used or refilled."""
    config, state = read_checkpoint(checkpoint)
    learner = Learner(config)
    learner.load_state_dict(state["state_dict"])
    network = learner.network.eval().to(memory_format=torch.contiguous_format)  # type: ignore[call-overload]
    if held_out is None:
        cache = checkpoint.resolve().parent.parent / "cache"
        held_out = shards.render(
            config, "held_out", config.data.validation, cache if cache.is_dir() else output / "cache", 1
        )
    upright = held_out.targets[:, 2] == UPRIGHT
    strips = [strip for strip, kept in zip(held_out.strips, upright, strict=True) if kept]
    targets = held_out.targets[upright]

    model, quantised = write_onnx(network, strips, config.quantise)
    output.mkdir(parents=True, exist_ok=True)
    (output / ONNX_FILE).write_bytes(model)
    (output / WEIGHTS_FILE).write_bytes(save({k: v.contiguous() for k, v in network.state_dict().items()}))

    logits = cnn.Network(output / ONNX_FILE).logits(strips).astype(np.float64)
    scripts, hand = logits[:, :-EXTRA_OUTPUTS], 1 / (1 + np.exp(-logits[:, -EXTRA_OUTPUTS]))
    widths = np.array([strip.shape[1] for strip in strips])
    fitted = calibration.fit(scripts, widths, hand, targets[:, 0])
    Description(config.labels, config.names, config.network.model_dump(), fitted).save(output)

    scores = np.exp(cnn.log_softmax(scripts * fitted.factor(widths, hand)[:, None]))
    pictures.draw_confusion(scores, targets[:, 0], config.labels, output / "confusion.png")
    pictures.draw_reliability(scores, targets, output / "reliability.png")
    size = sum(parameter.numel() for parameter in network.parameters())
    seconds = state["scriptnet"]["seconds"]
    write_card(output / CARD_FILE, config, scores.argmax(axis=1), targets, size, quantised, seconds)
