"""`model.json`: what a model folder's network answers, what it is fed, and its calibration."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from scriptnet.arrays import Floats
from scriptnet.errors import ModelError
from scriptnet.methods.cnn import preparation
from scriptnet.scripts import is_code

VERSION = 1
DESCRIPTION_FILE = "model.json"
ONNX_FILE = "model.onnx"
WEIGHTS_FILE = "weights.safetensors"
CARD_FILE = "README.md"


@dataclass(frozen=True)
class Calibration:
    """Logits are multiplied by `scale * (width / 96) ** growth`: a longer word is more evidence."""

    scale: float = 1.0
    growth: float = 0.0
    hand_scale: float = 1.0  # a further factor for handwriting

    def factor(self, width: Floats, hand: Floats) -> Floats:
        return self.scale * (width.clip(max=256) / 96) ** self.growth * self.hand_scale**hand


@dataclass(frozen=True)
class Description:
    labels: tuple[str, ...]
    names: dict[str, str]  # of the labels that the table of scripts lacks
    network: dict[str, Any]
    calibration: Calibration

    def save(self, folder: Path) -> None:
        feed = {
            "preparation": preparation.NAME,
            "height": preparation.HEIGHT,
            "width_step": preparation.WIDTH_STEP,
        }
        record = {"version": VERSION, "input": feed, **asdict(self)}
        (folder / DESCRIPTION_FILE).write_text(json.dumps(record, indent=2) + "\n", "utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Description":
        path = folder / DESCRIPTION_FILE
        try:
            record = json.loads(path.read_bytes())
            if record["version"] > VERSION or record["input"]["preparation"] != preparation.NAME:
                raise ModelError(
                    f"{path} has a newer format (version {record['version']}); upgrade scriptnet to use it"
                )
            labels = tuple(record["labels"])
            if not labels or not all(map(is_code, labels)):
                raise ValueError("labels must be ISO 15924 codes")
            calibration = Calibration(**{key: float(value) for key, value in record["calibration"].items()})
            return cls(labels, dict(record["names"]), dict(record["network"]), calibration)
        except OSError as error:
            raise ModelError(
                f"{folder} is not a model folder: {DESCRIPTION_FILE}: {error.strerror}"
            ) from error
        except KeyError as error:
            raise ModelError(f"{path} is broken: it lacks {error}") from error
        except (ValueError, TypeError, AttributeError) as error:
            raise ModelError(f"{path} is broken: {error}") from error
