"""The one interface that the CNN and every handcrafted method share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from scriptnet.arrays import Floats, Grey

Unit = Literal["word", "line"]


@dataclass(frozen=True)
class Verdicts:
    """One row for each crop."""

    scores: Floats  # a column for each of the classifier's labels; a row sums to 1
    hand: Floats | None = None  # probability of handwriting
    turns: Floats | None = None  # log-probabilities of upright, upside down and sideways


class Classifier(Protocol):
    """Safe across threads. A crop's verdict never depends on the other crops in the call."""

    labels: tuple[str, ...]  # what it can answer, already narrowed to the scripts asked for
    units: tuple[Unit, ...]  # what it was made for; without "word", words take their line's label
    calibrated: bool  # whether scores are probabilities; if not, confidence is null

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts: ...
