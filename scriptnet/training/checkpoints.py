"""Reads the checkpoints of every release, for either network."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import torch
from pydantic import ValidationError

from scriptnet.errors import ModelError, UsageError
from scriptnet.training.settings import RunConfig

VERSION = 3
FOLDER = "checkpoints"

RunConfigT = TypeVar("RunConfigT", bound=RunConfig)


def last_checkpoint(run: Path) -> Path:
    return run / FOLDER / "last.ckpt"


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    record: dict[str, Any]  # what the module noted beside Lightning's own state
    step: int
    weights: dict[str, torch.Tensor]  # the network's state_dict

    @classmethod
    def read(cls, path: Path) -> "Checkpoint":
        try:
            state = torch.load(path, map_location="cpu", weights_only=True)
            record = {"task": "scripts"} | state["scriptnet"]
            is_newer = record["version"] > VERSION
            weights = {
                key.removeprefix("network."): values
                for key, values in state["state_dict"].items()
                if key.startswith("network.")
            }
        except OSError as error:
            raise ModelError(f"cannot read {path}: {error.strerror or error}") from error
        except Exception as error:  # torch.load fails on a strange file in many ways
            raise ModelError(f"{path} is not a checkpoint of `scriptnet train`") from error
        if is_newer:
            raise ModelError(
                f"{path} has a newer format (version {record['version']}); upgrade scriptnet to use it"
            )
        return cls(path, record, state.get("global_step", 0), weights)

    def config(self, kind: type[RunConfigT]) -> RunConfigT:
        if not self.record.get("config"):
            raise UsageError(f"{self.path} was saved by another program's Trainer, and holds no config")
        try:
            return kind.model_validate_json(self.record["config"])
        except ValidationError as error:
            raise ModelError(f"{self.path} holds the config of another kind of run") from error


def previous_run(output: Path, resume: bool) -> Checkpoint | None:
    """The checkpoint to go on from, if `output` has one."""
    if not last_checkpoint(output).exists():
        return None
    if not resume:
        raise UsageError(f"{output} already holds a run; pass --resume or choose another folder")
    return Checkpoint.read(last_checkpoint(output))


def require_same(config: RunConfig, saved: RunConfig, checkpoint: Checkpoint) -> None:
    if changed := [key for key, value in config if key != "cores" and value != getattr(saved, key)]:
        raise UsageError(
            f"{checkpoint.path} was trained with another {', '.join(changed)}; choose another folder"
        )
