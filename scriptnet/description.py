"""`model.json`: what a model folder's network answers, what it is fed, and its calibration."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scriptnet.errors import ModelError
from scriptnet.scripts import is_code

if TYPE_CHECKING:
    from scriptnet.arrays import Floats

VERSION = 3
DESCRIPTION_FILE = "model.json"
ONNX_FILE = "model.onnx"
QUICK_FILE = "quick.onnx"
MAP_FILE = "map.onnx"
SAMPLE_FILE = "sample.npz"
WEIGHTS_FILE = "weights.safetensors"
CARD_FILE = "README.md"
USUAL_WIDTH = 96  # of a word's strip
# How a crop becomes a strip, in `methods/cnn/preparation.py`. A change of behaviour there needs a new name.
PREPARATION, STRIP_HEIGHT, WIDTH_STEP = "ink-moments-1", 32, 16


def shipped_folder() -> Path:
    """`weights/` lies inside the package in a wheel, and beside it in a clone."""
    package = Path(__file__).resolve().parent
    return package / "weights" if (package / "weights").is_dir() else package.parent / "weights"


@dataclass(frozen=True)
class Calibration:
    """Logits are multiplied by `scale * (width / 96) ** growth`: a longer word is more evidence."""

    scale: float = 1.0
    growth: float = 0.0
    hand_scale: float = 1.0  # a further factor for handwriting

    def factor(self, width: "Floats", hand: "Floats") -> "Floats":
        return self.scale * (width.clip(max=256) / USUAL_WIDTH) ** self.growth * self.hand_scale**hand


@dataclass(frozen=True)
class Thresholds:
    """The probabilities from which a first answer stands, and no closer look is taken."""

    sure: float = 0.99  # the large network's, on the middle of a word
    quick_sure: float = 0.97  # the small network's
    # A word is also settled if it is `expected` in the script of a `majority` of its page,
    # and the small network is on average as sure as `familiar` of that page's words.
    majority: float = 0.6
    expected: float = 0.8
    familiar: float = 0.93


@dataclass(frozen=True)
class Description:
    labels: tuple[str, ...]
    names: dict[str, str]  # of the labels that the table of scripts lacks
    network: dict[str, Any]
    calibration: Calibration = Calibration()
    quick: Calibration | None = None  # that of the small network, in a folder that has one
    prior: dict[str, float] = field(default_factory=dict)  # the odds of rare labels, against 1
    hand_prior: dict[str, float] = field(default_factory=dict)  # further odds, for handwriting
    further: tuple[str, ...] = ()  # answered as Zzzz, and named in `other`, unless they are asked for
    version: int = VERSION
    thresholds: Thresholds = Thresholds()
    map: dict[str, Any] | None = None  # the shape of the text map, in a folder that has its own

    def save(self, folder: Path) -> None:
        feed = {"preparation": PREPARATION, "height": STRIP_HEIGHT, "width_step": WIDTH_STEP}
        record = {"version": self.version, "input": feed, **asdict(self)}
        (folder / DESCRIPTION_FILE).write_text(json.dumps(record, indent=2) + "\n", "utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Description":
        path = folder / DESCRIPTION_FILE
        try:
            record = json.loads(path.read_bytes())
            if record["version"] > VERSION or record["input"]["preparation"] != PREPARATION:
                raise ModelError(
                    f"{path} has a newer format (version {record['version']}); upgrade scriptnet to use it"
                )
            labels = tuple(record["labels"])
            if not labels or not all(map(is_code, labels)):
                raise ValueError("labels must be ISO 15924 codes")
            return cls(
                labels,
                dict(record["names"]),
                dict(record["network"]),
                _calibration(record["calibration"]),
                _calibration(record["quick"]) if record.get("quick") else None,
                _odds(record.get("prior", {})),
                _odds(record.get("hand_prior", {})),
                tuple(code for code in record.get("further", ()) if code in labels),
                record["version"],
                Thresholds(**{key: float(value) for key, value in record.get("thresholds", {}).items()}),
                dict(record["map"]) if record.get("map") else None,
            )
        except OSError as error:
            raise ModelError(
                f"{folder} is not a model folder: {DESCRIPTION_FILE}: {error.strerror}"
            ) from error
        except KeyError as error:
            raise ModelError(f"{path} is broken: it lacks {error}") from error
        except (ValueError, TypeError, AttributeError) as error:
            raise ModelError(f"{path} is broken: {error}") from error


def _odds(record: dict[str, Any]) -> dict[str, float]:
    odds = {code: float(value) for code, value in record.items()}
    if not all(0 < value < float("inf") for value in odds.values()):
        raise ValueError("the odds of a prior must be above 0")
    return odds


def _calibration(record: dict[str, Any]) -> Calibration:
    return Calibration(**{key: float(value) for key, value in record.items()})
