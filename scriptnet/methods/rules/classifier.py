"""Padma and Vijaya's rules for words and for lines: Kannada, Devanagari, Latin, numerals or "others"."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, get_args

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.methods import Request, parameters
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts
from scriptnet.methods.rules.features import NAMES, vector
from scriptnet.scripts import COMMON, UNKNOWN

VERSION = 1
ABOUT = {"rules": "Padma and Vijaya's rules on the strokes, holes and blocks of a printed word or line."}
SCRIPTS = ("Deva", "Knda", "Latn", COMMON)


@dataclass(frozen=True)
class KnowledgeBase:
    """One row a rule. A rule holds if each of its measures is above its low and at most its high.

    A rule that holds gives its `points` to the `scripts`, which include those that are "others".
    """

    scripts: Sequence[str]
    measures: Ints  # places in NAMES
    lows: Floats
    highs: Floats
    points: Floats

    def holding(self, values: Floats) -> Mask:
        """Which rules hold, for one vector of measures or for a row each."""
        taken = values.astype(np.float32)[..., self.measures]
        return np.asarray(((taken > self.lows) & (taken <= self.highs)).all(-1))


class Rules(Handcrafted):
    units: tuple[Unit, ...] = ("word", "line")

    def __init__(self, values: dict[str, Any], request: Request) -> None:
        if tuple(values["measures"]) != NAMES:
            raise ValueError("they were fitted on other features")
        scripts = values.get("labels", SCRIPTS)
        self.labels = (*request.narrow(scripts), UNKNOWN)
        self.bases: dict[Unit, KnowledgeBase] = {}
        self.columns: dict[Unit, Mask] = {}  # which of a base's scripts stands for which label
        for unit in get_args(Unit):
            base = KnowledgeBase(*(values[f"{unit}_{field.name}"] for field in fields(KnowledgeBase)))
            self.bases[unit] = base
            answers = [script if script in scripts else UNKNOWN for script in base.scripts]
            self.columns[unit] = np.equal.outer(answers, self.labels)
            self.weigh(np.ones(len(NAMES)), unit)  # wrong shapes fail now, not at the first word

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        scores = [self.weigh(vector(crop), unit) for crop in crops]
        return Verdicts(np.reshape(scores, (len(crops), len(self.labels))))

    def weigh(self, values: Floats, unit: Unit) -> Floats:
        """Each label's share of the evidence in one crop's measures."""
        if not values.any():
            return np.eye(len(self.labels))[-1]
        base = self.bases[unit]
        totals = base.points[base.holding(values)].sum(0, dtype=float)
        odds = np.exp(totals - totals.max()) @ self.columns[unit]
        # The rules for lines may know none of the scripts that were asked for.
        return odds / odds.sum() if odds.any() else np.eye(len(self.labels))[-1]


def load(request: Request) -> Rules:
    return parameters.load(request.folder, "rules", VERSION, lambda values: Rules(values, request))
