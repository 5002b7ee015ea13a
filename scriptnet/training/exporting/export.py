"""Makes a model folder from a checkpoint."""

from pathlib import Path
from typing import Any

import numpy as np
import torch

from scriptnet.description import CARD_FILE, SAMPLE_FILE, VERSION, Description
from scriptnet.errors import ModelError
from scriptnet.scripts import FURTHER
from scriptnet.training.data import shards
from scriptnet.training.data.crops import UPRIGHT
from scriptnet.training.data.strips import Strips
from scriptnet.training.exporting import calibration, pictures
from scriptnet.training.exporting.card import write_card
from scriptnet.training.exporting.folder import write_networks
from scriptnet.training.learner import CHECKPOINT_VERSION, Learner
from scriptnet.training.settings import TrainConfig

_SAMPLE = 3000  # rendered words that a folder keeps, for `adapt` to mix in


def read_checkpoint(path: Path) -> tuple[TrainConfig, dict[str, Any]]:
    try:
        state = torch.load(path, map_location="cpu", weights_only=True)
        if (version := state["scriptnet"]["version"]) > CHECKPOINT_VERSION:
            raise ModelError(f"{path} has a newer format (version {version}); upgrade scriptnet to use it")
        config = TrainConfig.model_validate_json(state["scriptnet"]["config"])
        if version == 1:
            config = config.model_copy(
                update={"network": config.network.model_copy(update={"spaces": False})}
            )
        return config, state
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
    cache = checkpoint.resolve().parent.parent / "cache"
    cache = cache if cache.is_dir() else output / "cache"
    held_out = held_out or shards.render(config, "held_out", config.data.validation, cache, 1)
    words = held_out.take(np.flatnonzero((held_out.targets[:, 2] == UPRIGHT) & held_out.single))

    quantised = write_networks(learner.network, words.strips, config.quantise, output)
    shards.render(config, "train", min(_SAMPLE, config.data.crops), cache, 1).save(output / SAMPLE_FILE, True)
    description = Description(
        config.labels,
        config.names,
        config.network.model_dump(),
        prior=config.rare,
        hand_prior=config.hand_odds,
        further=tuple(code for code in config.labels if code in config.rare and code in FURTHER),
        version=VERSION if state["scriptnet"]["version"] > 1 else 1,
    )
    description, scores = calibration.calibrated(description, output, words, config.caution)
    description.save(output)

    pictures.draw_confusion(scores, words.targets[:, 0], config.labels, output / "confusion.png")
    pictures.draw_reliability(scores, words.targets, output / "reliability.png")
    seconds = state["scriptnet"]["seconds"]
    answers = scores.argmax(axis=1)
    write_card(output / CARD_FILE, config, answers, words.targets, learner.network, quantised, seconds)
